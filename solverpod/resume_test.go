package solverpod_test

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// runProcess runs a task as a pod would, and sends it a signal once a summary is due.
func runProcess(t *testing.T, task solverpod.Task, signal os.Signal, due func(v1.Summary) bool, env ...string) attemptEnd {
	t.Helper()
	text, err := task.Encode()
	must(t, err)
	executable, err := os.Executable()
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	signalling, send := context.WithCancel(ctx)
	defer send()
	cmd := exec.CommandContext(ctx, executable)
	cmd.Env = append(append(os.Environ(), env...), solverpod.TaskVariable+"="+text)
	cmd.Stderr, cmd.Stdout = t.Output(), &listener{onSummary: func(summary v1.Summary) {
		if due != nil && due(summary) {
			send()
		}
	}}
	must(t, cmd.Start())
	var sender sync.WaitGroup
	if signal != nil {
		sender.Go(func() {
			<-signalling.Done()
			_ = cmd.Process.Signal(signal) // The exit code shows whether it arrived.
		})
	}
	_ = cmd.Wait()
	send()
	sender.Wait()
	must(t, ctx.Err())
	return attemptEnd{Summary: terminationMessage(t, task), exit: cmd.ProcessState.ExitCode()}
}

// interrupt runs a task in this process until the solver has reported a plan. The first summary comes before it starts.
func interrupt(t *testing.T, task solverpod.Task) attemptEnd {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summaries := 0
	end := runListening(ctx, t, task, func(summary v1.Summary) {
		if summaries++; summaries > 1 && hasPlan(summary) {
			cancel()
		}
	})
	end.wantFailure(t, solverpod.ExitInterrupted, solverpod.ReasonInterrupted, "resumes")
	return end
}

func hasPlan(summary v1.Summary) bool { return summary.Value != nil }

func TestResumesAfterSIGTERM(t *testing.T) {
	task := endlessTask(t)
	end := runProcess(t, task, syscall.SIGTERM, hasPlan)
	end.wantFailure(t, solverpod.ExitInterrupted, solverpod.ReasonInterrupted, "resumes")
	first := only(t, task, "checkpoints")
	if end.Outcome != "" || first.Status != store.Interrupted || *first.Value != *end.Value || len(records(t, task, "results")) > 0 {
		t.Fatalf("ended with %+v and kept %+v", end, first)
	}

	state := first.Checkpoint.SearchState
	if len(keysIn(t, task, state)) == 0 {
		t.Fatalf("there is no search state in %q", state)
	}

	end = runProcess(t, task, syscall.SIGTERM, hasPlan)
	if r := only(t, task, "checkpoints"); !end.Resumed || !r.Resumed || r.Attempts != 2 || r.Seconds <= first.Seconds || end.Seconds < first.Seconds ||
		*r.Value > *first.Value || *r.Bound < *first.Bound {
		t.Errorf("resumed from %+v\nto %+v, after %d attempts", first.Summary(), r.Summary(), r.Attempts)
	}
}

// stateless turns a task's checkpoint into one without a search state and a checksum, that has used some time.
func stateless(t *testing.T, task solverpod.Task, seconds float64) *store.Result {
	t.Helper()
	record := only(t, task, "checkpoints")
	must(t, storeOf(t, task).DeleteFolder(t.Context(), record.Checkpoint.SearchState))
	record.Seconds, record.CPUSeconds, record.Checkpoint = seconds, 3000, nil
	must(t, storeOf(t, task).Write(t.Context(), record.Key, record))
	return record
}

func TestResumesFromACheckpointWithoutASearchState(t *testing.T) {
	task := endlessTask(t)
	interrupt(t, task)
	// With its time used up, the next attempt has nothing but the checkpoint.
	first := stateless(t, task, 3600)
	end := run(t, task)
	r := only(t, task, "results")
	if end.Outcome != v1.TimeLimit || !end.Resumed || !r.Resumed || r.Attempts != 2 || r.Seconds <= 3600 || r.CPUSeconds <= 3000 ||
		*r.Value > *first.Value || *r.Bound < *first.Bound || r.Map == nil || r.Limits.Seconds != 3600 || r.Checkpoint != nil {
		t.Errorf("resumed from %+v\nto %+v", first.Summary(), r.Summary())
	}
	if left := keysIn(t, task, "checkpoints"); len(left) > 0 {
		t.Errorf("%q outlived the result", left)
	}
}

