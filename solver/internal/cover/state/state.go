// Package state holds the search state of the default method: all that it has found and proven.
//
// Feasibility is monotone in the radii. A plan that is within a radius vector is within every larger
// one, and if no plan is within a vector, none is within a smaller one. So each solution and each
// nogood decides a whole range of later subproblems. Neither is ever retracted: one is dropped only
// when another implies it. The same holds for the bounds of boxes and for closed subtrees. So the
// [Facts] of two states of one problem merge by union, in any order and any number of times.
package state

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// State is the search state of one run. It passes what it learns on to that run, which holds the
// incumbent and the bounds that a result reports. One goroutine uses it; others may only call [State.Snapshot].
type State struct {
	Run    *search.Run
	Stages Stages
	// Integral reports whether every weighted distance is known to be an integer, and so is every radius.
	Integral func() bool
	// Hints and Team steer the search, and prove nothing.
	Hints Hints
	Team  Team

	// writing is held while the fields below change.
	writing   sync.Mutex
	solutions []Solution
	nogoods   []Nogood
	// tails has one for each stage. Only the search for the sum of the radii uses them.
	tails     []Tail
	searches  []*Search
	keptHints Hints
	// coarse is the state of the coarse instance that sample gives, while that is being solved.
	coarse       *State
	sample       Sample
	storedCoarse *Coarse

	// lastID starts at a random number, so that no two processes use the same one.
	lastID prooflog.ID
	// merged holds the nogoods that Merge has seen, and mergedRadii the radii for which it has found a solution known.
	merged      map[prooflog.ID]bool
	mergedRadii map[string]bool
	// ended holds the abandoned searches that were dropped. A lost worker's checkpoint offers them for ever.
	ended map[prooflog.ID]bool
	// uses counts the uses of searches, by all workers.
	uses uint64
}

// Solution is a plan that has passed the evaluator, with its radius vector.
type Solution struct {
	Plan  pcenter.Plan
	Radii []float64
}

// New returns the state of a search that knows nothing yet.
func New(run *search.Run) *State {
	s := &State{
		Run: run, Stages: StagesOf(run.Problem.Schedule), Integral: sync.OnceValue(func() bool { return integralDistances(run.Problem.Instance) }),
		lastID: prooflog.ID(rand.Uint64()), merged: map[prooflog.ID]bool{}, ended: map[prooflog.ID]bool{}, mergedRadii: map[string]bool{},
	}
	s.tails = newTails(s)
	return s
}

// write makes a change that a snapshot sees whole or not at all.
func (s *State) write(change func()) {
	s.writing.Lock()
	defer s.writing.Unlock()
	change()
}

// Own returns what is known of a stage's own p-center problem.
func (s *State) Own(stage int) search.Own { return s.Run.Own(s.Stages[stage].Period) }

// OwnRadii returns the best radius known for each stage by itself.
func (s *State) OwnRadii() []float64 {
	radii := make([]float64, len(s.Stages))
	for stage := range radii {
		radii[stage] = s.Own(stage).Radius
	}
	return radii
}

// Solutions returns the solutions that no other dominates, the latest last; do not change them.
func (s *State) Solutions() []Solution { return s.solutions }

// Nogoods returns the nogoods that no later one implies; do not change them.
func (s *State) Nogoods() []Nogood { return s.nogoods }

// Offer has the run evaluate a plan, and adds it as a solution. At a limit the meter fails, and the
// solution has no plan.
func (s *State) Offer(plan pcenter.Plan, meter *work.Meter) Solution {
	periodRadii, err := s.Run.Offer(plan)
	if err != nil {
		meter.Fail(err)
		return Solution{}
	}
	meter.Spend(s.evaluationWork(len(plan)))
	return s.AddSolution(plan, periodRadii)
}

// OfferOwn has the run evaluate sites as a solution of a stage's own problem.
func (s *State) OfferOwn(stage int, open []int, meter *work.Meter) {
	_, err := s.Run.OfferOwn(s.Stages[stage].Period, open)
	meter.Fail(err)
	meter.Spend(s.evaluationWork(len(open)))
}

