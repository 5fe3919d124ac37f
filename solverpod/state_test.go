package solverpod_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// damage changes a byte in the middle of a stored object.
func damage(t *testing.T, task solverpod.Task, key string) {
	t.Helper()
	data, err := storeOf(t, task).Get(t.Context(), key, 1<<30)
	must(t, err)
	data[len(data)/2]++
	must(t, storeOf(t, task).Put(t.Context(), key, data))
}

// writeWithChecksum stores a checkpoint with the checksum that docs/result-format.md describes.
func writeWithChecksum(t *testing.T, task solverpod.Task, record *store.Result) {
	t.Helper()
	record.Checkpoint.SHA256 = strings.Repeat("0", 64)
	data, err := record.Encode()
	must(t, err)
	record.Checkpoint.SHA256 = fmt.Sprintf("%x", sha256.Sum256(data))
	must(t, storeOf(t, task).Write(t.Context(), record.Key, record))
}

func TestNoBoundOrTimeComesFromADamagedCheckpointOrBesideASearchState(t *testing.T) {
	for name, test := range map[string]struct {
		write    func(*testing.T, solverpod.Task, *store.Result)
		setAside bool
		attempts int
	}{
		"intact": {write: writeWithChecksum, attempts: 2},
		"changed": {setAside: true, attempts: 2, write: func(t *testing.T, task solverpod.Task, r *store.Result) {
			must(t, storeOf(t, task).Write(t.Context(), r.Key, r))
		}},
		"changed, and without a search state": {setAside: true, attempts: 1, write: func(t *testing.T, task solverpod.Task, r *store.Result) {
			must(t, storeOf(t, task).DeleteFolder(t.Context(), r.Checkpoint.SearchState))
			r.Checkpoint.SearchState = ""
			must(t, storeOf(t, task).Write(t.Context(), r.Key, r))
		}},
		"with a damaged search state": {setAside: true, attempts: 1, write: func(t *testing.T, task solverpod.Task, r *store.Result) {
			writeWithChecksum(t, task, r)
			damage(t, task, keysIn(t, task, r.Checkpoint.SearchState)[0])
		}},
	} {
		t.Run(name, func(t *testing.T) {
			task := endlessTask(t)
			interrupt(t, task)
			record := only(t, task, "checkpoints")
			record.Seconds, record.Bound = 1000, new(*record.Value*0.999)
			test.write(t, task, record)
			end := interrupt(t, task)
			r := only(t, task, "checkpoints")
			if r.Seconds >= 1000 || *r.Bound >= *record.Bound || r.Attempts != test.attempts || strings.Contains(end.log, " aside") != test.setAside {
				t.Errorf("it has %+v after %d attempts, and logs %q", r.Summary(), r.Attempts, end.log)
			}
		})
	}
}

func TestCheckpointsBesideAResultAreRemoved(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	checkpoint := store.CheckpointKey(run(t, task).Key)
	for _, key := range []string{checkpoint, strings.TrimSuffix(checkpoint, ".json") + "/workers/0"} {
		must(t, storeOf(t, task).Put(t.Context(), key, nil))
	}
	if end, left := run(t, task), keysIn(t, task, "checkpoints"); !end.Reused || len(left) > 0 {
		t.Errorf("it ends with %+v, and leaves %q", end, left)
	}
}

func TestContinuesFromTheLongestShorterLimit(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Proofs = 1500, true
	solveFor := func(limit time.Duration, continues bool) (*store.Result, string) {
		t.Helper()
		task.Solve.Limits.Time.Duration, task.Solve.ContinueFromLimit = limit, continues
		end := run(t, task)
		if end.Outcome != v1.TimeLimit || end.Reused {
			t.Fatalf("got %+v", end)
		}
		return resultOf(t, task, end), end.log
	}
	if r, log := solveFor(100*time.Millisecond, true); r.ContinuedFromSeconds != 0 || !strings.Contains(log, "no search state") {
		t.Errorf("the first solve continues from %v s, and logs %q", r.ContinuedFromSeconds, log)
	}
	middle, _ := solveFor(500*time.Millisecond, false)
	if middle.ContinuedFromSeconds != 0 {
		t.Error("a solve continues without being asked to")
	}
	solveFor(550*time.Millisecond, false)
	solveFor(700*time.Millisecond, false)
	kept := keysIn(t, task, "states")
	if len(kept) != 4 || path.Base(kept[1]) != "0.55s_x1.state" {
		t.Fatalf("the kept states are %q", kept)
	}
	damage(t, task, kept[1])

	task.Solve.Limits.Memory = resource.MustParse("3Gi")
	// The state of 0.7 s is not below the limit, so that of 0.55 s is tried first.
	r, log := solveFor(700*time.Millisecond, true)
	if r.ContinuedFromSeconds < 0.5 || r.Seconds < 0.7 || *r.Bound < *middle.Bound || r.Attempts != 2 ||
		!strings.Contains(log, kept[1]+" is set aside") {
		t.Errorf("it continues from %v s to %+v, and logs %q", r.ContinuedFromSeconds, r.Summary(), log)
	}
	wantProven(t, storeOf(t, task))
}

func TestContinuesFromAWiderGap(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Facilities, task.Solve.Proofs, task.Solve.ContinueFromLimit = 400, "10,15,20", true, true
	solveTo := func(gap string, limit float64) (*store.Result, attemptEnd) {
		t.Helper()
		task.Solve.Limits.Gap = gap
		end := run(t, task)
		if end.exit != solverpod.ExitStored || end.Outcome != v1.GapLimit || *end.Gap > limit {
			t.Fatalf("with %s it ends with %+v", gap, end)
		}
		return resultOf(t, task, end), end
	}
	wide, _ := solveTo("40%", 0.4)
	if _, end := solveTo("40.0 %", 0.4); !end.Reused || wide.Limits.Gap != 0.4 {
		t.Errorf("the result has the limits %+v, and the same gap again gives %+v", wide.Limits, end)
	}
	narrow, end := solveTo("20%", 0.2)
	if narrow.ContinuedFromSeconds == 0 || narrow.Attempts != 2 || *narrow.Bound < *wide.Bound {
		t.Errorf("it continues from %v s to %+v", narrow.ContinuedFromSeconds, end)
	}
	if _, end := solveTo("30%", 0.3); *end.Gap > *narrow.Gap {
		t.Errorf("a solve that starts within its gap ends with %+v", end)
	}
	wantNoScratch(t, task)
	wantProven(t, storeOf(t, task))

	task.Solve.Limits.Gap = "1"
	run(t, task).wantFailure(t, solverpod.ExitGiveUp, solverpod.ReasonInvalidInput, "limits.gap")
}

func TestResultStandsWhenItsSearchStateCannotBeKept(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Limits.Time.Duration = 50 * time.Millisecond
	must(t, os.WriteFile(filepath.Join(task.Out, "states"), nil, 0o600))
	if end := run(t, task); end.Outcome != v1.TimeLimit || !strings.Contains(end.log, "the search state was not kept") {
		t.Errorf("got %+v", end)
	}
}
