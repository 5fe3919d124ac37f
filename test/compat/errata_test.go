package compat

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

// v0.1.0 calls a plan of value 9 Optimal for this problem, whose optimum is 2.
func TestWrongOptimalOfTheFirstRelease(t *testing.T) {
	s, release := shell.New(t), testenv.Released(t, "v0.1.0")
	schedule := "1,2"
	for count := 10; count <= 100; count++ {
		schedule += "," + strconv.Itoa(count)
	}
	s.Write("many-periods.csv", s.Output("gzip", "-dc", filepath.Join(testenv.Root(t), "solver/testdata/many-periods.csv.gz")))
	s.Write("study.yaml", `apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: study}
spec:
  instances: [{matrix: {uri: many-periods.csv}, facilities: ["`+schedule+`"]}]
  objectives: [max-relative-regret]
`)
	s.Run(0, release.Binary, "run", "study.yaml")
	wrong := s.Find("out/results/*/*")[0]
	const doubt = "this status is not to be trusted. The optimum is at least 2. Solve it again."
	wantText(t, s.Nestsolve(0, "verify", wrong), "value (9)", doubt)
	wantText(t, s.Nestsolve(0, "show", wrong), doubt)
	wantText(t, s.Nestsolve(0, "verify", "out"), filepath.Base(wrong), doubt)
	wantText(t, s.Nestsolve(0, "report", "out"), filepath.Base(wrong), doubt)
	wantText(t, s.Read("out/report.html"), doubt)
	wantText(t, s.Read("out/summary.json"), doubt)

	wantNoWarning := func(text string) {
		t.Helper()
		if lower := strings.ToLower(text); strings.Contains(lower, "warning") || strings.Contains(lower, "alarm") {
			t.Errorf("the store holds only correct results, and the output is:\n%s", text)
		}
	}
	wantNoWarning(s.Nestsolve(0, "run", "study.yaml"))
	refuted := []string{filepath.Base(wrong) + ": this Optimal of v0.1.0 is wrong", "has a plan of value 2. Delete the wrong result."}
	wantText(t, s.Nestsolve(1, "verify", "out"), refuted...)
	wantText(t, s.Nestsolve(0, "report", "out"), append(refuted, "ALARM")...)

	s.Run(0, "rm", wrong)
	wantNoWarning(s.Nestsolve(0, "verify", "out") + s.Nestsolve(0, "report", "out"))
}
