//go:build unix

package cli

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/store"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

func randomPoints(n int) string {
	var out strings.Builder
	out.WriteString("x,y\n")
	for random := rand.New(rand.NewPCG(1, 1)); n > 0; n-- {
		fmt.Fprintf(&out, "%d,%d\n", random.IntN(1e6), random.IntN(1e6))
	}
	return out.String()
}

func solveForJSON(t *testing.T, s shell.Shell, line string) *store.Result {
	t.Helper()
	printed := s.Output(shell.Binary, strings.Fields(line+" -o json")...)
	s.Write("r.json", printed)
	r, err := store.Decode([]byte(printed))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestSolveIsResumedUntilItClosesAndItsProofPasses(t *testing.T) {
	s := shell.New(t)
	s.Write("points.csv", randomPoints(150))
	for _, objective := range []string{"sum-absolute-regret", "max-relative-regret"} {
		line := "solve --demand points.csv --facilities 5,8,11 --objective " + objective
		whole, r := solveForJSON(t, s, line), &store.Result{}
		line += fmt.Sprintf(" --proof p --resume %s --save-state %[1]s --time-limit ", objective)
		for limit := time.Millisecond; r.Status != store.Optimal; limit *= 2 {
			r = solveForJSON(t, s, line+limit.String())
		}
		if *r.Value != *whole.Value || r.ContinuedFromSeconds == 0 {
			t.Errorf("%s: continued from %v s, the value is %v, and in one run %v", objective, r.ContinuedFromSeconds, *r.Value, *whole.Value)
		}
		wantText(t, s.Nestsolve(0, "verify", "r.json"), "The proof shows that the plan is optimal")
	}
}

func TestSolveSavesItsStateOnSIGTERM(t *testing.T) {
	s := shell.New(t)
	s.Write("points.csv", randomPoints(3000))
	// The earlier proof is removed when the solve starts.
	s.Write("p", "earlier")
	const line = "solve --demand points.csv --facilities 30,50,70,90 --proof p --save-state s"
	output := s.Run(130, "sh", "-c", `"$0" `+line+` & while [ -e p ] && kill -0 $!; do sleep 0.05; done; kill -TERM $!; wait $!`, shell.Binary)
	wantText(t, output, "Interrupted:", "The search state is in")
	if r := solveForJSON(t, s, line+" --resume s --time-limit 10ms"); r.ContinuedFromSeconds == 0 || r.Attempts != 2 {
		t.Errorf("the next run continued from %v s, and holds the work of %d processes", r.ContinuedFromSeconds, r.Attempts)
	}
}
