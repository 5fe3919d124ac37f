package probe

// The tuning numbers of this package. They change how fast a probe is, and never its outcome. Those
// that tests must set low to reach the code behind them are in tuning.Cover.

// The heuristic share is the local search's work for each unit of the tree's. The more sites are open,
// the sooner the local search finds a cover compared with the tree, so the share grows with them.
const (
	// For a proof it is the open sites over proofShareDivisor, up to maxProofShare, since most of that
	// work is wasted on a subproblem that is infeasible.
	proofShareDivisor, maxProofShare = 200, 0.3
	// For feasibility it is their square over feasibilityShareDivisor, so it passes 1 at fifteen sites.
	feasibilityShareDivisor = 200
)

// Cut ageing: each time a row is dropped and found again, its age limit doubles ageDoublingsPerDrop
// times, so that the same rows are not dropped and added for ever. maxAgeDoublings prevents overflow.
const ageDoublingsPerDrop, maxAgeDoublings = 2, 16

// minCompletedShare is the least share of the customers that a pool must have to be given all of them.
const minCompletedShare = 0.25

// A sample is taken only if it has at most one in minSampleReduction sites. It gets sampledNeighbours more near each site of the cover.
const minSampleReduction, sampledNeighbours = 3, 8

// Fractional separation.
const (
	// violatedBelow is the coverage below which a customer gets a row. The fractional solution is
	// approximate, so a coverage just under 1 shows nothing.
	violatedBelow = 0.97
	// fractionalRowsPerSite bounds the rows that one round adds, for each open site, since every row
	// slows every node.
	fractionalRowsPerSite = 2
	// maxRowOverlap is the most of a customer's coverage that may also cover a row of the same round.
	// Above it the two are neighbours, and one row serves for both.
	maxRowOverlap = 0.7
)
