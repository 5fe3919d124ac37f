package solverpod

// The call of the solver, and what is kept when it is interrupted.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// solve runs the solver for the time that earlier attempts have left. The solver itself counts the time of
// those that left a search state.
func (a *attempt) solve(ctx context.Context) (*unstored, error) {
	options := a.options
	a.options.Resume = nil // It may be large, and the solver frees what it does not need.
	if options.MemoryLimit > 0 {
		// Checkpoints are uploaded while the solver holds its memory.
		options.MemoryLimit = max(options.MemoryLimit-a.resultTextBytes(), 1)
	}
	if a.earlier != nil && options.TimeLimit > 0 {
		options.TimeLimit = max(options.TimeLimit-a.earlier.state.Stats.Elapsed, time.Nanosecond)
	}
	// The caller's deadline is an interruption. Passed on, it would store a false TimeLimit.
	solving, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()

	watcher, stopWatching := a.watch(ctx)
	options.Progress = watcher.improved
	if options.Checkpoints != nil {
		options.Warn = func(err error) { a.warn(ctx, fmt.Errorf("%s: %w", a.store.Locate(a.stateFolder()), err)) }
		options.Checkpoints.Store = stateStore{attempt: a, writeCheckpoint: watcher.checkpoint}
	}
	solved, err := solver.Solve(solving, a.problem, options)
	stopWatching()
	if errors.Is(err, solver.ErrCheckpointStore) {
		return nil, storageUnavailable(err)
	} else if solved == nil {
		return nil, err
	}
	if solved.Status == solver.MemoryLimit {
		debug.FreeOSMemory()
	}
	total := a.earlier.combine(solved)
	if solved.Status == solver.Interrupted {
		watcher.announce()
		return nil, cmp.Or(a.saveInterrupted(ctx, total, solved.State), err)
	}
	result := &unstored{Result: a.record(a.problem, total)}
	if options.Proof {
		result.writeProof = solved.Proof.Write
	}
	if (solved.Status == solver.TimeLimit || solved.Status == solver.GapLimit) && solved.State != nil {
		result.writeState = solved.State.Write
	}
	return result, nil
}

// saveInterrupted writes the last checkpoint of an attempt. state is nil for a method without a search state.
func (a *attempt) saveInterrupted(ctx context.Context, total *solver.Result, state *solver.State) error {
	ctx, stop := withGrace(ctx, gracePeriod)
	defer stop()
	if a.shared() && a.lookOnce(ctx) != nil {
		return nil
	}
	err := retryWrite(ctx, gracePeriod/2, func() error {
		err := a.saveCheckpoint(ctx, total)
		if state != nil {
			err = cmp.Or(state.Save(ctx), err)
		}
		return err
	}, func(error) {})
	if err != nil {
		return fmt.Errorf("%w: %w", errNoCheckpoint, err)
	}
	return nil
}

// record returns the stored form of a solve's state.
func (a *attempt) record(problem pcenter.Problem, state *solver.Result) *store.Result {
	result := store.NewResult(problem, a.options, state, a.instance)
	result.Resumed = result.Resumed || a.resumed
	if a.earlier != nil {
		earlier := a.earlier.record
		result.Attempts += earlier.Attempts
		result.CPUSeconds += earlier.CPUSeconds
		result.PeakMemoryBytes = max(result.PeakMemoryBytes, earlier.PeakMemoryBytes)
	}
	return result
}
