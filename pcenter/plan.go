package pcenter

import (
	"cmp"
	"fmt"
	"slices"
)

// Plan lists site numbers so that a period with p facilities has the first p of them open.
// Under a rising schedule that is the order of opening; under a falling one, sites close
// from the end of the list. Its length is the schedule's largest count.
type Plan []int

// NewPlan returns the plan in which open[h] are the open sites of period h. It refuses
// sets that have the wrong size or are not nested.
func NewPlan(problem Problem, open [][]int) (Plan, error) {
	schedule := problem.Schedule
	if len(open) != len(schedule) {
		return nil, fmt.Errorf("the plan has %d periods and the schedule %d", len(open), len(schedule))
	}
	periods := make([]int, len(schedule))
	for h := range periods {
		periods[h] = h
	}
	slices.SortStableFunc(periods, func(a, b int) int { return cmp.Compare(schedule[a], schedule[b]) })

	var plan Plan
	for k, h := range periods {
		if err := problem.Instance.checkSites(fmt.Sprintf("period %d", h+1), open[h]); err != nil {
			return nil, err
		}
		if len(open[h]) != schedule[h] {
			return nil, fmt.Errorf("period %d has %d open sites and must have %d", h+1, len(open[h]), schedule[h])
		}
		added := setOf(open[h])
		for _, site := range plan {
			if !added[site] {
				return nil, fmt.Errorf("the plan is not nested: site %s is open in period %d and not in period %d",
					problem.Instance.SiteID(site), periods[k-1]+1, h+1)
			}
			delete(added, site)
		}
		for _, site := range open[h] {
			if added[site] {
				plan = append(plan, site)
			}
		}
	}
	return plan, nil
}

func setOf(sites []int) map[int]bool {
	set := make(map[int]bool, len(sites))
	for _, site := range sites {
		set[site] = true
	}
	return set
}
