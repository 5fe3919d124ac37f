// Package search holds the state that every method shares: the best plan, the periods' own
// optima, and the bounds. It is the only way for a method to report a plan, and it passes
// each one through the evaluator.
package search

import (
	"fmt"
	"math"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
)

// maxContenders bounds the plans kept while it is unknown which has the least relative regret.
const maxContenders = 64

// Run is one solve in progress. It is not safe for concurrent use.
type Run struct {
	// Problem is valid, and its schedule never falls. Periods are indexes into that schedule.
	Problem pcenter.Problem
	Seed    int64
	// Threads is the number of cores that the method may use.
	Threads int
	// Stats is for the method to fill in.
	Stats Stats

	memoryCeiling int64
	onChange      func()
	own           []Own
	// contenders holds the plans that may be the best, with the best one first. A relative
	// regret depends on the own optima, so their order can change until those are proven.
	contenders []evaluated
	bound      float64
}

// Stats counts a method's work. solver.Stats describes the fields.
type Stats struct {
	Preprocessing time.Duration
	RootBound     float64
	Nodes, Cuts   int64
	Libraries     map[string]string
}

type evaluated struct {
	plan pcenter.Plan
	pcenter.Evaluation
}

// NewRun starts a run. A memory ceiling of 0 is no ceiling.
func NewRun(problem pcenter.Problem, seed, memoryCeiling int64) *Run {
	r := &Run{Problem: problem, Seed: seed, Threads: 1, Stats: Stats{RootBound: math.NaN()}, memoryCeiling: memoryCeiling, onChange: func() {}}
	for range problem.Schedule {
		r.own = append(r.own, Own{Radius: math.Inf(1)})
	}
	return r
}

// On starts a run with the same schedule, objective and settings on another instance.
func (r *Run) On(instance *pcenter.Instance) *Run {
	problem := r.Problem
	problem.Instance = instance
	other := NewRun(problem, r.Seed, r.memoryCeiling)
	other.Threads = r.Threads
	return other
}

// OnChange sets the function that is called whenever a plan or a bound improves.
func (r *Run) OnChange(f func()) { r.onChange = f }

// Offer evaluates a plan, keeps it if it is the best, and returns its radii. Its first sites
// also count as a solution of each period's own problem.
func (r *Run) Offer(plan pcenter.Plan) ([]float64, error) {
	evaluation, err := pcenter.Evaluate(r.Problem, plan)
	if err != nil {
		return nil, err
	}
	plan = slices.Clone(plan)
	changed := false
	for h, count := range r.Problem.Schedule {
		changed = r.keepOwn(h, plan[:count], evaluation.Radii[h]) || changed
	}
	if !math.IsInf(evaluation.Radii[0], 1) {
		changed = r.keep(evaluated{plan, evaluation}) || changed
	}
	if changed {
		r.onChange()
	}
	return slices.Clone(evaluation.Radii), nil
}

// keep adds a plan to the contenders and reports whether it is now the best.
func (r *Run) keep(candidate evaluated) bool {
	for _, c := range r.contenders {
		if Within(c.Radii, candidate.Radii) {
			return false
		}
	}
	r.contenders = slices.DeleteFunc(r.contenders, func(c evaluated) bool { return Within(candidate.Radii, c.Radii) })
	r.contenders = append(r.contenders, candidate)
	r.rank()
	return slices.Equal(r.contenders[0].Radii, candidate.Radii)
}

// rank puts the best contender first. Of equal relative regrets, the smaller sum wins.
func (r *Run) rank() {
	relative, bounds := r.Problem.Objective == pcenter.MaxRelativeRegret, r.OwnBounds()
	slices.SortStableFunc(r.contenders, func(a, b evaluated) int {
		if relative {
			if order := LargestRatio(a.Radii, bounds).Compare(LargestRatio(b.Radii, bounds)); order != 0 {
				return order
			}
		}
		return compareSums(a.Radii, b.Radii)
	})
	keep := 1
	if relative && !r.OwnClosed() {
		keep = maxContenders
	}
	r.contenders = r.contenders[:min(keep, len(r.contenders))]
}

// Best returns the best plan and its radii; do not change them. The plan is nil if none so
// far reaches every customer.
func (r *Run) Best() (pcenter.Plan, pcenter.Evaluation) {
	if len(r.contenders) == 0 {
		return nil, pcenter.Evaluation{}
	}
	return r.contenders[0].plan, r.contenders[0].Evaluation
}

// Value returns the best plan's value, or +Inf. A relative regret is taken against the
// lower bounds of the own optima, so it is never too low.
func (r *Run) Value() float64 {
	if len(r.contenders) == 0 {
		return math.Inf(1)
	}
	return r.Problem.Objective.Value(r.contenders[0].Radii, r.OwnBounds())
}

// RaiseBound records that no plan better than the best has a value below bound.
func (r *Run) RaiseBound(bound float64) {
	if bound = min(bound, r.Value()); bound > r.Bound() {
		r.bound = bound
		r.onChange()
	}
}

// Bound returns a lower bound on the value of every plan.
func (r *Run) Bound() float64 {
	if r.Problem.Objective == pcenter.MaxRelativeRegret {
		return r.bound
	}
	return max(r.bound, r.Problem.Objective.Value(r.OwnBounds(), nil))
}

// Check reports a bound that an evaluated plan contradicts. That is a fault of the method,
// and none of its claims can be trusted.
func (r *Run) Check() error {
	for h, own := range r.own {
		if own.Bound > own.Radius {
			return fmt.Errorf("internal error: %d sites reach the radius %v, below the bound %v", r.Problem.Schedule[h], own.Radius, own.Bound)
		}
	}
	if r.Bound() > r.Value() {
		return fmt.Errorf("internal error: a plan has the value %v, below the bound %v", r.Value(), r.Bound())
	}
	return nil
}
