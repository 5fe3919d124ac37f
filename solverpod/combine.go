package solverpod

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/downsample"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// combine returns the state of a solve over all its attempts, given this attempt's. A nil
// checkpoint adds nothing.
//
// The status is always this attempt's: a checkpoint alone never makes a solve Optimal.
func (c *checkpoint) combine(current *solver.Result) *solver.Result {
	if c == nil {
		return current
	}
	earlier, total := c.state, *current
	trusted := true
	if current.Status != solver.Optimal && current.Status != solver.Infeasible {
		var best solver.Result
		if best, trusted = bestOf(earlier, current); trusted {
			total = best
		}
	}
	total.Stats.Elapsed += earlier.Stats.Elapsed
	total.Stats.Preprocessing += earlier.Stats.Preprocessing
	total.Stats.Nodes += earlier.Stats.Nodes
	total.Stats.Cuts += earlier.Stats.Cuts
	if math.IsNaN(total.Stats.RootBound) && trusted {
		total.Stats.RootBound = earlier.Stats.RootBound
	}
	total.History = joinHistories(earlier, current, solver.Improvement{Elapsed: total.Stats.Elapsed, Value: total.Value, Bound: total.Bound})
	return &total
}

// bestOf returns the current state with the better plans and bounds of both. It reports
// false if a bound contradicts a plan.
func bestOf(earlier, current *solver.Result) (best solver.Result, consistent bool) {
	owns, allProven := make([]solver.Own, len(current.Periods)), true
	bounds, ownRadii := make([]float64, len(owns)), make([]float64, len(owns))
	for h, period := range current.Periods {
		own, other := period.Own, earlier.Periods[h].Own
		if other.Radius < own.Radius {
			own.Open, own.Radius = other.Open, other.Radius
		}
		if own.Bound = max(own.Bound, other.Bound); own.Bound > own.Radius {
			return best, false
		}
		own.Proven = own.Open != nil && own.Bound == own.Radius
		owns[h], bounds[h], ownRadii[h], allProven = own, own.Bound, own.Radius, allProven && own.Proven
	}
	value := func(state *solver.Result, optima []float64) float64 {
		radii := make([]float64, len(state.Periods))
		for h, period := range state.Periods {
			radii[h] = period.Radius
		}
		return current.Objective.Value(radii, optima)
	}
	// Against an own bound of 0 every relative regret is infinite. The own plans then tell the better plan.
	optima := bounds
	if math.IsInf(value(earlier, bounds), 1) && math.IsInf(value(current, bounds), 1) {
		optima = ownRadii
	}
	winner := current
	if current.Plan == nil || value(earlier, optima) < value(current, optima) {
		winner = earlier
	}
	best = *current
	best.Plan, best.Periods, best.Value = winner.Plan, slices.Clone(winner.Periods), value(winner, bounds)
	best.Bound = max(current.Bound, earlier.Bound)
	switch best.Objective { // The solver has filled in the default, and refuses any other.
	case pcenter.SumAbsoluteRegret:
		best.ValueIsUpperBound = false
	case pcenter.MaxRelativeRegret:
		best.ValueIsUpperBound = best.Plan != nil && !allProven
	}
	for h := range best.Periods {
		best.Periods[h].Own = owns[h]
	}
	return best, best.Bound <= best.Value
}

// joinHistories continues the earlier history with this attempt's improvements on it.
func joinHistories(earlier, current *solver.Result, end solver.Improvement) []solver.Improvement {
	var history []solver.Improvement
	last := solver.Improvement{Value: math.Inf(1), Bound: math.Inf(-1)}
	add := func(step solver.Improvement) {
		step.Value, step.Bound = min(step.Value, last.Value), min(max(step.Bound, last.Bound), end.Bound)
		if step.Value != last.Value || step.Bound != last.Bound {
			history, last = append(history, step), step
		}
	}
	for _, step := range earlier.History {
		add(step)
	}
	for _, step := range current.History {
		step.Elapsed += earlier.Stats.Elapsed
		add(step)
	}
	add(end)
	return downsample.History(history)
}
