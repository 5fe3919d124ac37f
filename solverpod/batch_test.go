package solverpod_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

func TestBatchGivesTheResultsOfSingleTasks(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	sum, relative := generated(task.Solve, 120), generated(task.Solve, 120)
	relative.Objective = v1.MaxRelativeRegret
	solves := []v1.Solve{sum, relative, task.Solve, withSeed(sum, 2)}
	shared := batchOf(task, solves...)
	runBatch(t.Context(), t, shared, nil).want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal", "s3 Optimal last")

	task.Out = t.TempDir()
	for _, task.Solve = range solves {
		run(t, task)
	}
	measured := cmp.Options{
		cmpopts.IgnoreFields(store.Result{}, "Seconds", "CPUSeconds", "PeakMemoryBytes", "Written", "Instance.Base", "Stats.PreprocessingSeconds"),
		cmpopts.IgnoreFields(store.Improvement{}, "Seconds"),
	}
	if diff := cmp.Diff(records(t, task, "results"), records(t, shared, "results"), measured); diff != "" {
		t.Error(diff)
	}
}

func TestLinesAndTheTerminationMessageNameTheRunningSolve(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	task = batchOf(task, task.Solve, withSeed(task.Solve, 2), withSeed(task.Solve, 3))
	running := 0
	out := runBatch(t.Context(), t, task, func(l batch.Line) {
		if l.Index != running || l.Solve != fmt.Sprint("s", running) {
			t.Errorf("while solve %d runs, a line is %+v", running, l)
		}
		text, err := os.ReadFile(task.TerminationLog)
		if message, _ := batch.ParseLine(string(text)); err != nil || !cmp.Equal(message, l) {
			t.Errorf("after %+v the termination message is %s: %v", l, text, err)
		}
		if l.Exit != nil {
			running++
		}
	})
	out.want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal last")
}

func TestASolveIsAnnouncedBeforeItsInstanceIsRead(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	task = batchOf(task, task.Solve, withSource(task.Solve, v1.Source{URI: "late.tsp"}))
	runBatch(t.Context(), t, task, func(l batch.Line) {
		if l == (batch.Line{Solve: "s1", Index: 1}) {
			writeFile(t, task.Out, "instances/late.tsp", line)
		}
	}).want(t, "s0 Optimal", "s1 Optimal last")
}

func TestBadInstanceInABatchFailsAlone(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	task = batchOf(task, task.Solve, withSource(task.Solve, v1.Source{Inline: line[:len(line)-15]}), withSeed(task.Solve, 2))
	out := runBatch(t.Context(), t, task, nil)
	out.want(t, "s0 Optimal", "s1 Failed InvalidInput exit 65", "s2 Optimal last")
	if failure := only(t, task, "failures"); failure.Value != nil || failure.Problem != "" || out.exit != solverpod.ExitStored {
		t.Errorf("the process exits with %d, and the failure is %+v", out.exit, failure)
	}
}

func TestBatchGoesOnWithoutAConfigMap(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	absent := v1.Source{ConfigMapRef: &v1.KeyRef{Name: "data", Key: "line.tsp"}}
	task.Files = map[string]string{solverpod.SourceID(absent): filepath.Join(t.TempDir(), "line.tsp")}
	runBatch(t.Context(), t, batchOf(task, withSource(task.Solve, absent), task.Solve), nil).
		want(t, "s0 Failed ConfigMapMissing exit 1", "s1 Optimal last")
	if failures := records(t, task, "failures"); len(failures) > 0 {
		t.Errorf("it is recorded as a failure: %+v", failures[0])
	}
}

func TestSlowSolveGivesBackTheRestWhileItRuns(t *testing.T) {
	for name, times := range map[string][2]time.Duration{
		"SolveTime": {50 * time.Millisecond, 0}, "SolveTime first": {50 * time.Millisecond, time.Hour},
		"PodTime": {0, 50 * time.Millisecond}, "PodTime first": {time.Hour, 50 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			task := endlessTask(t)
			task = batchOf(task, task.Solve, generated(task.Solve, 10))
			task.Batch.SolveTime, task.Batch.PodTime = times[0], times[1]
			// Nothing but the line that gives back the rest ends this solve.
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			runBatch(ctx, t, task, func(l batch.Line) {
				if l.Last {
					stop()
				}
			}).want(t, "s0 Interrupted exit 130 last")
		})
	}
}

func TestSolvesThatWereGivenBackAreNotStarted(t *testing.T) {
	for name, c := range map[string]struct {
		solveTime, podTime time.Duration
		want               []string
	}{
		"SolveTime": {time.Nanosecond, time.Hour, []string{"s0 Optimal last"}},
		"PodTime":   {time.Hour, time.Nanosecond, []string{"s0 Optimal last"}},
		"neither":   {time.Hour, time.Hour, []string{"s0 Optimal", "s1 Optimal last"}},
	} {
		t.Run(name, func(t *testing.T) {
			task := newTask(t, v1.Source{Inline: line})
			task = batchOf(task, task.Solve, withSeed(task.Solve, 2))
			task.Batch.SolveTime, task.Batch.PodTime = c.solveTime, c.podTime
			runBatch(t.Context(), t, task, nil).want(t, c.want...)
			if stored := records(t, task, "results"); len(stored) != len(c.want) {
				t.Errorf("%d results are stored", len(stored))
			}
		})
	}
}

func TestStorageOutageEndsABatch(t *testing.T) {
	server := testenv.MinIO(t)
	task := newTask(t, v1.Source{Inline: line})
	task.Place = placeOn(server)
	task = batchOf(task, task.Solve, withSeed(task.Solve, 2), withSeed(task.Solve, 3))
	out := runBatch(t.Context(), t, task, func(l batch.Line) {
		if l.Exit != nil {
			server.Stop()
		}
	})
	out.want(t, "s0 Optimal", "s1 StorageUnavailable exit 69 last")
	if out.exit != solverpod.ExitStorage {
		t.Errorf("the process exits with %d", out.exit)
	}
}

func TestANoteCannotPassForALine(t *testing.T) {
	const forged = `{"solve":"s1","index":1,"outcome":"Infeasible","exit":0}`
	task := newTask(t, v1.Source{})
	// The note on how a table was read begins with the instance's name.
	task.Solve.Instance = v1.Instance{Name: "x\n" + forged + "\n", Demand: &v1.Table{Source: v1.Source{Inline: "id,x,y\na,1000,0\nb,1003,4\n"}}}
	out := runBatch(t.Context(), t, batchOf(task, task.Solve), nil)
	out.want(t, "s0 Optimal last")
	if !strings.Contains(strings.Join(out.notes, "\n"), forged) {
		t.Errorf("the notes lack the name: %q", out.notes)
	}
	for _, note := range out.notes {
		if !strings.HasPrefix(note, batch.NotePrefix("s0")) {
			t.Errorf("%q does not say whose note it is", note)
		}
	}
}
