package search

// The lower bound of a run, and the checks behind Optimal and Infeasible. Plans are evaluated, but
// bounds are trusted here: each method must prove its own. The checks catch a bound that a known plan
// contradicts, and a search that ends with a gap.

import (
	"errors"
	"fmt"
)

// RaiseBound records that no plan at all has a value below bound. A search that looks only for
// plans below some value has proven no more than that value, whatever else it finds.
func (r *Run) RaiseBound(bound float64) {
	r.change(func() bool {
		if bound > r.Bound() {
			r.bound = bound
			return true
		}
		return false
	})
}

// Bound returns a lower bound on the value of every plan.
func (r *Run) Bound() float64 { return max(r.bound, r.boundFromOwn()) }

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

// CheckClosed reports why the run's bounds do not show that its best plan is optimal, or, where its
// value is +Inf, that no plan has a finite one. Every Optimal or Infeasible that a method reaches rests on it.
func (r *Run) CheckClosed() error {
	if err := r.Check(); err != nil {
		return err
	}
	if r.Bound() != r.Value() {
		return fmt.Errorf("internal error: the search ended with the value %v, but has proven only the bound %v", r.Value(), r.Bound())
	}
	if r.ValueNeedsOwnOptima() && len(r.candidates) > 0 && !r.OwnSolved() {
		return errors.New("internal error: the search ended without proving every period's own optimum")
	}
	return nil
}
