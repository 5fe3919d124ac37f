//go:build veripb

package veripb

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/veripb"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// prove solves a problem to its end, and returns the proof.
func prove(t testing.TB, problem pcenter.Problem) []byte {
	t.Helper()
	result, err := solver.Solve(t.Context(), problem, solver.Options{Proof: true})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != solver.Optimal && result.Status != solver.Infeasible {
		t.Fatalf("the solve ends as %s", result.Status)
	}
	proof, err := proofs.Bytes(t.Context(), result)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

func nogoodsOf(t testing.TB, proof []byte) []proofs.Nogood {
	t.Helper()
	parts, err := proofs.Parse(proof)
	if err != nil {
		t.Fatal(err)
	}
	return parts.Nogoods
}

// export returns the path of each nogood's files, without their extension.
func export(t testing.TB, proof []byte, problem pcenter.Problem) (stems []string) {
	t.Helper()
	dir := t.TempDir()
	count, err := veripb.Export(t.Context(), bytes.NewReader(proof), problem, dir)
	if err != nil {
		t.Fatal(err)
	}
	formulas, err := filepath.Glob(filepath.Join(dir, "*.opb"))
	if err != nil || len(formulas) != count {
		t.Fatalf("got %d formulas and the error %v, want %d", len(formulas), err, count)
	}
	for _, formula := range formulas {
		stems = append(stems, strings.TrimSuffix(formula, ".opb"))
	}
	return stems
}

// runVeriPB returns nil if VeriPB finds that a nogood's formula has no solution. The error holds what it printed.
func runVeriPB(t testing.TB, stem string) error {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), testenv.Tool(t, "veripb"), stem+".opb", stem+".pbp").CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	if !bytes.Contains(output, []byte("\ns VERIFIED UNSATISFIABLE\n")) {
		return fmt.Errorf("VeriPB has another conclusion:\n%s", output)
	}
	return nil
}

func wantAccepted(t testing.TB, stems []string) {
	t.Helper()
	for _, stem := range stems {
		if err := runVeriPB(t, stem); err != nil {
			t.Fatalf("%s: %v", filepath.Base(stem), err)
		}
	}
}
