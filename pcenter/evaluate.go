package pcenter

import (
	"fmt"
	"math"
	"slices"
)

// Evaluation holds what a plan achieves in each period.
type Evaluation struct {
	// Radii holds the largest weighted distance from a customer to its nearest open site.
	// It is +Inf in a period that leaves a customer unreached.
	Radii []float64
	// Worst holds the first customer that is at that distance.
	Worst []int
}

// Evaluate checks that a plan fits the problem and returns its radii. It reads only the
// instance's distances, and takes at most one look at each pair of customer and open site.
// The problem's instance must be valid.
func Evaluate(problem Problem, plan Plan) (Evaluation, error) {
	if err := checkPlan(problem, plan); err != nil {
		return Evaluation{}, err
	}
	counts := slices.Compact(slices.Sorted(slices.Values(problem.Schedule)))
	radii, worst := make([]float64, len(counts)), make([]int, len(counts))
	last := len(counts) - 1
	for customer := range problem.Instance.Distances.Customers() {
		nearest, seen := math.Inf(1), 0
		for k, count := range counts {
			// The last radius is the smallest: a customer within it raises none.
			for ; seen < count && nearest > radii[last]; seen++ {
				if d := problem.Instance.Distance(customer, plan[seen]); d < nearest {
					nearest = d
				}
			}
			if nearest > radii[k] {
				radii[k], worst[k] = nearest, customer
			}
		}
	}
	var e Evaluation
	for _, count := range problem.Schedule {
		k, _ := slices.BinarySearch(counts, count)
		e.Radii, e.Worst = append(e.Radii, radii[k]), append(e.Worst, worst[k])
	}
	return e, nil
}

func checkPlan(problem Problem, plan Plan) error {
	if err := problem.checkSchedule(); err != nil {
		return err
	}
	if want := problem.Schedule.Largest(); len(plan) != want {
		return fmt.Errorf("the plan has %d sites and must have %d", len(plan), want)
	}
	if err := problem.Instance.checkSites("the plan", plan); err != nil {
		return err
	}
	always := setOf(plan[:slices.Min(problem.Schedule)])
	for _, site := range problem.Instance.Existing {
		if !always[site] {
			return fmt.Errorf("the existing site %s is not open in every period", problem.Instance.SiteID(site))
		}
	}
	return nil
}

// Nearest returns the open site that is nearest to a customer, and its distance without the
// customer's weight. Of equally near sites it returns the first. If none can serve the
// customer, it returns -1 and +Inf.
func (in *Instance) Nearest(customer int, open []int) (site int, distance float64) {
	site, distance = -1, math.Inf(1)
	for _, candidate := range open {
		if d := in.Distances.At(customer, candidate); d < distance {
			site, distance = candidate, d
		}
	}
	return site, distance
}

// Unreachable returns the customers that no site can serve.
func (in *Instance) Unreachable() []int {
	var unreachable []int
	for customer := range in.Distances.Customers() {
		reached := false
		for site := 0; site < in.Distances.Sites() && !reached; site++ {
			reached = !math.IsInf(in.Distances.At(customer, site), 1)
		}
		if !reached {
			unreachable = append(unreachable, customer)
		}
	}
	return unreachable
}
