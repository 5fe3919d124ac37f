package primal

// The improvement heuristic for the sum of the radii: a random local search on radius vectors. It takes
// the radii of a solution that is nearly as good as the incumbent, moves a random amount from one
// stage's radius to another's, lowers the sum below a target, and probes the result briefly. Some
// moves keep the incumbent's sum instead, which diversifies the solutions that later moves start from. Others
// spread the cost of nesting more evenly over the stages.

import (
	"math"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// ImproveSum tries one move toward a sum below the target, and reports whether the incumbent improved.
func ImproveSum(known *state.State, prober *probe.Prober, meter *work.Meter, rng *rand.Rand, target float64) bool {
	stages, incumbent := known.Stages, known.Run.Value()
	elite := slices.DeleteFunc(slices.Clone(known.Solutions()), func(s state.Solution) bool { return stages.Sum(s.Radii) > incumbent*(1+eliteGap) })
	meter.Spend(10 * len(known.Solutions()))
	radii := slices.Clone(elite[rng.IntN(len(elite))].Radii)
	excess, factor := stages.Sum(radii)-target, strictlyBelow
	if rng.IntN(diversifyOneIn) == 0 {
		excess, factor = stages.Sum(radii)-incumbent, 1
	}
	moveBetweenStages(known, radii, excess, factor, rng)
	if rng.IntN(balanceOneIn) == 0 {
		moveTowardOwnRadii(known, radii, target, rng.Float64())
	}
	meter.Within(meter.Remaining()>>rng.IntN(budgetHalvings), func() { prober.Probe(radii, probe.Feasibility) })
	return known.Run.Value() < incumbent
}

// moveBetweenStages moves a random amount from one radius to another. It then takes an excess of the sum from the first, and scales that.
func moveBetweenStages(known *state.State, radii []float64, excess, factor float64, rng *rand.Rand) {
	stages, lowered, raised := known.Stages, rng.IntN(len(radii)), rng.IntN(len(radii))
	// The product of two random shares makes small moves more likely.
	moved := float64((radii[lowered] - known.Own(lowered).Bound) * rng.Float64() * rng.Float64())
	if known.Integral() {
		moved = math.Round(moved)
	}
	if lowered != raised {
		radii[raised] += moved * float64(stages[lowered].Periods) / float64(stages[raised].Periods)
		radii[lowered] -= moved
	}
	radii[lowered] = max(0, (radii[lowered]-excess/float64(stages[lowered].Periods))*factor)
}

// moveTowardOwnRadii moves a share of the way to radii that are in proportion to the own ones, with a sum just below the target.
func moveTowardOwnRadii(known *state.State, radii []float64, target, share float64) {
	own := known.OwnRadii()
	sum, ownSum := known.Stages.Sum(radii), known.Stages.Sum(own)
	if sum == 0 || ownSum == 0 || math.IsInf(sum+ownSum, 1) {
		return
	}
	for stage, radius := range radii {
		radii[stage] = (float64((1-share)*(radius/sum)) + float64(share*(own[stage]/ownSum))) * target * strictlyBelow
	}
}
