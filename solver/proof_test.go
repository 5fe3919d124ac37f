package solver_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

func TestAProofChangesNoStepOfTheSearch(t *testing.T) {
	t.Parallel()
	for _, objective := range objectives {
		problem := scattered(t, 200, 5, 7, 9)
		problem.Objective = objective
		without, with := solve(t, problem, solver.Options{}, solver.Optimal), solve(t, problem, solver.Options{Proof: true}, solver.Optimal)
		if without.Proof != nil || !slices.Equal(without.Plan, with.Plan) || without.Stats.Nodes != with.Stats.Nodes {
			t.Errorf("%s: %v after %d nodes without a proof, and %v after %d with one", objective, without.Plan, without.Stats.Nodes, with.Plan, with.Stats.Nodes)
		}
		first, err := proofs.Bytes(t.Context(), with)
		second, secondErr := proofs.Bytes(t.Context(), with)
		if err != nil || secondErr != nil || !bytes.Equal(first, second) {
			t.Errorf("%s: writing twice gives %d and %d bytes, %v, %v", objective, len(first), len(second), err, secondErr)
		}
	}
}

// The trees of the property tests are too small for threads to share many of their branches.
func TestThreadsRecordOneProof(t *testing.T) {
	t.Parallel()
	thresholds := tuning.Default()
	thresholds.SetCover.RestartSteps, thresholds.SetCover.MaxRestarts, thresholds.Cover.RoundWork, thresholds.ProofChunk = 3, 1, 1e6, 500
	for points, nodes := 200, int64(0); nodes < 5000; points++ {
		problem := scattered(t, points, 7, 8)
		result, err := solver.SolveWith(t.Context(), problem, solver.Options{Proof: true, Threads: 4}, thresholds)
		if err == nil {
			err = proofs.Check(t.Context(), problem, result)
		}
		if err != nil {
			t.Fatalf("%d points: %v", points, err)
		}
		nodes += result.Stats.Nodes
	}
}

func TestAProofHoldsOnlyWhatItsBoundsNeed(t *testing.T) {
	t.Parallel()
	eachSeed(200, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 60, Sites: 14, Open: 6, Periods: 4}, objectives[seed%2])
		result, proof := proven(t, problem, seed)
		parts, err := proofs.Parse(proof)
		if err != nil {
			t.Fatal(err)
		}
		claim := proofs.ClaimOf(result)
		for k, n := range parts.Nogoods {
			raises := slices.ContainsFunc(parts.BoxSteps, func(s format.BoxStep) bool { return s.Rule == format.Raise && s.Nogood == k })
			if !raises && (len(n.Model) > 1 || !slices.Contains(claim.OwnBounds, n.Model[0].Radius)) {
				t.Fatalf("seed %d: nothing uses nogood %d", seed, k)
			}
		}
		for k, step := range parts.BoxSteps {
			shorter := parts
			shorter.BoxSteps = slices.Delete(slices.Clone(parts.BoxSteps), k, k+1)
			if _, err := check.Proof(t.Context(), bytes.NewReader(shorter.Bytes()), problem, claim); err == nil {
				t.Fatalf("seed %d: box step %d, %+v, is not needed", seed, k, step)
			}
		}
	})
}

func TestAProofThatIsTooLargeIsGivenUpAndTheResultStands(t *testing.T) {
	t.Parallel()
	givenUp, kept := 0, 0
	eachSeed(300, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 60, Sites: 14, Open: 5, Periods: 3}, objectives[seed%2])
		result, err := solver.SolveWith(t.Context(), problem, solver.Options{Proof: true, Threads: int(seed % 3)}, tuning.Low(seed))
		if err == nil {
			err = bruteforce.Solve(problem).Check(problem, result)
		}
		if err != nil || result.Status != solver.Optimal && result.Status != solver.Infeasible {
			t.Fatalf("seed %d: %+v, %v", seed, result, err)
		}
		switch proof, err := proofs.Bytes(t.Context(), result); {
		case errors.Is(err, solver.ErrProofTooLarge) && len(proof) == 0 && strings.Contains(err.Error(), "raise the memory limit"):
			givenUp++
		case proofs.Check(t.Context(), problem, result) == nil:
			kept++
		default:
			t.Fatalf("seed %d: the proof of %d bytes is neither given up nor valid: %v", seed, len(proof), err)
		}
	})
	if givenUp < 30 || kept < 30 {
		t.Errorf("%d proofs were given up and %d kept; want some of each", givenUp, kept)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWritingAProofReportsWhyItStopped(t *testing.T) {
	proof := solve(t, scattered(t, 30, 2, 3), solver.Options{Proof: true}, solver.Optimal).Proof
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for range 2 {
		if err := proof.Write(cancelled, io.Discard); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: got %v", err)
		}
		if err := proof.Write(t.Context(), fullDisk{}); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("on a full disk: got %v", err)
		}
	}
}

func TestThePapersMethodsRefuseToWriteAProof(t *testing.T) {
	for _, method := range solver.Methods()[1:] {
		_, err := solver.Solve(t.Context(), scattered(t, 5, 2), solver.Options{Method: method, Proof: true})
		if want := "method " + method + " writes no proof: use cover"; solver.WritesProof(method) || err == nil || err.Error() != want {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
