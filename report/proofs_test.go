package report

import (
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/store"
)

func TestReportSaysWhichResultsHaveAProof(t *testing.T) {
	ts := newTestStore(t)
	for k, proof := range []*store.Proof{{Version: 1, Bytes: 77, SHA256: "ab", Key: "results/a/a.proof"}, {Message: "it grew too large"}, nil} {
		r := solved(t, towns(t, string(rune('a'+k)), 10, int64(k)), sum, 1, 2)
		r.Proof = proof
		ts.add(r)
	}
	var printed strings.Builder
	ts.report(Options{}).Print(&printed)
	wantText(t, printed.String(), "checks: 1 of 3.", "given up: 1.")
	wantText(t, ts.file("summary.json"), `"proofs": 1,`, `"proofsGivenUp": 1,`)
	wantText(t, ts.file("results.csv"), ",result,proof,proof_bytes,proof_message,bound_is_claimed\n", ".json,results/a/a.proof,77,,false\n", ".json,,,it grew too large,false\n", ".json,,,,false\n")

	b := openPage(t, ts.file("report.html"))
	wantText(t, b.text("#outcomes"), "1 with a proof", "1 with the proof given up")
	if cells := b.each("#solves-table td.proof", "e.textContent"); !slices.Equal(cells, []string{"yes", "given up", ""}) {
		t.Errorf("the column of proofs holds %q", cells)
	}
	for row, want := range map[string]string{"1": "results/a/a.proof", "2": "it grew too large"} {
		b.click("#solves-table tbody tr:nth-child(" + row + ") td")
		wantText(t, b.text("#proof"), want)
	}
}
