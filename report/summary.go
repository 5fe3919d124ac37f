package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/errata"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

const summaryVersion = 1

// Summary holds the counts, the statistics by method and the warnings of a report. As JSON it is summary.json.
type Summary struct {
	SchemaVersion int    `json:"schemaVersion"`
	Title         string `json:"title"`
	// Disagreements describes each problem on which one solve's bound exceeds another's value, once for
	// the built-in methods and once for each outside solver.
	// One of the two is wrong.
	Disagreements []string `json:"disagreements"`
	// Warnings names the stored records that could not be read.
	Warnings []string `json:"warnings"`
	// Errata describes each result that may be wrong because of a known bug in an earlier release.
	Errata []string `json:"errata,omitempty"`
	// Counts and Methods are computed as those of a Campaign's status are. But runs with several workers, continued
	// ones and those with a gap limit have entries of their own in Methods, under names such as "cover, 16 workers".
	Counts  v1.Counts          `json:"counts"`
	Methods []v1.MethodSummary `json:"methods"`
	// Series and TimeNote are empty unless there are such runs. Series then describes each entry of Methods,
	// in the same order, and TimeNote says what their times mean.
	Series   []Series `json:"series,omitempty"`
	TimeNote string   `json:"timeNote,omitempty"`
	// Plans, ClaimedOptimal and SolverNote are empty unless there is an outside solver. Plans then compares the
	// plans of each entry of Methods with the best ones, in the same order. ClaimedOptimal is the part of
	// Counts.Optimal that rests on a claimed bound, and SolverNote says how to read such a solver's figures.
	Plans          []PlanSummary `json:"plans,omitempty"`
	ClaimedOptimal int           `json:"claimedOptimal,omitempty"`
	SolverNote     string        `json:"solverNote,omitempty"`
	// Proofs counts the results that name a proof, and ProofsGivenUp those whose proof was asked for and given up.
	// A report checks no proof.
	Proofs        int `json:"proofs,omitempty"`
	ProofsGivenUp int `json:"proofsGivenUp,omitempty"`
	// Baseline is nil if none was given.
	Baseline *Comparison `json:"baseline,omitempty"`
	// Files lists the tables, plots and maps, by their paths from the report's folder.
	Files []string `json:"files"`
}

// Series says how the solves of one entry of [Summary.Methods] were run.
type Series struct {
	// Method is the method's own name.
	Method string `json:"method"`
	// Workers is the number that each solve asked for.
	Workers int `json:"workers"`
	// Continued says that the solves went on from ones that had ended, or were asked to.
	Continued bool `json:"continued"`
	// CPUSeconds is the total processor time of the solves that have a stored result.
	CPUSeconds float64 `json:"cpuSeconds"`
	// GapLimit is the solves' gap limit as a fraction, or 0 for none.
	GapLimit float64 `json:"gapLimit,omitempty"`
	// Solver is the definition of an outside solver.
	Solver *v1.Solver `json:"solver,omitempty"`
}

// summarizeSeries returns the statistics of each objective and series, and how its solves were run.
func (st *study) summarizeSeries() (methods []v1.MethodSummary, described []Series) {
	for _, objective := range st.objectives() {
		for _, one := range st.seriesOf(objective) {
			var entries []campaign.Entry
			description := Series{Method: one.method, Workers: max(one.Workers, 1), Continued: one.Continued, GapLimit: one.gapLimit}
			for _, s := range st.solves {
				if s.Objective != objective || s.series != one {
					continue
				}
				entries, description.Solver = append(entries, s.entry()), s.Solver
				if cpu := s.cpuSeconds(); cpu != nil {
					description.CPUSeconds += *cpu
				}
			}
			_, statistics := campaign.Summarize(entries)
			methods, described = append(methods, statistics...), append(described, description)
		}
	}
	return methods, described
}

