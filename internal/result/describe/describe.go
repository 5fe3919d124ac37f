// Package describe writes the result of a solve as text for a terminal.
package describe

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// maxSkipped is the most customers that are named as left out.
const maxSkipped = 20

// Outcome is a problem and its result.
type Outcome struct {
	Problem pcenter.Problem
	// Solved is the result in the solver's form, and Record the same result in the stored form.
	Solved *solver.Result
	Record *store.Result
}

func (o Outcome) scale() measure.Scale { return measure.OfSolve(o.Problem.Instance, o.Solved) }

// Result returns the full description: the instance, the status, a table of the periods and the cost of nesting.
func Result(o Outcome) string {
	var out strings.Builder
	in := o.Problem.Instance
	fmt.Fprintf(&out, "%s: %s, %s", text.Printable(in.Name),
		text.Count(in.Distances.Customers(), "customer"), text.Count(in.Distances.Sites(), "candidate site"))
	if len(in.Existing) > 0 {
		fmt.Fprintf(&out, ", %d of them existing", len(in.Existing))
	}
	if skipped := o.Record.Instance.Skipped; len(skipped) > 0 {
		fmt.Fprintf(&out, "\n%s", wrap(Skipped(skipped)))
	}
	fmt.Fprintf(&out, "\n%s\n", wrap(Status(o)))
	if o.Solved.Plan != nil {
		fmt.Fprintf(&out, "\n%s\n%s\n", periodTable(o), wrap(legend(o)))
		if cost := nestingCost(o); cost != "" {
			fmt.Fprintf(&out, "\n%s\n", wrap(cost))
		}
	}
	fmt.Fprintf(&out, "\nMethod %s, seed %d, %.2f s.\n", o.Record.Method, o.Record.Seed, o.Record.Seconds)
	out.WriteString(outsideSolver(o))
	if spent := effort.Describe(o.Record); spent != "" {
		fmt.Fprintln(&out, wrap(spent))
	}
	if o.Record.Proof != nil {
		fmt.Fprintln(&out, Proof(o.Record.Proof))
	}
	return out.String()
}

// Proof says where a result's proof is, or why it has none.
func Proof(p *store.Proof) string {
	if !p.Written() {
		return fmt.Sprintf("Proof: none, since %s.", text.Printable(p.Message))
	}
	return fmt.Sprintf("Proof: %s (%s). \"nestsolve verify\" checks it, given the result as JSON.",
		text.Printable(cmp.Or(p.Key, p.File)), text.Count(int(p.Bytes), "byte"))
}

// Status says how the solve ended, and what is proven.
func Status(o Outcome) string {
	if r := o.Solved; r.Message != "" && r.Status != solver.Infeasible {
		return fmt.Sprintf("%s Note: %s.", statusSentence(o), text.Printable(r.Message))
	}
	return statusSentence(o)
}

func statusSentence(o Outcome) string {
	r := o.Solved
	name, value, bound := objectiveTexts(o)
	switch {
	case r.Status == solver.Infeasible:
		return fmt.Sprintf("%s: %s.", r.Status, text.Printable(r.Message))
	case o.Record.Solver != nil:
		return outsideStatus(o)
	case r.Status == solver.Optimal:
		return fmt.Sprintf("%s: the %s is %s, and it is proven that no plan has less.", r.Status, name, value)
	case r.Plan == nil:
		return fmt.Sprintf("%s: stopped before a plan was found. No plan has a %s below %s.", r.Status, name, bound)
	case math.IsInf(r.Value, 1):
		return fmt.Sprintf("%s: this is the best plan so far. No finite bound on its %s is known.", r.Status, name)
	}
	if r.ValueIsUpperBound {
		value = "at most " + value
	}
	if r.Status == solver.GapLimit {
		return fmt.Sprintf("%s: this plan is proven to be within the gap of %s. Its %s is %s, and no plan has less than %s (gap %s).",
			r.Status, gaplimit.Format(o.Record.Limits.Gap), name, value, bound, measure.Percent(r.Gap()))
	}
	return fmt.Sprintf("%s: this is the best plan so far, and is not proven optimal. Its %s is %s, and no plan has less than %s (gap %s).",
		r.Status, name, value, bound, measure.Percent(r.Gap()))
}

// objectiveTexts returns the name of what was minimised, and the value and the bound as text.
func objectiveTexts(o Outcome) (name, value, bound string) {
	r := o.Solved
	value, bound = o.scale().For(r.Objective).Texts(r.Value, r.Bound)
	switch r.Objective {
	case pcenter.SumAbsoluteRegret, "":
		if len(r.Periods) == 1 {
			return "radius", value, bound
		}
		return "sum of the radii", value, bound
	case pcenter.MaxRelativeRegret:
		// Two percentages that round alike would hide the gap.
		if a, b := measure.Percent(r.Value), measure.Percent(r.Bound); a != b || r.Value == r.Bound {
			value, bound = value+" ("+a+")", bound+" ("+b+")"
		}
		return "largest relative regret", value, bound
	}
	return "value", value, bound
}

// Skipped names the customers that were left out.
func Skipped(ids []string) string {
	list := text.Printable(strings.Join(ids[:min(len(ids), maxSkipped)], ", "))
	if len(ids) > maxSkipped {
		list += fmt.Sprintf(", and %d more. With -o json, instance.skipped lists them all", len(ids)-maxSkipped)
	}
	return fmt.Sprintf("Left out: %s that no site reaches: %s.", text.Count(len(ids), "more customer"), list)
}

// Record returns the figures of a stored result as they are, for one that cannot be evaluated on its instance.
func Record(r *store.Result) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, as %s read it: %s, %s\nStored as %s, with the value %.12g. It no longer matches the instance.\n",
		text.Printable(r.Instance.Name), text.Printable(r.Versions["nestsolve"]), text.Count(r.Instance.Customers, "customer"), text.Count(r.Instance.Sites, "candidate site"),
		StatusName(r), restore.OrInfinity(r.Value))
	for h, period := range r.Periods {
		if len(period.Open) > 0 {
			fmt.Fprintf(&out, "Period %d: radius %.12g, open %s\n", h+1, restore.OrInfinity(period.Radius), text.Printable(strings.Join(period.Open, ", ")))
		}
	}
	return out.String()
}
