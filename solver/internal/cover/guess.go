package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// nearlyBest is how far above the best sum, as a share of it, a plan may be to be guessed from.
const nearlyBest = 0.011

// guess tries one radius vector: those of a good plan, with some of one stage's radius moved to
// another. Most guesses are below the target. The others only vary the plans to guess from.
func (g *sumGoal) guess(target float64) setcover.Answer {
	before := g.run.Value()
	good := slices.DeleteFunc(slices.Clone(g.known.plans), func(w witness) bool { return g.sum(w.radii, 0, 0) > before*(1+nearlyBest) })
	g.meter.Spend(10 * len(g.known.plans))
	radii := slices.Clone(good[g.rng.IntN(len(good))].radii)
	excess, strict := g.sum(radii, 0, 0)-target, 1-1e-9
	if g.rng.IntN(3) == 0 {
		excess, strict = g.sum(radii, 0, 0)-before, 1
	}
	tighter, looser := g.rng.IntN(len(radii)), g.rng.IntN(len(radii))
	room := radii[tighter] - g.own(tighter).Bound
	moved := float64(room * g.rng.Float64() * g.rng.Float64())
	if g.sites.whole {
		moved = math.Round(moved)
	}
	if tighter != looser {
		radii[looser] += moved * float64(g.stages[tighter].repeats) / float64(g.stages[looser].repeats)
		radii[tighter] -= moved
	}
	radii[tighter] = max(0, (radii[tighter]-excess/float64(g.stages[tighter].repeats))*strict)
	// Most guesses that come true do so soon, so most get only a part of the budget.
	g.within((g.meter.Limit-g.meter.Spent)>>g.rng.IntN(6), func() { g.probe(radii, true) })
	if g.run.Value() < before {
		return setcover.Yes
	}
	return setcover.Unknown
}
