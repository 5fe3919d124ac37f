// Package tuning holds the caps and thresholds at which a method switches to other code. They decide
// how fast a solve is, and whether its proof is given up, but never its bounds.
//
// Small problems reach few of the defaults. So that the code behind each is still compared with
// brute force, the tests solve with [Low] values too. A new cap or threshold that small problems
// do not reach belongs here. Any other tuning number belongs in the parameters.go of its package.
package tuning

import "math/rand/v2"

// Thresholds holds the settings of all methods.
type Thresholds struct {
	// AlwaysTree makes the farthest-first heuristic use its k-d tree even where that does not pay.
	AlwaysTree bool
	// History is the most improvements that a result lists. It is even.
	History int
	// ReachWork bounds the search for the number of sites that reach every customer, in the units of package work.
	ReachWork int64
	// ProofBytes bounds the refutations of a solve that has no memory limit. They are counted in chunks of ProofChunk bytes.
	ProofBytes int64
	ProofChunk int
	// CheckpointBytes bounds a stored search state, without its refutations.
	CheckpointBytes int

	Cover    Cover
	SetCover SetCover
	Paper    Paper
}

// Cover holds the settings of the default method. Work is in the units of package work.
type Cover struct {
	// RoundWork is the budget of the first round, and RoundWorkPerPoint what each customer and site adds to it.
	RoundWork, RoundWorkPerPoint int64
	// InitialWork is the least budget that the initial heuristic gives each set-cover search.
	InitialWork int64
	// BoxWork is the least work that the probe of a box gets before the box is split.
	BoxWork int64
	// StagesPerTail is the most stages by which one tail that is searched is longer than the next.
	StagesPerTail int
	// SeparationNodes is the number of nodes after which a probe tries fractional separation. It does
	// so at most SeparationRounds times, each among at most SeparationSample customers.
	SeparationNodes                    int64
	SeparationRounds, SeparationSample int
	// Each SeparationSites sites add SeparationNodes once more, since the restart that follows presolves them all.
	SeparationSites int
	// MaxRowAge is the age beyond which a row is dropped for the first time.
	MaxRowAge int
	// SlowRounds is the number of rounds of row generation after which a probe tries to add all rows at once.
	SlowRounds int
	// SampledSites is the number of sites, for each open one, in the sample of a probe that only looks for a plan.
	SampledSites int
	// HintWork is the work between two updates of the hints that a checkpoint has.
	HintWork int64
	// Searches bounds the unfinished searches that the search state of one worker keeps.
	Searches int
	// SharedWork is the work from which one of several workers stores a search. Most end before another could join them.
	SharedWork int64
	// StoredNogoods is the number of the latest nogoods that each of several workers keeps stored.
	StoredNogoods int
	// Suspended bounds the number of those that keep their solvers, and SuspendedBytes the size of each.
	Suspended, SuspendedBytes int
	// CachedSites is the most sites for which a row keeps its distances. Beyond it rows use the
	// spatial index, and stabilisation moves a site to the most central of about CentralSamples others.
	CachedSites, CentralSamples int
	// BlockCustomers is the number of customers from which separation skips blocks of them.
	BlockCustomers int
	// CoarsenFrom is the number of sites from which coarse instances are solved first, and CoarseSites
	// about the size of the first.
	CoarsenFrom, CoarseSites int
}

// SetCover holds the settings of package setcover.
type SetCover struct {
	// DominanceWindow is the number of columns that presolve compares with each other at once.
	DominanceWindow int
	// MaxPartialRows is the most rows that may have only some of a block's 64 sites, for presolve to look
	// for dominance within the block. With more, it finds too little to pay.
	MaxPartialRows int
	// RootLocalSearch is the work, for each row and column, that the local search gets before the tree starts.
	RootLocalSearch int
	// MaxPenalty bounds a row's penalty in the local search, so that it cannot overflow.
	MaxPenalty int32
	// RestartSteps is the number of steps between two restarts of the linear relaxation. The root gets at least
	// RootRestarts of those and any other node one. A node that is likely to be pruned gets up to MaxRestarts.
	RestartSteps, RootRestarts, MaxRestarts int
	// PairCandidates is the least number of rows that are tried as the first of a pair. At 0 every branching is on a column.
	PairCandidates int
}

// Paper holds the settings of the methods of Brandstetter and Sinnl.
type Paper struct {
	// Subsets is the most subsets that a step of a starting heuristic enumerates. Beyond it,
	// sites are chosen one at a time.
	Subsets int
	// Batch is the least number of distances that are sorted at once.
	Batch int
	// GridBits bounds the lengths in a model for HiGHS's MIP solver by 2^GridBits. At 16, an error
	// of its integrality tolerance, 1e-6, moves a radius by well under a unit.
	GridBits int
	// RootRounds and NodeRounds bound the rounds of separation at a node, which also ends after
	// StalledRounds without gain. After AddSeveralAfter of those, several customers are fixed at once.
	// The paper calls them maxNumSepRoot, maxNumSepTree, maxNoImprovements and maxNoImprovementsFixed.
	RootRounds, NodeRounds, StalledRounds, AddSeveralAfter int
	// CutAge is the number of LPs in a row in which a cut may be slack and still be kept. AgedCuts
	// is the number of older ones that is worth a new factorisation of the basis.
	CutAge, AgedCuts int
}

