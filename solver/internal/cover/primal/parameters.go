package primal

// The tuning numbers of this package. They change which plans are found first, and never the optimum.

// The initial heuristic.
const (
	// It shrinks the radii by firstShrinkStep, and divides the step by shrinkStepDivisor after a failure.
	// Below minShrinkStep the subproblems are near the optimum and hard, and the exact search takes over.
	firstShrinkStep, shrinkStepDivisor, minShrinkStep = 0.1, 3, 0.03
	// Each round of a probe gets this much work for each customer and site, and more for each open site,
	// since even an easy round reads all points once for each of them.
	initialWorkPerPoint, initialWorkPerPointAndSite = 60, 30
)

// The improvement heuristic.
const (
	// eliteGap is how far above the incumbent's sum, as a share of it, a solution may be to start a move.
	// From a worse one, the move would have to gain too much at once.
	eliteGap = 0.011
	// One in diversifyOneIn moves aims at the incumbent's sum, and not below the target.
	diversifyOneIn = 3
	// One in balanceOneIn moves also goes toward the proportions of the own radii.
	balanceOneIn = 5
	// strictlyBelow scales a radius so that the sum is below the target, and not equal to it.
	strictlyBelow = 1 - 1e-9
	// A move's budget is halved a random number of times below budgetHalvings, since most moves that
	// succeed do so early.
	budgetHalvings = 6
)
