// Package unsound builds the solver with deliberate faults, and checks that none of its wrong results
// has a proof that passes.
package unsound

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// faultVariable names the one fault that is switched on in the faulty build.
const faultVariable = "NESTSOLVE_TEST_FAULT"

// A fault replaces the code sound, in a file under solver/internal, by faulty. There ON is true if it is switched on.
var faults = []struct{ name, file, sound, faulty string }{
	{
		"dominance by a column of another level", "setcover/reductions.go",
		"t.intersection.Start(n.liveColumns, n.first[level], n.first[level+1], column)",
		"t.intersection.Start(n.liveColumns, map[bool]int{false: n.first[level]}[ON], n.first[level+1], column)",
	},
	{
		"forcing one of two columns", "setcover/reductions.go",
		"switch columns.CountIn(n.liveColumns) {",
		"if ON && columns.CountIn(n.liveColumns) == 2 { t.logger.force(n, row); for column := range columns.In(n.liveColumns) " +
			"{ t.chosen = append(t.chosen, n.choose(column)); break }; again = true; continue }\nswitch columns.CountIn(n.liveColumns) {",
	},
	{
		"presolve that overlooks a row", "setcover/presolve_blocks.go",
		"return maximalInBlock(sites, b.words)",
		"if ON && len(b.words) > 3 { return maximalInBlock(sites, b.words[1:]) }\nreturn maximalInBlock(sites, b.words)",
	},
	{
		"fixing by too small a reduced cost", "setcover/lagrangian.go",
		"> l.best.surplus {", "> l.best.surplus || ON && l.best.leastSelected[level] > l.best.sums[column] {",
	},
	{
		"pruning by a bound that falls short", "setcover/lagrangian.go",
		"p.surplus = -p.total",
		"p.surplus = -p.total\nif ON { p.surplus -= p.total / 8 }",
	},
}

func TestNoWrongResultOfAnUnsoundSolverHasAValidProof(t *testing.T) {
	if os.Getenv(faultVariable) != "" {
		solveWithFault(t)
		return
	}
	program := buildWithFaults(t)
	for _, fault := range faults {
		run := exec.CommandContext(t.Context(), program, "-test.v")
		run.Env = append(os.Environ(), faultVariable+"="+fault.name)
		out, err := run.CombinedOutput()
		if t.Logf("%s: %s", fault.name, out); err != nil {
			t.Errorf("%s: %v", fault.name, err)
		}
	}
}

var packageClause = regexp.MustCompile(`(?m)^package \w+$`)

// buildWithFaults compiles this test with changed copies of the solver's files.
func buildWithFaults(t *testing.T) (program string) {
	folder, sources := t.TempDir(), map[string]string{}
	edit := func(file, old, changed string) {
		path := filepath.Join(testenv.Root(t), "solver", "internal", file)
		if sources[path] == "" {
			text, err := os.ReadFile(path)
			must(t, err)
			sources[path] = packageClause.ReplaceAllString(string(text), "$0; import faultos \"os\"") + "\nvar _ = faultos.Getenv\n"
		}
		if strings.Count(sources[path], old) != 1 {
			t.Fatalf("%s no longer has %q once", file, old)
		}
		sources[path] = strings.Replace(sources[path], old, changed, 1)
	}
	// The local search would find the covers that the faults lose.
	edit("tuning/tuning.go", "RootLocalSearch: 100", "RootLocalSearch: 0")
	for _, f := range faults {
		edit(f.file, f.sound, strings.ReplaceAll(f.faulty, "ON", fmt.Sprintf("(faultos.Getenv(%q) == %q)", faultVariable, f.name)))
	}
	replace := map[string]string{}
	for path, source := range sources {
		replace[path] = filepath.Join(folder, fmt.Sprint(len(replace), ".go"))
		must(t, os.WriteFile(replace[path], []byte(source), 0o600))
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replace})
	must(t, err)
	overlayFile, program := filepath.Join(folder, "overlay.json"), filepath.Join(folder, "unsound.test")
	must(t, os.WriteFile(overlayFile, overlay, 0o600))
	if out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-c", "-overlay", overlayFile, "-o", program).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return program
}

// solveWithFault runs in the faulty build, until it has seen ten wrong results.
func solveWithFault(t *testing.T) {
	wrong := 0
	for seed := uint64(0); wrong < 10; seed++ {
		if seed == 5000 {
			t.Fatalf("the fault gave only %d wrong results", wrong)
		}
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 60, Sites: 14, Open: 5, Periods: 3}, pcenter.Objectives()[seed%2])
		// A solver that contradicts itself may never end.
		result, err := solver.Solve(t.Context(), problem, solver.Options{Proof: true, TimeLimit: 5 * time.Second})
		// An error means that the solver itself has met a plan below its bound.
		if err != nil || bruteforce.Solve(problem).Check(problem, result) == nil {
			continue
		}
		wrong++
		// The proof is written, so that it is the checker that finds the fault.
		_, err = proofs.Bytes(t.Context(), result)
		must(t, err)
		if err = proofs.Check(t.Context(), problem, result); err == nil {
			t.Fatalf("seed %d: a wrong result has a proof that passes", seed)
		}
		t.Logf("seed %d: %v", seed, err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
