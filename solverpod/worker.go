package solverpod

// This file is the loop of a solver process. It makes one attempt at each solve of its batch, in the
// same process, since starting one takes longer than a typical solve. A crash or a kill ends the
// process. The runner charges that to the solve that was announced last, and starts the others elsewhere.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/store"
)

var errOverdue = exitError{errors.New(batch.MessageOverdue), ExitRetry, batch.ReasonOverdue}

// worker holds what the solves of one process share.
type worker struct {
	announcer *announcer
	// logging guards stderr, to which the solver's warnings go too.
	logging sync.Mutex
	stderr  io.Writer
	// process is nil if the worker does not have the process to itself.
	process *process
	// started is when storage first answered, and index the position of the current solve.
	started time.Time
	index   int

	// store is nil until storage has answered.
	store *store.Store
	files *fileCache
	// keptInputs holds the keys of the instance files that the store is known to have a copy of.
	keptInputs map[string]bool
}

// Run makes one attempt at a task, and returns its exit code. It writes summaries to stdout,
// and notes for people to stderr. Cancelling ctx makes it save a checkpoint and stop.
//
// The memory limit and the recorded processor time are those of the whole process.
func Run(ctx context.Context, task Task, stdout, stderr io.Writer) int {
	return work(ctx, task, nil, nil, stdout, stderr)
}

// work runs a task's batch and, while the batches are open, those of the tasks that arrive on more. It
// returns the exit code of the last solve that it started.
func work(ctx context.Context, task Task, more <-chan Task, p *process, stdout, stderr io.Writer) int {
	w := &worker{stderr: stderr, process: p, keptInputs: map[string]bool{}}
	var err error
	if w.announcer, err = newAnnouncer(stdout, task.TerminationLog); err != nil {
		fmt.Fprintln(stderr, "there will be no termination message:", err)
	}
	defer w.announcer.close()
	for {
		exit, goOn := w.runBatch(ctx, task)
		if !goOn || more == nil {
			return exit
		}
		select {
		case task = <-more:
		case <-ctx.Done():
			return exit
		}
	}
}

// runBatch returns the exit code of the last solve that it started, and whether the process takes another task.
func (w *worker) runBatch(ctx context.Context, task Task) (exit int, goOn bool) {
	solves := task.Batch.Solves(task.Solve)
	w.files = newFileCache(task.Batch, solves)
	defer w.files.release(len(solves))
	for k, solve := range solves {
		task.Solve = solve.Solve
		w.announcer.begin(solve.Name, w.index)
		var summary v1.Summary
		summary, exit = w.runSolve(ctx, task, solve.Name)
		if task.Batch == nil {
			w.announcer.announce(summary)
			return exit, false
		}
		w.files.release(k + 1)
		more := (k+1 < len(solves) || task.Batch.Open) && w.canGoOn(exit, summary) && ctx.Err() == nil
		if !w.announcer.end(summary, exit, more) {
			return exit, false
		}
		w.index++
	}
	return exit, true
}

// canGoOn reports whether the process is fit for another solve after one that ended so.
func (w *worker) canGoOn(exit int, summary v1.Summary) bool {
	if exit == ExitStorage || exit == ExitInterrupted || summary.Reason == errOverdue.reason || w.announcer.gaveBack() {
		return false
	}
	return w.process == nil || w.process.reset()
}

// runSolve makes one attempt, and returns its last summary and its exit code.
func (w *worker) runSolve(ctx context.Context, task Task, name string) (v1.Summary, int) {
	if w.process != nil {
		defer w.process.begin(task.Solve.Limits.Memory.Value())()
	}
	// The pod's own deadline covers its whole batch.
	if limit := task.Solve.Limits.Time.Duration; task.Batch != nil && limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit+outside.PreparationTime(task.Solve)+Overhead, errOverdue)
		defer cancel()
	}
	a := &attempt{worker: w, task: task, name: name}
	var summary v1.Summary
	err := a.connect(ctx)
	if err == nil {
		defer w.giveBackWhenSlow(task.Batch)()
		if summary, err = a.run(ctx); err == nil {
			return summary, ExitStored
		}
	}
	summary, exit := finalSummary(ctx, w.announcer.latest(), err)
	// One of several workers cannot tell that the solve has failed: another may still store a result.
	if exit == ExitGiveUp && w.store != nil && !a.shared() {
		// This is for reports made while the Campaign runs. RecordFailures writes it again at the end.
		ctx, cancel := context.WithTimeout(ctx, cleanUpTimeout)
		defer cancel()
		if err := recordFailure(ctx, w.store, task.Solve, summary); err != nil {
			a.logf("the failure was not recorded: %v", err)
		}
	}
	return summary, exit
}

// giveBackWhenSlow gives back the rest of the batch as soon as the current solve passes one of its times.
func (w *worker) giveBackWhenSlow(spec *batch.Spec) (stop func()) {
	if spec == nil || spec.SolveTime <= 0 && spec.PodTime <= 0 {
		return func() {}
	}
	wait, index := spec.SolveTime, w.index
	if left := spec.PodTime - time.Since(w.started); spec.PodTime > 0 && (wait <= 0 || left < wait) {
		wait = left
	}
	due := time.Now().Add(wait)
	timer := time.AfterFunc(wait, func() { w.announcer.giveBack(index) })
	return func() {
		// On one core, a solve can end after that time and before the timer has had its turn.
		if timer.Stop(); !time.Now().Before(due) {
			w.announcer.giveBack(index)
		}
	}
}

// logf writes a note for people.
func (a *attempt) logf(format string, args ...any) {
	note := strings.TrimSuffix(fmt.Sprintf(format, args...), "\n")
	if a.task.Batch != nil {
		prefix := batch.NotePrefix(a.name)
		note = prefix + strings.ReplaceAll(note, "\n", "\n"+prefix)
	}
	a.logging.Lock()
	defer a.logging.Unlock()
	fmt.Fprintln(a.stderr, note)
}
