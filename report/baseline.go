package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/report/internal/baseline"
	"nestsolve.dev/nestsolve/report/internal/table"
)

const maxBaselineBytes = 256 << 20

// Baseline holds published results, to compare a report's results with.
type Baseline struct {
	name     string
	problems []baseline.Published
}

// ReadBaseline reads a CSV file with a row for each problem and method, and the columns
// instance, facilities, objective, solved and best. A column seconds is used too, if there is one.
// A value counts as exact to its printed digits.
func ReadBaseline(path string) (*Baseline, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxBaselineBytes {
		return nil, fmt.Errorf("%s has %d bytes, and a baseline may have %d", path, info.Size(), maxBaselineBytes)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the baseline: %w", err)
	}
	problems, err := baseline.Read(path, data)
	if err != nil {
		return nil, err
	}
	return &Baseline{name: filepath.Base(path), problems: problems}, nil
}

// Comparison counts the problems of a baseline by how the report's solves compare with it.
type Comparison struct {
	// Name is the name of the baseline's file.
	Name string `json:"name"`
	// Matched problems have the published value, to its printed digits.
	Matched int `json:"matched"`
	// Improved problems were open, and now have a better plan and still no proof.
	Improved int `json:"improved"`
	// NewlyClosed problems were open, and are now proven.
	NewlyClosed int `json:"newlyClosed"`
	// Contradicted problems have a plan below a published optimum, or a bound above a published plan.
	Contradicted int `json:"contradicted"`
	// Behind problems have a worse plan than the published one, or none.
	Behind int `json:"behind"`
	// NotRun problems have no solve that has ended.
	NotRun int `json:"notRun"`
	// Contradictions describes each contradicted problem.
	Contradictions []string `json:"contradictions,omitempty"`
}

func (c *Comparison) counter(verdict baseline.Verdict) *int {
	return map[baseline.Verdict]*int{
		baseline.Matched: &c.Matched, baseline.Improved: &c.Improved, baseline.NewlyClosed: &c.NewlyClosed,
		baseline.Contradicted: &c.Contradicted, baseline.Behind: &c.Behind, baseline.NotRun: &c.NotRun,
	}[verdict]
}

// verdicts is the order in which a comparison's table lists its rows: the differences first.
var verdicts = []baseline.Verdict{
	baseline.Contradicted, baseline.NewlyClosed, baseline.Improved, baseline.Behind, baseline.Matched, baseline.NotRun,
}

// compare returns the counts of the verdicts on the baseline's problems, and a table with a row for each.
func (st *study) compare(b *Baseline) (*Comparison, table.Table) {
	ours := map[string][]problem{}
	for _, p := range st.problems {
		if slices.ContainsFunc(p, (*solve).ended) {
			name := strings.ToLower(p[0].Instance.Name)
			ours[name] = append(ours[name], p)
		}
	}
	comparison := &Comparison{Name: b.name}
	note := st.timeNote()
	if st.hasOutsideSolver() {
		note = withNote(note, claimsUnusedNote)
	}
	rows := map[baseline.Verdict][][]table.Cell{}
	for _, published := range b.problems {
		// There may be several, since different instances may share a name.
		problems := slices.DeleteFunc(slices.Clone(ours[strings.ToLower(published.Instance)]), func(p problem) bool {
			return p[0].Objective != published.Objective || !scheduleMatches(p[0].Facilities, published.Facilities)
		})
		if len(problems) == 0 {
			problems = []problem{nil}
		}
		for _, p := range problems {
			verdict, row := judge(published, p)
			if note != "" {
				row = append(row, sourceCells(p)...)
			}
			*comparison.counter(verdict)++
			rows[verdict] = append(rows[verdict], row)
			if verdict == baseline.Contradicted {
				comparison.Contradictions = append(comparison.Contradictions, fmt.Sprintf("%s with %s facilities, %s: published %s, here %s",
					published.Instance, published.Facilities, published.Objective, published.Printed, describeResults(p)))
			}
		}
	}
	t := table.Table{
		Name: "baseline",
		Caption: fmt.Sprintf("Results compared with those of %s. Times are those of the fastest proof, and the published ones are from other hardware.",
			b.name),
		Columns: []table.Column{
			{Key: "instance", Heading: "Instance"}, {Key: "verdict", Heading: "Verdict"},
			{Key: "facilities", Heading: "Facilities"}, {Key: "objective", Heading: "Objective"},
			{Key: "published", Heading: "Published", Numeric: true}, {Key: "published_status", Heading: "Claim"},
			{Key: "published_seconds", Heading: "Their t[s]", Numeric: true},
			{Key: "value", Heading: "Value", Numeric: true}, {Key: "bound", Heading: "Bound", Numeric: true},
			{Key: "seconds", Heading: "t[s]", Numeric: true},
		},
	}
	if note != "" {
		t.Caption = withNote(t.Caption, note)
		t.Columns = append(t.Columns, table.Column{Key: "cpu_seconds", Heading: "CPU[s]", Numeric: true}, table.Column{Key: "series", Heading: "Run"})
	}
	for _, verdict := range verdicts {
		t.Rows = append(t.Rows, rows[verdict]...)
	}
	return comparison, t
}

// judge returns the verdict on a problem and its table row. p is nil if the problem was not run.
func judge(published baseline.Published, p problem) (baseline.Verdict, []table.Cell) {
	verdict, here := baseline.NotRun, make([]table.Cell, 3)
	if best := p.best(); best != nil {
		bound, fastest := p.bound(), solveGroup(p).fastest((*solve).proven)
		verdict, here[0] = published.Judge(best.value(), bound, !math.IsInf(fastest, 1)), valueCell(best)
		if !math.IsInf(bound, 1) {
			here[1] = table.Rounded(&bound, rounding(published.Objective))
		}
		if !math.IsInf(fastest, 1) {
			here[2] = table.Rounded(&fastest, table.Seconds)
		}
	} else if p != nil {
		verdict = baseline.Behind
	}
	claim := "open"
	if published.Proven {
		claim = "optimal"
	}
	return verdict, append([]table.Cell{
		table.Text(published.Instance), {Text: string(verdict), Bold: verdict == baseline.Contradicted},
		table.Text(published.Facilities), table.Text(string(published.Objective)),
		table.Text(published.Printed), table.Text(claim), table.Rounded(published.Seconds, table.Seconds),
	}, here...)
}

// sourceCells returns the CPU time and the series of a problem's fastest proof, or else of its best plan.
func sourceCells(p problem) []table.Cell {
	source, fastest := p.best(), solveGroup(p).fastest((*solve).proven)
	if k := slices.IndexFunc(p, func(s *solve) bool { return s.proven() && s.Seconds == fastest }); k >= 0 {
		source = p[k]
	}
	if source == nil {
		return make([]table.Cell, 2)
	}
	return []table.Cell{table.Rounded(source.cpuSeconds(), table.Seconds), table.Text(source.series.name())}
}

func describeResults(p problem) string {
	switch value, bound := p.best().value(), p.bound(); {
	case math.IsInf(bound, 1):
		return "infeasible"
	case math.IsInf(value, 1):
		return "at least " + table.Number(bound)
	case value == bound:
		return table.Number(value) + " (proven optimal)"
	default:
		return fmt.Sprintf("between %s and %s", table.Number(bound), table.Number(value))
	}
}
