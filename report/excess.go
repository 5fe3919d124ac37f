package report

// This file compares each plan with the best plan of its problem in the report. A heuristic gives no bound, so its
// gap is always 100%, and this is what tells it from another. Only a report with an outside solver has the comparison.

import (
	"math"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

const excessNote = "A plan's excess is how far its value is above that of the best plan of its problem in this report. " +
	"It is a share of that value for the sum, and the difference for the relative regret."

// PlanSummary compares the plans of one entry of [Summary.Methods] with the best plans of their problems.
type PlanSummary struct {
	Method    v1.Method    `json:"method"`
	Objective v1.Objective `json:"objective"`
	// Feasible counts the solves that ended with a plan and no proof.
	Feasible int `json:"feasible"`
	// Compared counts the plans that have an excess, and Best those whose excess is 0.
	Compared int `json:"compared"`
	Best     int `json:"best"`
	// MeanExcess and MaxExcess are fractions. They are nil if no plan was compared.
	MeanExcess *float64 `json:"meanExcess,omitempty"`
	MaxExcess  *float64 `json:"maxExcess,omitempty"`
}

// compareWithBest sets each solve's excess, and finds the claims that the best plan refutes.
func (st *study) compareWithBest() {
	if !st.hasOutsideSolver() {
		return
	}
	for _, p := range st.problems {
		best := p.best()
		if best == nil {
			continue
		}
		// Without its bound, so that a disagreement can only be the other solve's.
		plan := campaign.Entry{Summary: v1.Summary{Outcome: v1.Feasible, Problem: best.Problem, Value: best.Value}}
		for _, s := range p {
			s.refuted = s.BoundIsClaimed && len(campaign.Disagreements([]campaign.Entry{plan, s.entry()})) > 0
			if s.Status.Finished() && s.Value != nil && !s.ValueIsUpperBound {
				s.excess = excessOver(best.value(), s.value(), s.Objective)
			}
		}
	}
}

// excessOver is nil where the excess is infinite.
func excessOver(best, value float64, objective pcenter.Objective) *float64 {
	const rounding = 1e-13 // Two plans with the same value may have it from different radii.
	var excess float64
	switch objective {
	case pcenter.MaxRelativeRegret: // It is a fraction already, and the best is often 0.
		excess = value - best
	case pcenter.SumAbsoluteRegret, "":
		excess = pcenter.RelativeRegret(value, best)
	default:
		return nil
	}
	switch {
	case !(excess < maxPlotted):
		return nil
	case excess < rounding:
		excess = 0
	}
	return &excess
}

// summarizePlans returns an entry for each objective and series, or none without an outside solver.
func (st *study) summarizePlans() (all []PlanSummary) {
	if !st.hasOutsideSolver() {
		return nil
	}
	for _, objective := range st.objectives() {
		for _, one := range st.seriesOf(objective) {
			all = append(all, st.summarizePlansOf(objective, one))
		}
	}
	return all
}

func (st *study) summarizePlansOf(objective pcenter.Objective, one series) PlanSummary {
	summary := PlanSummary{Method: v1.Method(one.name()), Objective: v1.Objective(objective)}
	var total, largest float64
	for _, s := range st.solves {
		if s.Objective != objective || s.series != one {
			continue
		}
		if s.Status == store.Feasible {
			summary.Feasible++
		}
		if s.excess != nil {
			summary.Compared++
			total, largest = total+*s.excess, max(largest, *s.excess)
			if *s.excess == 0 {
				summary.Best++
			}
		}
	}
	if summary.Compared > 0 {
		summary.MeanExcess, summary.MaxExcess = new(total/float64(summary.Compared)), &largest
	}
	return summary
}

// plansTable has a row for each objective and series.
func (s *Summary) plansTable() table.Table {
	t := table.Table{
		Name: "plans", Caption: withNote("The plans of each method, and how many of them equal the best.", excessNote), Wide: true,
		Columns: []table.Column{
			{Key: "objective", Heading: "Objective"}, {Key: "method", Heading: "Method"},
			{Key: "compared", Heading: "Plans", Numeric: true}, {Key: "best", Heading: "Best", Numeric: true},
			{Key: "mean_excess", Heading: "Mean excess [%]", Numeric: true}, {Key: "max_excess", Heading: "Largest excess [%]", Numeric: true},
		},
	}
	for _, p := range s.Plans {
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(string(p.Objective)), table.Text(string(p.Method)), integer(p.Compared), integer(p.Best),
			table.Rounded(p.MeanExcess, table.Percent), table.Rounded(p.MaxExcess, table.Percent),
		})
	}
	return t
}

// excessSample returns the excesses of a series in percent, with +Inf for an ended solve that has none.
// It leaves out the problems that have no plan.
func excessSample(groups []solveGroup, m int) (excesses []float64) {
	for _, group := range groups {
		switch s := group[m]; {
		case s == nil || !s.ended() || s.Status == store.Infeasible:
		case s.excess == nil:
			excesses = append(excesses, math.Inf(1))
		default:
			excesses = append(excesses, 100**s.excess)
		}
	}
	return excesses
}
