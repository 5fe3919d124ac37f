// Package tuning holds the caps and thresholds at which a method changes its course. They decide
// how fast a solve is, and never what it proves.
//
// Small problems reach few of the defaults. So that the code behind each is still held against
// brute force, the tests solve with [Low] values too. A new cap or threshold belongs here.
package tuning

import "math/rand/v2"

// Thresholds holds the settings of all methods.
type Thresholds struct {
	// AlwaysTree makes the farthest-first heuristic use its k-d tree even where that does not pay.
	AlwaysTree bool
	// History is the most improvements that a result lists. It is even.
	History int
	// ReachWork bounds the search for the number of sites that reach every customer, in the units of setcover.Meter.
	ReachWork int64

	Cover    Cover
	SetCover SetCover
	Paper    Paper
}

// Cover holds the settings of the default method. Work is in the units of setcover.Meter.
type Cover struct {
	// Effort is the work of the first round, and EffortPerPoint what each customer and site adds to it.
	Effort, EffortPerPoint int64
	// Glance is the work that a set-cover question gets while the first plans are sought.
	Glance int64
	// Patience is the least work that a probe for the sum gets before its box is halved.
	Patience int64
	// Trial is the number of nodes after which a probe looks for stronger rows. It does so at
	// most ThinRounds times, each among at most ThinSample customers.
	Trial                  int64
	ThinRounds, ThinSample int
	// Lease is the number of questions for which a new row may bear no weight.
	Lease int
	// Suspended bounds the number of questions that are kept half searched, and SuspendedBytes the size of each.
	Suspended, SuspendedBytes int
	// CachedSites is the most sites for which a row keeps its distances. Beyond it rows use the
	// spatial index, and a cover's sites are moved to the most central of about Samples others.
	CachedSites, Samples int
	// ManyCustomers is the number from which whole blocks of customers are checked at once.
	ManyCustomers int
	// LeastToApproach is the number of sites from which nets come first, and NetSites about the
	// size of the first net.
	LeastToApproach, NetSites int
}

// SetCover holds the settings of the search that answers a probe.
type SetCover struct {
	// Window is the number of columns that are held against each other at once.
	Window int
	// Dividing is the most rows that may divide a block of 64 sites for dominance within it to be worth its time.
	Dividing int
	// FirstSwaps is the work, for each row and column, that the swap search gets before the tree starts.
	FirstSwaps int
	// Penalty bounds a row's weight in the swap search, so that it cannot overflow.
	Penalty int32
	// RootSteps, NodeSteps and AgainSteps are the most subgradient steps at the root, at a node,
	// and after a node has been compacted.
	RootSteps, NodeSteps, AgainSteps int
	// PathBytes bounds the copies of the matrix on a path of the tree. A split on a pair of rows
	// needs one, and a split on a column does not.
	PathBytes int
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
	// StalledRounds without gain. After SpreadAfter of those, several customers are fixed at once.
	// The paper calls them maxNumSepRoot, maxNumSepTree, maxNoImprovements and maxNoImprovementsFixed.
	RootRounds, NodeRounds, StalledRounds, SpreadAfter int
	// CutAge is the number of LPs in a row in which a cut may be slack and still be kept. AgedCuts
	// is the number of older ones that is worth a new factorisation of the basis.
	CutAge, AgedCuts int
}

// Default returns the settings of every real solve. Its first round takes about half a second.
func Default() Thresholds {
	return Thresholds{
		History: 512, ReachWork: 700_000_000,
		Cover: Cover{
			Effort: 300_000_000, EffortPerPoint: 600, Glance: 300_000, Patience: 100_000_000,
			Trial: 500, ThinRounds: 6, ThinSample: 3000, Lease: 15, Suspended: 10, SuspendedBytes: 2 << 20,
			CachedSites: 2048, Samples: 32, ManyCustomers: 4096, LeastToApproach: 100_000, NetSites: 1000,
		},
		SetCover: SetCover{
			Window: 1024, Dividing: 96, FirstSwaps: 100, Penalty: 1 << 30,
			RootSteps: 200, NodeSteps: 100, AgainSteps: 30, PathBytes: 48 << 20,
		},
		Paper: Paper{
			Subsets: 100_000, Batch: 1 << 18, GridBits: 16,
			RootRounds: 1000, NodeRounds: 1, StalledRounds: 100, SpreadAfter: 5, CutAge: 4, AgedCuts: 20,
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
		c.Effort, c.EffortPerPoint = []int64{30, 2000, 30_000}[rng.IntN(3)], 0
	}
	lower(rng, &c.Glance, 0)
	lower(rng, &c.Patience, 10, 700)
	lower(rng, &c.Trial, 1, 2)
	lower(rng, &c.ThinRounds, 0, 1)
	lower(rng, &c.ThinSample, 1, 8)
	lower(rng, &c.Lease, 1)
	lower(rng, &c.Suspended, 1, 2)
	lower(rng, &c.SuspendedBytes, 0, 40)
	lower(rng, &c.CachedSites, 0)
	lower(rng, &c.Samples, 1, 2)
	lower(rng, &c.ManyCustomers, 0)
	if rng.IntN(3) > 0 {
		c.LeastToApproach, c.NetSites = 0, 1+rng.IntN(2)
	}

	lower(rng, &s.Window, 1, 2, 5)
	lower(rng, &s.Dividing, 0, 3)
	lower(rng, &s.FirstSwaps, 0)
	lower(rng, &s.Penalty, 1, 2)
	if rng.IntN(3) > 0 {
		s.RootSteps, s.NodeSteps, s.AgainSteps = 1+rng.IntN(2), 1+rng.IntN(2), 1
	}
	lower(rng, &s.PathBytes, 0, 60)

	lower(rng, &p.Subsets, 1, 8)
	lower(rng, &p.Batch, 1, 10)
	lower(rng, &p.GridBits, 3, 5)
	lower(rng, &p.RootRounds, 0, 2)
	lower(rng, &p.NodeRounds, 0)
	lower(rng, &p.StalledRounds, 1, 2)
	lower(rng, &p.SpreadAfter, 0)
	lower(rng, &p.CutAge, 0, 1)
	lower(rng, &p.AgedCuts, 1)

	lower(rng, &t.ReachWork, 0, 3000, 100_000)
	return t
}

func lower[T any](rng *rand.Rand, setting *T, values ...T) {
	if rng.IntN(3) > 0 {
		*setting = values[rng.IntN(len(values))]
	}
}
