package solverpod_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// workerOf returns the task of one of a solve's workers.
func workerOf(t *testing.T, task solverpod.Task, worker int, workers int32) solverpod.Task {
	task.Worker, task.Solve.PodsPerSolve, task.TerminationLog = worker, workers, filepath.Join(t.TempDir(), "termination-log")
	return task
}

// storeForeignResult stores a result for a task, as another worker would. It comes from a solve without time.
func storeForeignResult(t *testing.T, task solverpod.Task) func() {
	other := workerOf(t, task, 0, 0)
	other.Out, other.Solve.Limits.Time.Duration = t.TempDir(), time.Nanosecond
	result := resultOf(t, other, run(t, other))
	result.Message = "from another worker"
	return sync.OnceFunc(func() {
		if err := storeOf(t, task).Write(t.Context(), store.ResultKey(task.Solve.Instance.Name, result.Instance.Hash, task.Solve), result); err != nil {
			t.Error(err)
		}
	})
}

func wantNoScratch(t *testing.T, task solverpod.Task) {
	t.Helper()
	if left := append(keysIn(t, task, "checkpoints"), keysIn(t, task, "failures")...); len(left) > 0 {
		t.Errorf("%q is left beside the result", left)
	}
}

func TestAnyWorkerFinishesAloneAndALateOneReportsThat(t *testing.T) {
	task := proofTask(t)
	end := runProcess(t, workerOf(t, task, 0, 8), nil, nil, "JOB_COMPLETION_INDEX=5")
	end.wantOptimal(t, 10)
	if workers := *resultOf(t, task, end).Workers; workers != (store.Workers{Requested: 8, Joined: 1}) || end.Reused {
		t.Errorf("it ends with %+v and %+v", end, workers)
	}
	if late := run(t, workerOf(t, task, 2, 8)); late.exit != solverpod.ExitStored || late.Key != end.Key {
		t.Errorf("the late worker ends with %+v", late)
	}
	wantNoScratch(t, task)
	wantProven(t, storeOf(t, task))
}

func TestWorkersWriteTheirOwnKeysAndStopAtAnothersResult(t *testing.T) {
	for name, signalled := range map[string]bool{"by itself": false, "when told to just after": true} {
		t.Run(name, func(t *testing.T) {
			task := workerOf(t, endlessTask(t), 1, 3)
			finish := storeForeignResult(t, task)
			killed := workerOf(t, task, 0, 3)
			runProcess(t, killed, syscall.SIGKILL, func(v1.Summary) bool { return len(keysIn(t, task, "checkpoints")) > 0 }, "JOB_COMPLETION_INDEX=2")
			if keys := keysIn(t, task, "checkpoints"); len(keys) != 1 || !strings.HasSuffix(keys[0], "/workers/2") {
				t.Errorf("worker 2 wrote %q", keys)
			}

			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			end := runListening(ctx, t, task, func(summary v1.Summary) {
				if hasPlan(summary) {
					if finish(); signalled {
						stop()
					}
				}
			})
			if end.exit != solverpod.ExitStored || end.Message != "from another worker" || end.Reused || end.log != "" {
				t.Errorf("got %+v", end)
			}
			wantNoScratch(t, task)
			if folders, err := os.ReadDir(filepath.Join(task.Out, "checkpoints", "hard")); err != nil || len(folders) > 0 {
				t.Errorf("the folders %v are left: %v", folders, err)
			}
		})
	}
}

func TestAFailedWorkerRecordsNoFailure(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	run(t, workerOf(t, task, 2, 2)).wantFailure(t, solverpod.ExitGiveUp, solverpod.ReasonInvalidInput, "no worker 2 with podsPerSolve 2")
	wantNoScratch(t, task)
}

func TestRemoveCheckpointsLeavesThoseOfUnfinishedSolves(t *testing.T) {
	task := newTask(t, v1.Source{})
	const finished, unfinished = "results/a/1.json", "results/a/10.json"
	for _, key := range []string{finished, unfinished} {
		must(t, storeOf(t, task).Put(t.Context(), storelayout.FolderFor(storelayout.Checkpoints, key)+"workers/1", nil))
	}
	entries := []campaign.Entry{{Summary: v1.Summary{Outcome: v1.Optimal, Key: finished}}, {Summary: v1.Summary{Outcome: v1.Failed}}, {}}
	must(t, solverpod.RemoveCheckpoints(t.Context(), storeOf(t, task), entries))
	if left := keysIn(t, task, "checkpoints"); len(left) != 1 || left[0] != "checkpoints/a/10/workers/1" {
		t.Errorf("%q is left", left)
	}
}
