package solverpod

// A solve by an outside solver. It has no checkpoint: an attempt that is interrupted leaves nothing, and the next
// has the whole time limit again.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"runtime"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/solver"
)

// checkOutside refuses an outside solver that the runner has not allowed.
func (a *attempt) checkOutside() error {
	switch s := a.task.Solve; {
	case a.task.Outside == nil:
		return fmt.Errorf("%s is an outside solver, and this process may not run one", s.Method)
	case len(s.Solver().Command) == 0:
		return fmt.Errorf("the outside solver %s has no command", s.Method)
	case s.Proofs:
		return fmt.Errorf("method %s writes no proof: use %s", s.Method, solver.DefaultMethod)
	}
	return nil
}

// outsideFiles returns the instance's files, for an outside solver. For a built-in method it returns none.
func (a *attempt) outsideFiles(spec *instance.Spec) (files []outside.File) {
	if a.task.Solve.Solver() == nil {
		return nil
	}
	for _, f := range filesOf(&a.task.Solve.Instance, spec) {
		file := outside.File{Role: f.field, Data: (*f.content).Data}
		if id := withoutSecrets(SourceID(*f.source)); id != "" {
			file.Name = path.Base(id)
		}
		files = append(files, file)
	}
	return files
}

func (a *attempt) solveOutside(ctx context.Context, files []outside.File) (*unstored, error) {
	a.announcer.announce(v1.Summary{Problem: a.problemHash})
	definition, options := a.task.Solve.Solver(), a.options
	var watcher *watcher
	options.Progress = func(r *solver.Result) { watcher.improved(r) }
	prepared, err := outside.Prepare(ctx, outside.Request{Setup: *a.task.Outside, Solver: *definition, Problem: a.problem, Options: options, Files: files})
	if err != nil {
		return nil, err
	}
	defer prepared.Close()
	// With one thread, the solver's output would wait for the evaluator, and the solver with it.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	watcher, stopWatching := a.watch(ctx)
	outcome, err := prepared.Run(ctx)
	stopWatching()
	if outcome == nil {
		return nil, err
	}
	log := a.keepLog(ctx, outcome.Log)
	if failure, failed := errors.AsType[*outside.FailureError](err); failed {
		return nil, a.outsideFailure(failure, outcome.Result, log)
	}
	result := a.record(a.problem, outcome.Result)
	result.Solver, result.Log, result.Reason, result.BoundIsClaimed = definition, log, outcome.Reason, a.isClaimed(outcome.Result)
	result.CPUSeconds, result.PeakMemoryBytes = float64(outcome.CPU.Microseconds())/1e6, outcome.PeakMemory
	return &unstored{Result: result}, nil
}

// isClaimed reports whether a bound rests on an outside solver's word. 0 is a bound on every plan, and only
// a built-in method finds a problem infeasible.
func (a *attempt) isClaimed(r *solver.Result) bool {
	return a.task.Solve.Solver() != nil && r.Bound > 0 && r.Status != solver.Infeasible
}

// outsideFailure returns the attempt's error. Its summary keeps the solver's figures so far, if there are any, so that
// a false bound raises the alarm however the solve has ended.
func (a *attempt) outsideFailure(failure *outside.FailureError, figures *solver.Result, log string) error {
	summary := v1.Summary{Problem: a.problemHash, Seconds: a.announcer.latest().Seconds}
	if figures != nil && a.isClaimed(figures) {
		summary.Bound, summary.BoundIsClaimed = &figures.Bound, true
	}
	if figures != nil && !math.IsInf(figures.Value, 1) {
		summary.Value, summary.ValueIsUpperBound = &figures.Value, figures.ValueIsUpperBound
	}
	a.announcer.announce(summary)
	var err error = failure
	if log != "" {
		err = fmt.Errorf("%w. The end of its output is in %s", failure, a.store.Locate(log))
	}
	if failure.Retry {
		return exitError{err, ExitRetry, failure.Reason}
	}
	return exitError{err, ExitGiveUp, failure.Reason}
}

// keepLog stores the end of an outside solver's output, and returns its key. That is empty if there is none.
func (a *attempt) keepLog(ctx context.Context, log []byte) string {
	if len(log) == 0 {
		return ""
	}
	key := strings.TrimSuffix(storelayout.FolderFor(storelayout.Logs, a.key), "/") + ".log"
	ctx, cancel := withGrace(ctx, cleanUpTimeout)
	defer cancel()
	if err := retryWrite(ctx, gracePeriod, func() error { return a.store.Put(ctx, key, log) }, func(error) {}); err != nil {
		a.logf("the solver's log was not stored (%v), and ends with %q", err, log)
		return ""
	}
	return key
}
