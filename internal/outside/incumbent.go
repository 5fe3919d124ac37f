package outside

// The best plan of a solver, and the highest bound that it has claimed.

import (
	"context"
	"errors"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// A solver may add the radii in another order, or write a regret as a ratio less one. So a bound that is below the
// value by roundingBelow of it equals it. A bound is called false only beyond roundingAbove, which is the tolerance
// of the alarm between solves.
const (
	roundingBelow = 1e-13
	roundingAbove = 1e-9
)

type incumbent struct {
	problem pcenter.Problem
	plans   evaluator
	// own is nil for an objective that needs no own optima. optima are their bounds, and exact says that those are proven.
	own    []solver.Own
	optima []float64
	exact  bool

	// plan is nil, and value +Inf, until a plan reaches every customer.
	plan       pcenter.Plan
	evaluation pcenter.Evaluation
	value      float64
	claim      float64
	// planLine and claimLine are the lines that gave them.
	planLine, claimLine int
	// unreached says that a plan has left a customer unreached.
	unreached bool
}

func newIncumbent(problem pcenter.Problem, own []solver.Own) *incumbent {
	in := &incumbent{problem: problem, plans: evaluator{problem: problem}, own: own, value: math.Inf(1)}
	in.optima, in.exact = ownBounds(own)
	return in
}

// take evaluates a report, and says whether it improves the plan or the bound.
func (in *incumbent) take(ctx context.Context, r *report, line int) (improved bool, err error) {
	value := in.value
	if r.open != nil {
		if value, improved, err = in.takePlan(ctx, r.open, line, r.optimal); err != nil {
			return false, err
		}
	}
	claim := 0.0
	if r.bound != nil {
		claim = *r.bound
	}
	switch {
	case !in.exact:
		// The solver has only bounds on the own optima, so its claims are about another problem.
		return improved, nil
	case r.optimal && math.IsInf(value, 1):
		return false, errors.New(`"optimal" needs a plan with a finite value, on this line or an earlier one`)
	case r.optimal:
		claim = max(claim, value)
	}
	if claim > in.claim {
		in.claim, in.claimLine, improved = claim, line, true
	}
	return improved, nil
}

// takePlan keeps a plan if it is the best so far. It returns the plan's value, or only a lower bound on that if
// the plan is no better and exactly is not set.
func (in *incumbent) takePlan(ctx context.Context, ids [][]string, line int, exactly bool) (value float64, improved bool, err error) {
	plan, err := in.plans.plan(ids)
	if err != nil {
		return 0, false, err
	}
	if in.plan != nil && !exactly {
		// No objective falls when a radius rises, so a plan that is no better on some customers is no better on all.
		radii, err := in.plans.leastRadii(ctx, plan)
		if err != nil {
			return 0, false, err
		}
		if value = in.problem.Objective.Value(radii, in.optima); value >= in.value {
			return value, false, nil
		}
	}
	evaluation, err := in.plans.evaluate(ctx, plan)
	if err != nil {
		return 0, false, err
	}
	value = in.problem.Objective.Value(evaluation.Radii, in.optima)
	if slices.Contains(evaluation.Radii, math.Inf(1)) {
		in.unreached = true
	} else if improved = in.plan == nil || value < in.value; improved {
		in.plan, in.evaluation, in.value, in.planLine = plan, evaluation, value, line
	}
	return value, improved, nil
}

// scale is the size of the numbers from which the value is computed.
func (in *incumbent) scale() float64 {
	switch in.problem.Objective {
	case pcenter.MaxRelativeRegret:
		return 1 + in.value
	case pcenter.SumAbsoluteRegret:
	}
	return in.value
}

// refuted reports whether the plan beats the claim.
func (in *incumbent) refuted() bool { return in.claim > in.value+roundingAbove*in.scale() }

// closed reports whether the claim reaches the plan's value.
func (in *incumbent) closed() bool {
	return in.exact && !math.IsInf(in.value, 1) && in.claim >= in.value-roundingBelow*in.scale()
}

func (in *incumbent) bound() float64 {
	if in.closed() && !in.refuted() {
		return in.value
	}
	return in.claim
}

// result returns the state so far, without a status.
func (in *incumbent) result(method string) *solver.Result {
	r := &solver.Result{
		Method: method, Objective: in.problem.Objective, Plan: in.plan, Value: in.value, ValueIsUpperBound: in.plan != nil && !in.exact,
		Bound: in.bound(), Stats: noStats(),
	}
	for h, count := range in.problem.Schedule {
		period := solver.Period{Facilities: count, Radius: math.Inf(1), Worst: -1, Own: solver.Own{Radius: math.Inf(1)}}
		if in.own != nil {
			period.Own = in.own[h]
		}
		if in.plan != nil {
			period.Open, period.Radius, period.Worst = in.plan[:count:count], in.evaluation.Radii[h], in.evaluation.Worst[h]
		}
		r.Periods = append(r.Periods, period)
	}
	return r
}

func noStats() solver.Stats { return solver.Stats{RootBound: math.NaN()} }