func (st *study) summary(title string) *Summary {
	entries := make([]campaign.Entry, len(st.solves))
	claims := make([]errata.Claim, len(st.solves))
	for k, s := range st.solves {
		entries[k], claims[k] = s.entry(), s.claim
	}
	summary := &Summary{
		SchemaVersion: summaryVersion, Title: title, Disagreements: []string{}, Warnings: append([]string{}, st.warnings...),
		Errata: errata.Review(claims), TimeNote: st.timeNote(),
		Plans: st.summarizePlans(), ClaimedOptimal: st.countClaimed(store.Optimal), SolverNote: solverNote(st.solves),
	}
	summary.Counts, _ = campaign.Summarize(entries)
	if summary.Methods, summary.Series = st.summarizeSeries(); summary.TimeNote == "" {
		summary.Series = nil
	}
	for _, s := range st.solves {
		if s.Proof.Written() {
			summary.Proofs++
		} else if s.Proof != nil {
			summary.ProofsGivenUp++
		}
	}
	for _, d := range campaign.Disagreements(entries) {
		summary.Disagreements = append(summary.Disagreements, d.String())
	}
	return summary
}

// Print writes the summary for a terminal: any alarm, the tables by method, and the comparison.
func (s *Summary) Print(w io.Writer) {
	if len(s.Disagreements) > 0 {
		printList(w, "ALARM: solves disagree, so at least one result is wrong.", s.Disagreements)
		fmt.Fprintln(w)
	}
	if len(s.Errata) > 0 {
		printList(w, "Warning: some results of an earlier release are not to be trusted.", s.Errata)
		fmt.Fprintln(w)
	}
	if len(s.Warnings) > 0 {
		printList(w, "Warning: "+text.Count(len(s.Warnings), "stored record")+" could not be read.", s.Warnings)
		fmt.Fprintln(w)
	}
	printTable(w, s.methodsTable())
	printNote(w, s.SolverNote)
	printNote(w, s.TimeNote)
	if len(s.Plans) > 0 {
		fmt.Fprintln(w)
		printTable(w, s.plansTable())
		printNote(w, excessNote)
	}
	if s.Proofs > 0 {
		fmt.Fprintf(w, "\nResults with a proof, which \"nestsolve verify\" checks: %d of %d.\n", s.Proofs, s.Counts.Total)
	}
	if s.ProofsGivenUp > 0 {
		fmt.Fprintf(w, "\nWarning: proofs that were given up: %d. results.csv says why.\n", s.ProofsGivenUp)
	}
	if c := s.Baseline; c != nil {
		printList(w, "\n"+c.describe(), c.Contradictions)
		if s.TimeNote != "" {
			fmt.Fprintln(w, "These counts are over all of the runs above. tables/baseline.md says which one gave each result.")
		}
	}
}

func (c *Comparison) describe() string {
	text := fmt.Sprintf("Against %s: %d matched, %d improved, %d newly closed, %d contradicted",
		table.XMLSafe(c.Name), c.Matched, c.Improved, c.NewlyClosed, c.Contradicted)
	if c.Behind > 0 {
		text += fmt.Sprintf(", %d behind", c.Behind)
	}
	if c.NotRun > 0 {
		text += fmt.Sprintf(", %d not run", c.NotRun)
	}
	return text + "."
}

func printTable(w io.Writer, t table.Table) {
	t = t.Shown()
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	var cells []string
	for _, column := range t.Columns {
		cells = append(cells, column.Heading)
	}
	fmt.Fprintln(columns, strings.Join(cells, "\t"))
	for _, row := range t.Rows {
		for c, cell := range row {
			cells[c] = table.XMLSafe(cmp.Or(cell.Text, "-"))
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	_ = columns.Flush() // A message that cannot be printed cannot be reported either.
}

// printNote writes each sentence of a note, which may be empty, on a line of its own.
func printNote(w io.Writer, note string) {
	if note != "" {
		fmt.Fprintf(w, "\n%s\n", strings.ReplaceAll(note, ". ", ".\n"))
	}
}

func printList(w io.Writer, heading string, items []string) {
	const most = 10
	fmt.Fprintln(w, heading)
	for _, item := range items[:min(len(items), most)] {
		fmt.Fprintln(w, " ", table.XMLSafe(item))
	}
	if len(items) > most {
		fmt.Fprintf(w, "  and %d more, which summary.json lists\n", len(items)-most)
	}
}
