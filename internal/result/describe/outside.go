package describe

// This file describes the result of an outside solver, whose plan has been checked and whose bound is its own claim.

import (
	"fmt"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// StatusName returns a record's status, and says so if that rests on a claimed bound.
func StatusName(r *store.Result) string {
	if r.BoundIsClaimed && (r.Status == store.Optimal || r.Status == store.GapLimit) {
		return string(r.Status) + " (claimed)"
	}
	return string(r.Status)
}

// outsideStatus is statusSentence for an outside solver that was started.
func outsideStatus(o Outcome) string {
	r, status := o.Record, StatusName(o.Record)
	name, value, bound := objectiveTexts(o)
	plan := fmt.Sprintf("the solver's best plan has a %s of %s", name, value)
	switch {
	case o.Solved.Plan == nil:
		plan = "the solver was stopped before it reported a plan"
	case r.Value == nil:
		plan = fmt.Sprintf("no finite bound is known on the %s of the solver's best plan", name)
	case r.ValueIsUpperBound:
		plan = fmt.Sprintf("the solver's best plan has a %s of at most %s", name, value)
	case r.Status == store.Optimal && !r.BoundIsClaimed: // The value is 0.
		return fmt.Sprintf("%s: %s, and no plan can have less.", status, plan)
	}
	claim := fmt.Sprintf("no plan has a %s below %s", name, bound)
	switch {
	case !r.BoundIsClaimed:
		return fmt.Sprintf("%s: %s. There is no bound.", status, plan)
	case r.Status == store.Optimal:
		claim = "no plan has less"
	case r.Status == store.GapLimit:
		claim = fmt.Sprintf("no plan has less than %s (gap %s, within the limit of %s)", bound, measure.Percent(o.Solved.Gap()), gaplimit.Format(r.Limits.Gap))
	case r.Value != nil:
		claim = fmt.Sprintf("no plan has less than %s (gap %s)", bound, measure.Percent(o.Solved.Gap()))
	}
	return fmt.Sprintf("%s: %s. The solver claims that %s, which was not checked.", status, plan, claim)
}

// hasOwnOptima reports whether the periods were solved by themselves. For an outside solver they are only where
// the objective needs it.
func (o Outcome) hasOwnOptima() bool {
	return o.Record.Solver == nil || slices.ContainsFunc(o.Solved.Periods, func(p solver.Period) bool { return p.Own.Open != nil || p.Own.Bound > 0 })
}

// outsideSolver returns lines on the solver's definition and its log. They are empty for a built-in method.
func outsideSolver(o Outcome) string {
	s := o.Record.Solver
	if s == nil {
		return ""
	}
	var out strings.Builder
	for _, line := range [][2]string{{"Outside solver", text.CommandLine(s.Command)}, {"Image", s.Image}, {"Log", o.Record.Log}} {
		if line[1] != "" {
			fmt.Fprintf(&out, "%s: %s\n", line[0], text.Printable(line[1]))
		}
	}
	if o.Solved.Status != solver.Infeasible && o.hasOwnOptima() {
		out.WriteString("The periods' own optima were found by nestsolve, outside the solver's time.\n")
	}
	return out.String()
}
