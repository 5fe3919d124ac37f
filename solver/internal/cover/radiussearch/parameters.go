package radiussearch

// The tuning numbers of this package. They decide which radii are probed and for how long, and never
// what is proven. Those that tests must set low to reach the code behind them are in tuning.Cover.

import "nestsolve.dev/nestsolve/solver/internal/work"

// The rounds. Budgets grow geometrically, so all earlier rounds together cost about twice the last.
// maxRoundWork leaves room for the multiples of a budget that are taken below.
const roundGrowth, maxRoundWork = 1.5, work.Unlimited / 4

// The tails that are searched together get tailShare times the nested problem's budget. Their bounds rise more slowly than
// its own, for each doubling of the work. There are at most maxTails, so that each gets enough to be of use.
const tailShare, maxTails = 1.0 / 3, 8

// Several workers.
const (
	// News takes about delayPerDoubling first rounds to reach all workers, for each doubling of their number.
	delayPerDoubling = 0.4
	// A round after the first lasts at least teamRoundDelays times that, and a dual target gets teamDualDelays times that.
	teamRoundDelays, teamDualDelays = 5, 3
)

// roundShares divides a round's budget: proof goes to each attempt to prove the incumbent optimal, and
// phase to the primal and to the dual phase.
type roundShares struct{ proof, phase float64 }

// Most solves end with the proof, so it gets most, unless it is unlikely to finish.
var usualShares, unlikelyProofShares = roundShares{proof: 1, phase: 0.25}, roundShares{proof: 0.125, phase: 0.75}

// The bisection.
const (
	// bisectionShare is the part of the first round's budget that each target gets. One that needs more
	// is near the optimum, and is left to the rounds.
	bisectionShare = 0.25
	// bisectionStep is how far below the incumbent a target is, as a share of the gap. It is under a half
	// because a feasible probe is cheaper than an infeasible one, and often gains more than its target.
	bisectionStep = 0.3
	// It ends at a gap of bisectionGap times the value, or bisectionTolerances times the allowed gap. From
	// there each target is about as hard as the final proof. maxBisections bounds it near a value of 0.
	bisectionGap, bisectionTolerances, maxBisections = 0.002, 2, 30
)

// After exponentialSearchAfter better plans in a row, the incumbent is likely far from the optimum. The
// gain is then multiplied by exponentialSearchFactor for each target, with a share of the proof's budget.
const exponentialSearchAfter, exponentialSearchFactor, exponentialSearchShare = 3, 3, 0.5

// maxExponentialStep caps that gain, as a share of the gap. From there on it is a bisection.
const maxExponentialStep = 0.5

// The primal phase.
const (
	// primalProbeShare is the part of the phase that one target gets, so that several are tried.
	primalProbeShare = 0.25
	// Each success multiplies the step by primalStepGrowth and adds firstPrimalStep. Beyond maxPrimalStep a
	// target is likely to be below the optimum.
	firstPrimalStep, primalStepGrowth, maxPrimalStep = 0.02, 2, 0.25
	// The phase's budget is halved for each round in which it closes less than minPrimalGain of the gap, since the
	// incumbent is then nearly optimal, but at most maxPrimalHalvings times.
	minPrimalGain, maxPrimalHalvings = 0.02, 3
)

// The dual phase.
const (
	// The first step is firstDualStep of the gap, since the optimum is mostly nearer the incumbent than the bound. A step is
	// at least minDualStep, so that a refutation gains something.
	firstDualStep, minDualStep = 0.15, 0.01
	// A refutation should take dualWorkFactor times the work of all before it. With less, most work is repeated. With
	// more, the bound is long out of date. The step is corrected by the square root of the miss, within two limits.
	dualWorkFactor, minDualStepGrowth, maxDualStepGrowth = 2, 0.6, 2
	// A target is given up at costlyDualFactor times that earlier work, but gets at least firstDualShare of the first
	// round's budget. The step is then divided by dualStepDivisor, and abandonedDualShare of its work counts as earlier work.
	costlyDualFactor, firstDualShare, dualStepDivisor, abandonedDualShare = 6, 0.25, 2, 0.25
	// Each step triples the work, which is doublingsPerDualStep doublings. The proof is distant if that leads to more than
	// distantProofFactor times a round's budget. In the firstRounds, too little is known of the step.
	// Most solves end in those, so they leave out the tails too.
	doublingsPerDualStep, distantProofFactor, firstRounds = 1.6, 100, 2
)

// The boxes of the sum of the radii.
const (
	// splitTowardSolution is where a box with a feasible corner is split, as a share of the way from its
	// lower corner to the solution. Nearer the solution, the lower part is likely to be feasible again.
	splitTowardSolution = 0.6
	// splitSlowBox is where a box with a slow probe is split, as a share of its width. Propagation
	// shrinks the upper part further, so that one starts a little wider.
	splitSlowBox = 0.45
	// splitLeeway is how far from those shares several workers may split, to agree on a radius.
	splitLeeway = 0.15
	// A box that several workers are likely to choose is split at once, unless it is more than crowdedNarrowness
	// times narrower than wideBox. They then share its probe.
	crowdedNarrowness = 1.5
	// wideBox is the width, as a share of the mean radius, from which a box's parts are much easier than it.
	wideBox = 0.06
	// coveredWidthShare is what counts of a width that the bound of a tail covers.
	coveredWidthShare = 0.01
	// A probe is slow at slowProbeFactor times the mean work of a refutation. That mean is over about the
	// last refutationMemory of them, since they get harder as the bound rises.
	slowProbeFactor, refutationMemory = 3, 8
)
