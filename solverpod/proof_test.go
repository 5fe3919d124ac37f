package solverpod_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/command/verify"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

func proofTask(t *testing.T) solverpod.Task {
	task := newTask(t, v1.Source{Inline: line})
	task.Solve.Proofs = true
	return task
}

// wantProven checks every result of a store with its proof.
func wantProven(t *testing.T, s *store.Store) {
	t.Helper()
	var out strings.Builder
	if err := (&verify.Verifier{RequireProof: true}).Run(t.Context(), s.String(), &out); err != nil {
		t.Errorf("%v\n%s", err, &out)
	}
}

func resultOf(t *testing.T, task solverpod.Task, end attemptEnd) *store.Result {
	t.Helper()
	result, err := storeOf(t, task).Read(t.Context(), end.Key)
	must(t, err)
	return result
}

func TestResumedSolveClaimsOnlyWhatItProves(t *testing.T) {
	for _, objective := range []v1.Objective{v1.SumAbsoluteRegret, v1.MaxRelativeRegret} {
		task := proofTask(t)
		task.Solve = generated(task.Solve, 120)
		task.Solve.Objective = objective
		best := resultOf(t, task, run(t, task))

		// The checkpoint has the optimum and its bound, and leaves all or none of the time.
		for seconds, want := range map[float64]store.Status{0: store.Optimal, 3600: store.TimeLimit} {
			earlier := *best
			earlier.Status, earlier.Proof, earlier.Seconds = store.Interrupted, nil, seconds
			task.Out = t.TempDir()
			must(t, storeOf(t, task).Write(t.Context(), store.CheckpointKey(best.Key), &earlier))
			r := resultOf(t, task, run(t, task))
			wantProven(t, storeOf(t, task))
			if !r.Resumed || r.Status != want || (*r.Bound == *best.Bound) != (want == store.Optimal) {
				t.Errorf("%s: resumed to %+v", objective, r.Summary())
			}
			for h, period := range r.Periods {
				if *period.Own.Radius != *best.Periods[h].Own.Radius || want == store.TimeLimit && *period.Radius != *best.Periods[h].Radius {
					t.Errorf("%s, %s: period %d has lost a plan: %+v", objective, want, h+1, period)
				}
			}
		}
	}
}

func TestTheWinnerOfARaceKeepsItsProof(t *testing.T) {
	task := proofTask(t)
	// The other pod had no time, so it has another proof.
	other := task
	other.Out, other.Solve.Limits.Time.Duration = t.TempDir(), time.Nanosecond
	winner := resultOf(t, other, run(t, other))
	proof, err := storeOf(t, other).Get(t.Context(), winner.Proof.Key, winner.Proof.Bytes)
	must(t, err)
	key := store.ResultKey("line", winner.Instance.Hash, task.Solve)
	winner.Proof.Key = store.ProofKey(key, winner.Proof.SHA256)

	s := storeOf(t, task)
	end := runListening(t.Context(), t, task, func(summary v1.Summary) {
		if summary.Outcome == "" {
			must(t, s.Put(t.Context(), winner.Proof.Key, proof))
			must(t, s.Write(t.Context(), key, winner))
		}
	})
	if keys, err := s.List(t.Context(), "results"); end.Outcome != v1.TimeLimit || len(keys) != 3 {
		t.Errorf("ended as %s, with %q: %v", end.Outcome, keys, err)
	}
	wantProven(t, s)
}

func TestNoResultIsStoredBeforeItsProof(t *testing.T) {
	task := proofTask(t)
	result := resultOf(t, task, run(t, task))
	// A folder of the proof's name makes its write fail, and no other.
	task.Out, task.Patience = t.TempDir(), time.Millisecond
	must(t, os.MkdirAll(storeOf(t, task).Locate(result.Proof.Key), 0o755))
	end := run(t, task)
	end.wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, "in the log")
	_, text, _ := strings.Cut(end.log, ".json: ")
	logged, err := store.Decode([]byte(text))
	must(t, err)
	if len(records(t, task, "results")) > 0 || logged.Proof.Written() || logged.Proof.Message == "" {
		t.Errorf("a result was stored, or the one in the log records the proof %+v", logged.Proof)
	}

	// A result is kept even where its proof cannot be.
	task.Rescue = t.TempDir()
	must(t, os.MkdirAll(task.Rescue+"/"+result.Proof.Key, 0o755))
	run(t, task).wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, task.Rescue)

	// One whose kept proof has been damaged is solved again.
	task.Rescue = t.TempDir()
	run(t, task).wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, task.Rescue)
	must(t, os.Truncate(task.Rescue+"/"+result.Proof.Key, result.Proof.Bytes-1))
	task.Out = t.TempDir()
	run(t, task).wantOptimal(t, 10)
	wantProven(t, storeOf(t, task))
}

func TestProofOutlastsAnOutage(t *testing.T) {
	server, task := testenv.MinIO(t), proofTask(t)
	task.Place, task.Patience, task.Rescue = placeOn(server), time.Millisecond, t.TempDir()
	runListening(t.Context(), t, task, func(v1.Summary) { server.Stop() }).
		wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, task.Rescue)
	folder, err := store.Open(task.Rescue)
	must(t, err)
	wantProven(t, folder)
	waiting := time.Now()

	server.Start(t)
	result := resultOf(t, task, run(t, task))
	must(t, storeOf(t, task).GetStream(t.Context(), result.Proof.Key, result.Proof.Bytes, io.Discard))
	if left, err := folder.List(t.Context(), "results"); err != nil || len(left) > 0 || result.Written.After(waiting) {
		t.Errorf("stored the result of %v, and left %q: %v", result.Written, left, err)
	}
}

// onRandomDistances returns a solve whose proof is large for the size of its instance.
func onRandomDistances(solve v1.Solve, sites int) v1.Solve {
	random, matrix := rand.New(rand.NewPCG(1, 1)), []byte("demand,site,distance\n")
	for pair := range 2 * sites * sites {
		matrix = fmt.Appendf(matrix, "c%d,s%d,%d\n", pair/sites, pair%sites, 1+random.IntN(100))
	}
	solve.Instance, solve.Facilities = v1.Instance{Name: fmt.Sprint("random", sites), Matrix: &v1.Table{Source: v1.Source{Inline: string(matrix)}}}, "8"
	return solve
}

func TestASharedPodFreesEachProof(t *testing.T) {
	task := proofTask(t)
	// The first solve makes the packages set up what they keep.
	task = batchOf(task, onRandomDistances(task.Solve, 20), onRandomDistances(task.Solve, 76), task.Solve)
	var atStart [3]int64
	runBatch(t.Context(), t, task, func(l batch.Line) {
		if atStart[l.Index] == 0 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.GC() // The second collection empties the pools.
			runtime.ReadMemStats(&stats)
			atStart[l.Index] = int64(stats.HeapAlloc)
		}
	}).want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal last")
	if size, kept := records(t, task, "results")[2].Proof.Bytes, atStart[2]-atStart[1]; kept > size/2 {
		t.Errorf("a solve with a proof of %d bytes leaves %d", size, kept)
	}
	wantProven(t, storeOf(t, task))
}