// evaluationWork estimates what the evaluator takes. With coordinates it uses a k-d tree, and then looks
// at about indexedSites sites for each customer, however many are open.
func (s *State) evaluationWork(open int) int {
	const indexedSites = 150
	distances := s.Run.Problem.Instance.Distances
	if _, ok := distances.(*pcenter.Coordinates); ok {
		open = min(open, indexedSites)
	}
	return 2 * open * distances.Customers()
}

// AddSolution adds a plan that the run has evaluated, given the radius of each period.
func (s *State) AddSolution(plan pcenter.Plan, periodRadii []float64) Solution {
	added := Solution{Plan: plan, Radii: s.Stages.radiiOf(periodRadii)}
	if _, dominated := s.SolutionWithin(added.Radii); !dominated {
		s.write(func() {
			s.solutions = slices.DeleteFunc(s.solutions, func(old Solution) bool { return search.Within(added.Radii, old.Radii) })
			s.solutions = append(s.solutions, added)
			s.keepInTails(added)
			s.dropSearches(func(open *Search) bool { return search.Within(added.Radii, open.Radii) })
		})
	}
	return added
}

// AddNogood adds a nogood. One that constrains a single stage is a bound on that stage's own optimum,
// since any sites for that stage can be extended to a nested plan.
func (s *State) AddNogood(n Nogood) {
	s.write(func() {
		s.nogoods = slices.DeleteFunc(s.nogoods, func(old Nogood) bool {
			implied := n.implies(old)
			if implied && old.ID != n.ID {
				s.Run.Log.Drop(old.ID)
			}
			return implied
		})
		s.keepNogoods(n)
	})
	s.raiseOwnBound(n)
}

// keepNogoods appends nogoods, in a change that is being written. Only then does it drop the searches that they
// decide, so that none of their own records is released.
func (s *State) keepNogoods(added ...Nogood) {
	s.nogoods = append(s.nogoods, added...)
	for _, n := range added {
		s.Run.Log.Finish(n.ID)
	}
	s.dropSearches(func(open *Search) bool {
		return slices.ContainsFunc(added, func(n Nogood) bool { return n.excludes(open.Radii) })
	})
}

func (s *State) raiseOwnBound(n Nogood) {
	if stage := slices.IndexFunc(n.Entries, constrains); !slices.ContainsFunc(n.Entries[stage+1:], constrains) {
		s.Run.RaiseOwnBound(s.Stages[stage].Period, n.Entries[stage])
	}
}

// SolutionWithin returns a solution that shows the radii to be feasible, if there is one.
func (s *State) SolutionWithin(radii []float64) (Solution, bool) {
	for _, solution := range slices.Backward(s.solutions) {
		if search.Within(solution.Radii, radii) {
			return solution, true
		}
	}
	return Solution{}, false
}

// Excluded reports whether a nogood shows the radii to be infeasible.
func (s *State) Excluded(radii []float64) bool {
	for _, n := range slices.Backward(s.nogoods) {
		if n.excludes(radii) {
			return true
		}
	}
	return false
}

// ClosestPlan returns the plan whose radii exceed the given ones least. There must be a solution.
func (s *State) ClosestPlan(radii []float64) pcenter.Plan {
	closest, least := s.solutions[0], math.Inf(1)
	for _, solution := range s.solutions {
		excess := 0.0
		for stage, radius := range solution.Radii {
			if radius > radii[stage] {
				excess += 1 - radii[stage]/radius
			}
		}
		if excess <= least {
			closest, least = solution, excess
		}
	}
	return closest.Plan
}

// Count adds to the run's counts of nodes and rows.
func (s *State) Count(nodes, rows int64) {
	s.Run.Count(func(stats *search.Stats) { stats.Nodes, stats.Cuts = stats.Nodes+nodes, stats.Cuts+rows })
}
