package search

// The best solution and the lower bound of each period's own p-center problem, the one without
// nesting. More sites never need a larger radius, so a bound for one period holds for all smaller ones.

import (
	"context"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// Own is what is known of a period's own p-center problem (its optimum is d^h* in the paper).
type Own struct {
	// Open is nil, and Radius +Inf, until some sites reach every customer.
	Open          []int
	Radius, Bound float64
}

// Solved reports whether Radius is proven to be the optimum. It may be +Inf.
func (o Own) Solved() bool { return o.Bound >= o.Radius }

// Own returns what is known of a period's own problem; do not change its sites.
func (r *Run) Own(period int) Own { return r.own[period] }

// OwnSolved reports whether every period's own optimum is proven.
func (r *Run) OwnSolved() bool {
	return !slices.ContainsFunc(r.own, func(o Own) bool { return !o.Solved() })
}

// OwnBounds returns the lower bounds of the periods' own optima.
func (r *Run) OwnBounds() []float64 {
	bounds := make([]float64, len(r.own))
	for h, own := range r.own {
		bounds[h] = own.Bound
	}
	return bounds
}

func (r *Run) ownRadii() []float64 {
	radii := make([]float64, len(r.own))
	for h, own := range r.own {
		radii[h] = own.Radius
	}
	return radii
}

// OfferOwn evaluates sites as a solution of a period's own problem, keeps them if they are
// the best, and returns their radius.
func (r *Run) OfferOwn(period int, open []int) (float64, error) {
	return r.OfferOwnContext(r.ctx, period, open)
}

// OfferOwnContext is OfferOwn with an evaluation that ctx ends, in place of the run's limits.
func (r *Run) OfferOwnContext(ctx context.Context, period int, open []int) (float64, error) {
	alone := pcenter.Problem{Instance: r.Problem.Instance, Schedule: r.Problem.Schedule[period : period+1]}
	evaluation, err := pcenter.EvaluateContext(ctx, alone, open)
	if err != nil {
		return 0, err
	}
	r.change(func() bool { return r.keepOwn(period, slices.Clone(open), evaluation.Radii[0]) })
	return evaluation.Radii[0], nil
}

// keepOwn keeps better sites for every period with the same count.
func (r *Run) keepOwn(period int, open []int, radius float64) bool {
	if radius >= r.own[period].Radius {
		return false
	}
	for h, count := range r.Problem.Schedule {
		if count == len(open) {
			r.own[h].Open, r.own[h].Radius = open, radius
		}
	}
	return true
}

// RaiseOwnBound records that a period's own optimum is at least bound. So is that of every
// period with no more sites. To mark a period solved, pass its best radius.
func (r *Run) RaiseOwnBound(period int, bound float64) {
	if bound <= r.own[period].Bound {
		return
	}
	r.change(func() bool {
		for h, count := range r.Problem.Schedule {
			if count <= r.Problem.Schedule[period] {
				r.own[h].Bound = max(r.own[h].Bound, bound)
			}
		}
		r.rank()
		return true
	})
}
