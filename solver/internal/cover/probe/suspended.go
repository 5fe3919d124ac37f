package probe

// A cache of suspended searches. When the budget of an Infeasibility probe ends, its set-cover solver keeps its
// tree, and a later Infeasibility probe of the same radii resumes it. The tree still refutes the rows that it
// started with, so the nogood of those rows is kept with it. A search is discarded, which loses only
// work, if its matrix exceeds tuning.Cover.SuspendedBytes, or if it is the least recently used of a
// full cache.

import (
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// coverSearch is a set-cover solver with the probe that it worked on last.
type coverSearch struct {
	solver   *setcover.Solver
	radii    []float64
	emphasis Emphasis
	// nogood holds if the solver's subproblem is infeasible.
	nogood state.Nogood
	// model states it for a proof, and is nil unless one is asked for.
	model format.Model
}

// takeRefutation returns the refutation of the nogood, or nil unless a proof is asked for.
func (s *coverSearch) takeRefutation(index *spatialindex.Index) *prooflog.Refutation {
	if s.model == nil {
		return nil
	}
	return s.solver.TakeRefutation(s.nogood, s.model, index.Site)
}

func (s *coverSearch) resumable() bool { return s.emphasis == Infeasibility && s.solver.Suspended() }

type suspendedSearches struct {
	newSolver          func() *setcover.Solver
	maxCount, maxBytes int
	// searches is in the order of their last use. It includes finished ones, whose memory is reused.
	searches []*coverSearch
}

// take returns the search for a probe, and whether it is to be resumed.
func (c *suspendedSearches) take(radii []float64, emphasis Emphasis) (s *coverSearch, resumed bool) {
	// A solver keeps the memory of its largest subproblem, so one that has had a large one is dropped.
	c.searches = slices.DeleteFunc(c.searches, func(s *coverSearch) bool {
		large := s.solver.Bytes() > c.maxBytes
		if large {
			s.solver.Discard()
		}
		return large
	})
	k := slices.IndexFunc(c.searches, func(s *coverSearch) bool {
		return emphasis == Infeasibility && s.resumable() && slices.Equal(s.radii, radii)
	})
	if resumed = k >= 0; !resumed {
		k = slices.IndexFunc(c.searches, func(s *coverSearch) bool { return !s.resumable() })
	}
	if k < 0 && len(c.searches) < c.maxCount {
		s = &coverSearch{solver: c.newSolver()}
	} else {
		k = max(k, 0)
		s = c.searches[k]
		c.searches = slices.Delete(c.searches, k, k+1)
	}
	if !resumed {
		s.solver.Discard()
	}
	c.searches = append(c.searches, s)
	s.radii, s.emphasis = radii, emphasis
	return s, resumed
}
