//go:build veripb

package veripb

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// One more site at the first level gives the formula of a schedule that is one higher. A plan for that schedule
// satisfies it if it meets the levels.
func TestSatisfiableFormulaIsRejected(t *testing.T) {
	t.Parallel()
	problem := hardProblem(t)
	higher := pcenter.Problem{Instance: problem.Instance}
	for _, count := range problem.Schedule {
		higher.Schedule = append(higher.Schedule, count+1)
	}
	result, err := solver.Solve(t.Context(), higher, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	proof, spoilt := prove(t, problem), 0
	nogoods := nogoodsOf(t, proof)
	for k, stem := range export(t, proof, problem) {
		if meets(result, nogoods[k].Model) {
			capacity := problem.Schedule[nogoods[k].Model[0].Stage]
			write(t, stem+".opb", strings.Replace(read(t, stem+".opb"), fmt.Sprintf(">= -%d ;", capacity), fmt.Sprintf(">= -%d ;", capacity+1), 1))
			wantRejected(t, stem)
			spoilt++
		}
	}
	if spoilt == 0 {
		t.Error("the plan satisfies no formula: the test needs another problem")
	}
}

// meets reports whether a result, whose periods are the stages, has a radius below that of each level.
func meets(result *solver.Result, model format.Model) bool {
	for _, level := range model {
		if result.Periods[level.Stage].Radius >= level.Radius {
			return false
		}
	}
	return true
}

// The test spoils the longest leaf, since unit propagation may find the contradiction of a short one without its multipliers.
func TestSpoiltMultiplierIsRejected(t *testing.T) {
	t.Parallel()
	problem := hardProblem(t)
	leaf := regexp.MustCompile(`(?m)^pol \d+ \d+ \*.*;\nrup >= 1;$`)
	var stem, longest string
	for _, candidate := range export(t, prove(t, problem), problem) {
		for _, lines := range leaf.FindAllString(read(t, candidate+".pbp"), -1) {
			if len(lines) > len(longest) {
				stem, longest = candidate, lines
			}
		}
	}
	wantAccepted(t, []string{stem})
	write(t, stem+".pbp", strings.Replace(read(t, stem+".pbp"), longest, strings.Replace(longest, " *", "000000000 *", 1), 1))
	wantRejected(t, stem)
}

// wantRejected wants a step to fail, and not the reading of a file.
func wantRejected(t *testing.T, stem string) {
	t.Helper()
	if err := runVeriPB(t, stem); err == nil || !strings.Contains(err.Error(), "not implied by reverse unit propagation") {
		t.Errorf("%s: VeriPB's error is %v, want a step that does not follow", stem, err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
