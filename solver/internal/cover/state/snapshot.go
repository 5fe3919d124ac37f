package state

// Snapshots: the search state as plain data, which package checkpoint stores. Another goroutine may take
// one at any time, so storing the state changes no step of the search.

import (
	"cmp"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// Facts is what a search has found and proven. Each fact holds by itself, so any of them may be left out, unless a proof needs it.
type Facts struct {
	Solutions []Solution
	// Own has an entry for each stage.
	Own []search.Own
	// Bound is a lower bound on the value of every plan.
	Bound   float64
	Nogoods []Nogood
	// Boxes are those of the objective. Their bounds may rest on those of Tails, and a tail's on those that are listed before it.
	Boxes    BoxFacts
	Tails    []TailFacts
	Searches []StoredSearch
}

// StoredSearch is an unfinished search with its open subtrees.
type StoredSearch struct {
	SearchFacts
	Subtrees subtree.Marks
}

// Snapshot is a state at one moment.
type Snapshot struct {
	Facts Facts
	Hints Hints
	// Coarse is nil unless a coarse instance is being solved.
	Coarse *Coarse
	// Log holds all that this process has recorded for the facts.
	Log   prooflog.Contents
	Stats search.Stats
}

// Snapshot returns what the state holds now, while the search may go on.
//
// A bound is raised after the facts that it rests on are added, and a node is marked after it is logged. They are
// read in the opposite order, so a snapshot has the reason for all that it holds.
func (s *State) Snapshot() Snapshot {
	run := s.Run.Copy()
	f := Facts{Bound: run.Bound()}
	for _, stage := range s.Stages {
		f.Own = append(f.Own, run.Own(stage.Period))
	}
	// Only a proof needs the splits of a box that is closed.
	closedAt := run.Value()
	if run.Log != nil {
		closedAt = math.NaN()
	}

	s.writing.Lock()
	defer s.writing.Unlock()
	f.Tails, f.Solutions = s.tailFacts(run.Log != nil)
	f.Solutions = append(f.Solutions, s.bestSolutions(run)...)
	f.Nogoods, f.Boxes, f.Searches = slices.Clone(s.nogoods), s.tails[0].boxes.facts(closedAt), s.storedSearches()
	return Snapshot{Facts: f, Hints: s.keptHints, Coarse: s.coarseSnapshot(), Log: run.Log.Contents(), Stats: run.Stats()}
}

// bestSolutions returns the solutions with the least sums, and then the incumbent.
func (s *State) bestSolutions(run *search.Run) []Solution {
	best := slices.Clone(s.solutions)
	if count := min(storedSolutions, storedSolutionWork/s.evaluationWork(s.Stages.MostSites())); len(best) > count {
		slices.SortStableFunc(best, func(a, b Solution) int { return cmp.Compare(s.Stages.Sum(a.Radii), s.Stages.Sum(b.Radii)) })
		best = best[:count]
	}
	if plan, evaluation := run.Best(); plan != nil {
		best = append(best, Solution{Plan: plan, Radii: s.Stages.radiiOf(evaluation.Radii)})
	}
	return best
}

// Refutations returns the searches whose records a proof may come to need.
func (f Facts) Refutations() map[prooflog.ID]bool {
	ids := map[prooflog.ID]bool{}
	for _, n := range f.Nogoods {
		ids[n.ID] = true
	}
	for _, open := range f.Searches {
		if !open.Abandoned {
			ids[open.Nogood.ID] = true
		}
	}
	return ids
}

// WithoutReasons returns only the plans and the bounds. A proof needs a reason for each bound, so for one it leaves those out too.
func (f Facts) WithoutReasons(proof bool) Facts {
	if proof {
		return f.Plans()
	}
	return Facts{Solutions: f.Solutions, Own: f.Own, Bound: f.Bound}
}

// WithIncumbentOnly returns the facts without their other solutions, and without the stages' own sites.
func (f Facts) WithIncumbentOnly() Facts {
	f.Solutions, f.Own = f.Solutions[max(len(f.Solutions)-1, 0):], slices.Clone(f.Own)
	for stage := range f.Own {
		f.Own[stage].Open, f.Own[stage].Radius = nil, math.Inf(1)
	}
	return f
}

// Plans returns the facts without any that was proven.
func (f Facts) Plans() Facts {
	plans := Facts{Solutions: f.Solutions, Own: slices.Clone(f.Own)}
	for stage := range plans.Own {
		plans.Own[stage].Bound = 0
	}
	return plans
}
