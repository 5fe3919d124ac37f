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
)

const summaryVersion = 1

// Summary holds the counts, the statistics by method and the warnings of a report. As JSON it is summary.json.
type Summary struct {
	SchemaVersion int    `json:"schemaVersion"`
	Title         string `json:"title"`
	// Disagreements describes each problem on which one solve's bound exceeds another's value.
	// One of the two is wrong.
	Disagreements []string `json:"disagreements"`
	// Warnings names the stored records that could not be read.
	Warnings []string `json:"warnings"`
	// Errata describes each result that may be wrong because of a known bug in an earlier release.
	Errata []string `json:"errata,omitempty"`
	// Counts and Methods are computed as those of a Campaign's status are.
	Counts  v1.Counts          `json:"counts"`
	Methods []v1.MethodSummary `json:"methods"`
	// Proofs counts the results that name a proof, and ProofsGivenUp those whose proof was asked for and given up.
	// A report checks no proof.
	Proofs        int `json:"proofs,omitempty"`
	ProofsGivenUp int `json:"proofsGivenUp,omitempty"`
	// Baseline is nil if none was given.
	Baseline *Comparison `json:"baseline,omitempty"`
	// Files lists the tables, plots and maps, by their paths from the report's folder.
	Files []string `json:"files"`
}

func (st *study) summary(title string) *Summary {
	entries := make([]campaign.Entry, len(st.solves))
	claims := make([]errata.Claim, len(st.solves))
	for k, s := range st.solves {
		entries[k], claims[k] = s.entry(), s.claim
	}
	summary := &Summary{
		SchemaVersion: summaryVersion, Title: title, Disagreements: []string{}, Warnings: append([]string{}, st.warnings...),
		Errata: errata.Review(claims),
	}
	summary.Counts, summary.Methods = campaign.Summarize(entries)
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

// Print writes the summary for a terminal: any alarm, the table by method, and the comparison.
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
	t := methodsTable(s.Methods)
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
	if s.Proofs > 0 {
		fmt.Fprintf(w, "\nResults with a proof, which \"nestsolve verify\" checks: %d of %d.\n", s.Proofs, s.Counts.Total)
	}
	if s.ProofsGivenUp > 0 {
		fmt.Fprintf(w, "\nWarning: proofs that were given up: %d. results.csv says why.\n", s.ProofsGivenUp)
	}
	if c := s.Baseline; c != nil {
		printList(w, "\n"+c.describe(), c.Contradictions)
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
