package local

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/report"
)

const (
	// maxRows is the most solves that the final summary lists one by one.
	maxRows   = 40
	maxCauses = 20
)

// printSummary prints a study's outcomes, and where its table and report are.
func (s *study) printSummary(summary *report.Summary) {
	out := s.options.Output
	if len(s.jobs) <= maxRows {
		table, scales := newTable(out), measure.Shared{}
		for _, j := range s.jobs {
			scales.Add(j.scale)
		}
		fmt.Fprintln(table, solveHeader+"\tSTATUS\tVALUE\tGAP\tSECONDS")
		for _, j := range s.jobs {
			r := j.Summary
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%.2f\n", solveColumns(j.Solve), cmp.Or(r.Outcome, "Pending"),
				value(r, scales.Of(j.scale)), gap(r), r.Seconds)
		}
		_ = table.Flush() // What cannot be printed is still in the report.
		fmt.Fprintln(out)
	}
	summary.Print(out)
	s.printCauses(out, "Infeasible", func(r v1.Summary) bool { return r.Outcome == v1.Infeasible })
	s.printCauses(out, "Notes", func(r v1.Summary) bool { return r.Outcome.HasResult() && r.Outcome != v1.Infeasible && r.Message != "" })
	s.printCauses(out, "Failed", func(r v1.Summary) bool { return r.Outcome != "" && !r.Outcome.HasResult() })

	var solved, reused, failed, left int
	for _, j := range s.jobs {
		switch {
		case j.Summary.Outcome == "":
			left++
		case !j.Summary.Outcome.HasResult():
			failed++
		case j.Summary.Reused:
			reused++
		default:
			solved++
		}
	}
	fmt.Fprintf(out, "\n%s: %d run now, %d already stored, %d failed.\n", text.Count(len(s.jobs), "solve"), solved, reused, failed)
	if left > 0 {
		fmt.Fprintf(out, "Stopped with %d unfinished. Run the same command again to resume.\n", left)
	}
	fmt.Fprintf(out, "Table:  %s\nReport: %s\n", s.store.Locate("results.csv"), s.store.Locate("report.html"))
}

// printCauses prints the messages of the listed solves. It names each cause once, since one bad
// file fails all its solves.
func (s *study) printCauses(out io.Writer, title string, listed func(v1.Summary) bool) {
	var first []*job
	solves := map[string]int{}
	for _, j := range s.jobs {
		if r := j.Summary; listed(r) {
			if solves[r.Message]++; solves[r.Message] == 1 {
				first = append(first, j)
			}
		}
	}
	if len(first) > 0 {
		fmt.Fprintf(out, "\n%s:\n", title)
	}
	for _, j := range first[:min(len(first), maxCauses)] {
		which := describe(j.Solve)
		if others := solves[j.Summary.Message] - 1; others > 0 {
			which += fmt.Sprintf(" and %d more", others)
		}
		fmt.Fprintf(out, "  %s\n    %s\n", which, text.Printable(j.Summary.Message))
	}
	if len(first) > maxCauses {
		fmt.Fprintf(out, "  The table of results has %s.\n", text.Count(len(first)-maxCauses, "other cause"))
	}
}

const solveHeader = "INSTANCE\tFACILITIES\tOBJECTIVE\tMETHOD\tSEED"

func solveColumns(s v1.Solve) string {
	return fmt.Sprintf("%s\t%s\t%s\t%s\t%d", text.Printable(s.Instance.Name), s.Facilities, s.Objective, method(s), s.Seed)
}

func newTable(out io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(out, 0, 0, 2, ' ', 0) }

func describe(s v1.Solve) string {
	return fmt.Sprintf("%s %s %s %s seed %d", text.Printable(s.Instance.Name), s.Facilities, s.Objective, method(s), s.Seed)
}

func (w worker) describe() string {
	if w.team == nil {
		return describe(w.Solve)
	}
	return fmt.Sprintf("worker %d of %s", w.number, describe(w.Solve))
}

// method names a solve's method, with the settings that change what its time means.
func method(s v1.Solve) string {
	var settings []string
	if s.PodsPerSolve > 1 {
		settings = append(settings, fmt.Sprint("podsPerSolve ", s.PodsPerSolve))
	}
	if s.ContinueFromLimit {
		settings = append(settings, "continueFromLimit")
	}
	if gap, _ := gaplimit.Parse(s.Limits.Gap); gap > 0 { // The schema has refused any that cannot be read.
		settings = append(settings, "gap "+gaplimit.Format(gap))
	}
	if len(settings) == 0 {
		return string(s.Method)
	}
	return fmt.Sprintf("%s (%s)", s.Method, strings.Join(settings, ", "))
}

// value marks a relative regret that is only an upper bound, as kubectl get does.
func value(s v1.Summary, scale measure.Scale) string {
	switch {
	case s.Value == nil:
		return "-"
	case s.ValueIsUpperBound:
		return "<=" + scale.Text(*s.Value)
	}
	return scale.Text(*s.Value)
}

// gap marks one that rests on an outside solver's word, as kubectl get does.
func gap(s v1.Summary) string {
	switch {
	case s.Gap == nil:
		return "-"
	case s.BoundIsClaimed:
		return measure.Percent(*s.Gap) + " (claimed)"
	}
	return measure.Percent(*s.Gap)
}