// Default returns the settings of every real solve. Its first round takes about half a second.
func Default() Thresholds {
	return Thresholds{
		History: 512, ReachWork: 700_000_000, ProofBytes: 1 << 30, ProofChunk: 32 << 10, CheckpointBytes: 64 << 20,
		Cover: Cover{
			RoundWork: 300_000_000, RoundWorkPerPoint: 600, InitialWork: 300_000, BoxWork: 20_000_000, StagesPerTail: 5,
			SeparationNodes: 50, SeparationRounds: 2, SeparationSample: 3000, SeparationSites: 4096,
			MaxRowAge: 20, SlowRounds: 25, SampledSites: 20,
			HintWork: 10_000_000, Searches: 20, SharedWork: 30_000_000, StoredNogoods: 500,
			Suspended: 10, SuspendedBytes: 2 << 20,
			CachedSites: 2048, CentralSamples: 32, BlockCustomers: 4096, CoarsenFrom: 100_000, CoarseSites: 1000,
		},
		SetCover: SetCover{
			DominanceWindow: 1024, MaxPartialRows: 96, RootLocalSearch: 100, MaxPenalty: 1 << 30,
			RestartSteps: 50, RootRestarts: 3, MaxRestarts: 12, PairCandidates: 6,
		},
		Paper: Paper{
			Subsets: 100_000, Batch: 1 << 18, GridBits: 16,
			RootRounds: 1000, NodeRounds: 1, StalledRounds: 100, AddSeveralAfter: 5, CutAge: 4, AgedCuts: 20,
		},
	}
}

// Low returns settings for tests, which problems of a few sites reach. One threshold can hide the
// code behind another, so the seed leaves about a third of them at their defaults.
func Low(seed uint64) Thresholds {
	t, rng := Default(), rand.New(rand.NewPCG(seed, 0x6c6f77))
	c, s, p := &t.Cover, &t.SetCover, &t.Paper
	lower(rng, &t.AlwaysTree, true)
	lower(rng, &t.History, 2, 4)

	if rng.IntN(3) > 0 {
		c.RoundWork, c.RoundWorkPerPoint = []int64{30, 2000, 30_000}[rng.IntN(3)], 0
	}
	lower(rng, &c.InitialWork, 0)
	lower(rng, &c.BoxWork, 10, 700)
	lower(rng, &c.SeparationNodes, 1, 2)
	lower(rng, &c.SeparationRounds, 0, 1)
	lower(rng, &c.SeparationSample, 1, 8)
	lower(rng, &c.MaxRowAge, 1)
	lower(rng, &c.Suspended, 1, 2)
	lower(rng, &c.SuspendedBytes, 0, 40)
	lower(rng, &c.CachedSites, 0)
	lower(rng, &c.CentralSamples, 1, 2)
	lower(rng, &c.BlockCustomers, 0)
	if rng.IntN(3) > 0 {
		c.CoarsenFrom, c.CoarseSites = 0, 1+rng.IntN(2)
	}

	lower(rng, &s.DominanceWindow, 1, 2, 5)
	lower(rng, &s.MaxPartialRows, 0, 3)
	lower(rng, &s.RootLocalSearch, 0)
	lower(rng, &s.MaxPenalty, 1, 2)
	if rng.IntN(3) > 0 {
		s.RestartSteps, s.RootRestarts, s.MaxRestarts = rng.IntN(3), rng.IntN(2), rng.IntN(3)
	}
	lower(rng, &s.PairCandidates, 0, 1)

	lower(rng, &p.Subsets, 1, 8)
	lower(rng, &p.Batch, 1, 10)
	lower(rng, &p.GridBits, 3, 5)
	lower(rng, &p.RootRounds, 0, 2)
	lower(rng, &p.NodeRounds, 0)
	lower(rng, &p.StalledRounds, 1, 2)
	lower(rng, &p.AddSeveralAfter, 0)
	lower(rng, &p.CutAge, 0, 1)
	lower(rng, &p.AgedCuts, 1)

	lower(rng, &t.ReachWork, 0, 3000, 100_000)
	lower(rng, &t.ProofChunk, 1, 40)
	lower(rng, &t.ProofBytes, 100, 400, 1600, 6400)

	lower(rng, &c.Searches, 1, 2)
	lower(rng, &c.HintWork, 0, 2000)
	if rng.IntN(5) == 0 {
		t.CheckpointBytes = 1500 + rng.IntN(3000)
	}
	lower(rng, &c.SharedWork, 0, 2000)
	lower(rng, &c.StoredNogoods, 0, 2)
	lower(rng, &c.SlowRounds, 2, 3)
	lower(rng, &c.SampledSites, 1)
	lower(rng, &c.StagesPerTail, 1, 2)
	lower(rng, &c.SeparationSites, 8, 16)
	return t
}

func lower[T any](rng *rand.Rand, setting *T, values ...T) {
	if rng.IntN(3) > 0 {
		*setting = values[rng.IntN(len(values))]
	}
}
