package state

// The search of a coarse instance has a state of its own. While it runs, that is part of the original's
// snapshots, so that a resumed solve goes on with it. Its facts hold only for that instance, which each worker
// samples differently, so they are not merged with other workers'.

import "slices"

// Sample says which coarse instance a state is of.
type Sample struct {
	// CellsAcross is the width of its grid. It has the Sites and Customers beside those that the grid gives.
	CellsAcross      int
	Sites, Customers []int
	// Check is a hash of all its sites and customers.
	Check uint64
}

// Coarse is the stored state of a coarse instance.
type Coarse struct {
	Sample Sample
	Facts  Facts
	Hints  Hints
}

// SetCoarse says which coarse instance is being solved, or with nil that none is.
func (s *State) SetCoarse(coarse *State, sample Sample) {
	s.write(func() { s.coarse, s.sample, s.storedCoarse = coarse, sample, nil })
}

// RestoreCoarse keeps a stored coarse state until SetCoarse is called, unless it is not of this problem.
func (s *State) RestoreCoarse(c *Coarse) {
	within := func(numbers []int, count int) bool {
		return !slices.ContainsFunc(numbers, func(n int) bool { return n < 0 || n >= count })
	}
	d := s.Run.Problem.Instance.Distances
	if c != nil && (!within(c.Sample.Sites, d.Sites()) || !within(c.Sample.Customers, d.Customers())) {
		c = nil
	}
	s.write(func() { s.storedCoarse = c })
}

// StoredCoarse returns what RestoreCoarse has kept, or nil.
func (s *State) StoredCoarse() *Coarse { return s.storedCoarse }

func (s *State) coarseSnapshot() *Coarse {
	if s.coarse == nil {
		return s.storedCoarse
	}
	snapshot := s.coarse.Snapshot()
	return &Coarse{Sample: s.sample, Facts: snapshot.Facts, Hints: snapshot.Hints}
}