func TestTimeWithoutASearchStateCountsOnceAfterFurtherInterruptions(t *testing.T) {
	task := endlessTask(t)
	interrupt(t, task)
	last := stateless(t, task, 1000)
	for range 2 {
		interrupt(t, task)
		r := only(t, task, "checkpoints")
		if r.Checkpoint.SearchState == "" || r.Attempts != last.Attempts+1 || r.Seconds <= last.Seconds || r.Seconds >= 2000 || r.CPUSeconds >= 6000 {
			t.Errorf("after %v s there are %v s, %v s of CPU time and %d attempts", last.Seconds, r.Seconds, r.CPUSeconds, r.Attempts)
		}
		last = r
	}
}

func TestSummariesSayThatARegretIsAnUpperBound(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Objective = v1.MaxRelativeRegret
	end := runProcess(t, task, syscall.SIGTERM, hasPlan)
	failure := store.NewFailure("hard", task.Solve, end.Summary)
	if stored := only(t, task, "checkpoints").Summary(); !end.ValueIsUpperBound || !stored.ValueIsUpperBound || !failure.ValueIsUpperBound {
		t.Errorf("the pod says %+v, its checkpoint %+v, and a failure's record %+v", end, stored, failure)
	}
}

func TestKilledProcessLeavesItsValueAndACheckpoint(t *testing.T) {
	task := endlessTask(t)
	s := storeOf(t, task)
	end := runProcess(t, task, syscall.SIGKILL, func(summary v1.Summary) bool {
		keys, _ := s.List(t.Context(), "checkpoints")
		return hasPlan(summary) && len(keys) > 0
	})
	if end.exit != -1 || end.Outcome != "" || end.Value == nil || end.Bound == nil || only(t, task, "checkpoints").Seconds <= 0 {
		t.Errorf("got %+v", end)
	}
}

func TestStopsItselfNearTheMemoryLimit(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Limits.Memory = 500_000, resource.MustParse("32Mi")
	if end := runProcess(t, task, nil, nil); end.exit != solverpod.ExitStored || only(t, task, "results").Status != store.MemoryLimit {
		t.Errorf("got %+v", end)
	}
}

func TestAnInstanceBeyondTheMemoryLimitFailsByName(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Limits.Memory = 5_000_000, resource.MustParse("32Mi")
	end := runProcess(t, task, nil, nil)
	if end.exit != solverpod.ExitGiveUp || end.Message != "hard: the instance does not fit in the memory limit of 32Mi; raise limits.memory" {
		t.Errorf("got %+v", end)
	}
}

func TestAResultBeyondTheMemoryLimitFailsBeforeSolving(t *testing.T) {
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Limits.Memory = 50_000, resource.MustParse("32Mi")
	task.Solve.Facilities = v1.Schedule(strings.Repeat("40000,", 79) + "40000")
	end := runProcess(t, task, nil, nil)
	if end.exit != solverpod.ExitGiveUp || !strings.Contains(end.Message, "in up to 49 MiB, and does not fit in the memory limit of 32Mi") {
		t.Errorf("got %+v", end)
	}
}

func TestCallersDeadlineIsNoTimeLimit(t *testing.T) {
	task := endlessTask(t)
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if end := runListening(ctx, t, task, nil); end.exit != solverpod.ExitInterrupted || len(records(t, task, "results")) > 0 {
		t.Errorf("got %+v", end)
	}
}

func TestBadCheckpointsDoNoHarm(t *testing.T) {
	for name, test := range map[string]struct {
		change  func(*store.Result)
		resumed bool
	}{
		"valid":           {change: func(*store.Result) {}, resumed: true},
		"false figures":   {change: func(r *store.Result) { r.Value, r.Bound, r.Periods[0].Radius = new(1.0), new(99.0), new(0.0) }, resumed: true},
		"unknown site":    {change: func(r *store.Result) { r.Periods[0].Open = []string{"77"} }},
		"not nested":      {change: func(r *store.Result) { r.Periods[1].Open = []string{"1", "5"} }},
		"short own plan":  {change: func(r *store.Result) { r.Periods[1].Own.Open = []string{"1"} }},
		"no periods":      {change: func(r *store.Result) { r.Periods = nil }},
		"another problem": {change: func(r *store.Result) { r.Problem = "other" }},
		"no checksum":     {change: func(r *store.Result) { r.Checkpoint = &store.Checkpoint{SearchState: "checkpoints/a/b/"} }},
		"not a record":    {change: func(r *store.Result) { r.SchemaVersion = 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			task := newTask(t, v1.Source{Inline: line})
			run(t, task)
			record := only(t, task, "results")
			record.Status = store.Interrupted
			test.change(record)
			task.Out = t.TempDir()
			must(t, storeOf(t, task).Write(t.Context(), store.CheckpointKey(record.Key), record))
			end := run(t, task)
			end.wantOptimal(t, 10)
			if *end.Bound != 10 || end.Resumed != test.resumed || strings.Contains(end.log, "is set aside") == test.resumed {
				t.Errorf("got %+v", end)
			}
		})
	}
}
