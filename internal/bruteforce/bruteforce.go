// Package bruteforce solves small problems by trying every plan, and makes such problems at
// random. Tests hold every method against it. It shares no code with the evaluator.
package bruteforce

import (
	"math"
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// Answer is the truth about a problem.
type Answer struct {
	// Value is the optimal value, or +Inf if no plan has a finite one.
	Value float64
	// Optima holds each period's own optimum, in the schedule's order.
	Optima []float64
}

// Solve tries every chain of nested sets of sites. It is for at most about 16 sites, or up
// to 64 if few are open.
func Solve(problem pcenter.Problem) Answer {
	if problem.Instance.Distances.Sites() > 64 {
		panic("bruteforce: more than 64 sites")
	}
	counts := slices.Sorted(slices.Values(problem.Schedule))
	e := enumeration{instance: problem.Instance, radii: map[uint64]float64{}}
	var existing uint64
	for _, site := range problem.Instance.Existing {
		existing |= 1 << site
	}
	optima := make([]float64, len(counts))
	for h, count := range counts {
		optima[h] = math.Inf(1)
		e.supersets(existing, 0, count, func(open uint64) { optima[h] = min(optima[h], e.radius(open)) })
	}

	best, radii := math.Inf(1), make([]float64, len(counts))
	var extend func(h int, open uint64)
	extend = func(h int, open uint64) {
		if h == len(counts) {
			best = min(best, value(problem.Objective, radii, optima))
			return
		}
		e.supersets(open, 0, counts[h], func(more uint64) {
			radii[h] = e.radius(more)
			extend(h+1, more)
		})
	}
	extend(0, existing)

	if !slices.IsSorted(problem.Schedule) {
		slices.Reverse(optima)
	}
	return Answer{Value: best, Optima: optima}
}

// value takes radii that never rise, and adds them from the smallest up.
func value(objective pcenter.Objective, radii, optima []float64) float64 {
	if math.IsInf(radii[0], 1) {
		return radii[0]
	}
	total := 0.0
	for h, radius := range slices.Backward(radii) {
		if objective != pcenter.MaxRelativeRegret {
			total += radius
		} else if radius > optima[h] {
			total = max(total, (radius-optima[h])/math.Abs(optima[h]))
		}
	}
	return total
}

type enumeration struct {
	instance *pcenter.Instance
	radii    map[uint64]float64
}

// supersets visits every way to grow open to the given size with sites numbered from or more.
func (e enumeration) supersets(open uint64, from, size int, visit func(uint64)) {
	if bits.OnesCount64(open) == size {
		visit(open)
		return
	}
	for site := from; site < e.instance.Distances.Sites(); site++ {
		if open&(1<<site) == 0 {
			e.supersets(open|1<<site, site+1, size, visit)
		}
	}
}

func (e enumeration) radius(open uint64) float64 {
	radius, known := e.radii[open]
	if known {
		return radius
	}
	for customer := range e.instance.Distances.Customers() {
		nearest := math.Inf(1)
		for rest := open; rest != 0; rest &= rest - 1 {
			nearest = min(nearest, e.instance.Distances.At(customer, bits.TrailingZeros64(rest)))
		}
		if e.instance.Weights != nil && !math.IsInf(nearest, 1) {
			nearest *= e.instance.Weights[customer]
		}
		radius = max(radius, nearest)
	}
	e.radii[open] = radius
	return radius
}
