package setcover

// The tuning numbers of this package. They change how fast a subproblem is decided, and never its
// status. Those that tests must set low to reach the code behind them are in tuning.SetCover.

// The local search.
const (
	// maxRootHeuristicShare caps the HeuristicShare that lengthens the local search at the root, so
	// that the tree starts even with hundreds of sites to choose.
	maxRootHeuristicShare = 1000
	// minLocalSearchTurn is the least work, for each row and column, that is worth leaving the tree for.
	minLocalSearchTurn = 10
	// tabuTenure is the number of steps for which a swap may not be undone. A column that leaves waits
	// a random number of steps below tabuJitter longer, which breaks cycles of a fixed length.
	tabuTenure, tabuJitter = 1, 2
	// penaltyDecay divides a row's penalty between subproblems, so that old ones matter less and less.
	penaltyDecay = 2
)

// The linear relaxation.
const (
	// A node gets more restarts while its estimate lacks at least minShortfall sites. Multipliers that prove a smaller
	// shortfall take longer than two branches do.
	minShortfall = 0.025
	// The primal weight grows with each of those restarts, since it is then the bound that has to converge.
	firstPrimalWeight, primalWeightGrowth, maxPrimalWeight = 1.6, 1.5, 50
	// The core has the columns whose reduced cost is below coreReducedCost times their cost, and the rows that are covered less
	// than coreCoverage times. A larger core needs fewer steps, but each is slower. Below poorCoverage a row brings a column.
	coreReducedCost, coreCoverage, poorCoverage = 0.025, 1.04, 0.7
	// smoothingShare is the part of a root's multipliers that is spread over all rows.
	smoothingShare = 0.3
	// Inherited multipliers are no use as a warm start below a total of negligibleMultipliers, nor are a level's fractions
	// below negligibleFractions times its capacity.
	negligibleMultipliers, negligibleFractions = 1e-6, 0.01
	// minFraction is the least value of a column that Relaxation reports. Smaller ones are left over
	// from the first steps.
	minFraction = 0.002
)

// thresholdMargins are tried in turn by largestSums: 256 looks only at sums within 1/256 below the last
// restart's least selected one. The last is 1, which looks at all sums: the bound is valid only with the true largest ones.
var thresholdMargins = [...]int32{256, 32, 4, 1}

// Branching.
const (
	// minBranchingFraction is the least value of a column that counts toward a pair of rows. Leaving
	// out the others keeps the choice cheap.
	minBranchingFraction = 0.005
	// minBalance is the least product of the share to which a pair is covered together and the share to which it is not.
	minBalance = 0.01
	// The first row of a pair is one of tuning.SetCover.PairCandidates rows, and as many again for each doublingSites
	// sites still to choose, since more sites mean more tight rows.
	doublingSites = 12
)

// Presolve and the reductions.
const (
	// compactAt is the share of live columns at which a node gets a smaller matrix. Above it, dominance and
	// the copy cost more than the shorter bitsets save.
	compactAt = 0.6
	// Presolve makes another pass while one keeps at most this share of the columns.
	repeatPresolveAt = 2.0 / 3
	// tileWords is the number of words that presolve reads from each row at once: four cache lines,
	// so that the rows are not read a word at a time.
	tileWords = 32
)
