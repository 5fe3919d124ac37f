package outside

// The evaluation of a solver's plans. A solver may print thousands, so a plan that is no better than the best should
// take no time that grows with the instance.

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
)

// maxWorst is how many customers a plan is tried on first.
const maxWorst = 256

type evaluator struct {
	problem pcenter.Problem
	// byID lists the sites in the order of their ids, once one has been looked up.
	byID []int32
	// worst holds the customers that were farthest in the latest plans.
	worst []int
}

// plan reads the ids of each period's open sites.
func (e *evaluator) plan(ids [][]string) (pcenter.Plan, error) {
	open := make([][]int, len(ids))
	for h := range ids {
		for _, id := range ids[h] {
			site, found := e.findSite(id)
			if !found {
				return nil, fmt.Errorf("no site has the id %q", id)
			}
			open[h] = append(open[h], site)
		}
	}
	return pcenter.NewPlan(e.problem, open)
}

func (e *evaluator) findSite(id string) (site int, found bool) {
	in := e.problem.Instance
	if in.SiteIDs == nil {
		number, err := strconv.Atoi(id)
		return number - 1, err == nil && number >= 1 && number <= in.Distances.Sites() && in.SiteID(number-1) == id
	}
	if e.byID == nil {
		e.byID = make([]int32, len(in.SiteIDs))
		for k := range e.byID {
			e.byID[k] = int32(k)
		}
		slices.SortFunc(e.byID, func(a, b int32) int { return strings.Compare(in.SiteIDs[a], in.SiteIDs[b]) })
	}
	k, found := slices.BinarySearchFunc(e.byID, id, func(site int32, id string) int { return strings.Compare(in.SiteIDs[site], id) })
	if !found {
		return 0, false
	}
	return int(e.byID[k]), true
}

// evaluate checks a plan, and measures it on all customers.
func (e *evaluator) evaluate(ctx context.Context, plan pcenter.Plan) (pcenter.Evaluation, error) {
	evaluation, err := pcenter.EvaluateContext(ctx, e.problem, plan)
	for _, customer := range evaluation.Worst {
		if !slices.Contains(e.worst, customer) {
			e.worst = append(e.worst[max(0, len(e.worst)+1-maxWorst):], customer)
		}
	}
	return evaluation, err
}

// leastRadii checks a plan as evaluate does, and returns lower bounds on its radii: those over the worst customers alone.
func (e *evaluator) leastRadii(ctx context.Context, plan pcenter.Plan) ([]float64, error) {
	problem, in := e.problem, e.problem.Instance
	problem.Instance = &pcenter.Instance{Distances: someCustomers{in, e.worst}, SiteIDs: in.SiteIDs, Existing: in.Existing}
	evaluation, err := pcenter.EvaluateContext(ctx, problem, plan)
	return evaluation.Radii, err
}

// someCustomers gives the weighted distances of some of an instance's customers.
type someCustomers struct {
	of        *pcenter.Instance
	customers []int
}

func (s someCustomers) Customers() int         { return len(s.customers) }
func (s someCustomers) Sites() int             { return s.of.Distances.Sites() }
func (s someCustomers) At(k, site int) float64 { return s.of.Distance(s.customers[k], site) }
