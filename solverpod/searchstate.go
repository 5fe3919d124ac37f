package solverpod

// The solver keeps its search state in a folder beside the JSON checkpoint. This file gives it that folder.
//
// A solve with one worker writes the JSON checkpoint before any state, and removes it after. So without that
// checkpoint there is no state, and a short solve makes no request for one.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// writeGracePeriod is how long a worker's write may go on after it is cancelled.
const writeGracePeriod = time.Second

// useSearchState checks the settings that need a search state, and turns it on for a method that has one.
func (a *attempt) useSearchState() error {
	method, workers := a.options.Method, max(int(a.task.Solve.PodsPerSolve), 1)
	switch {
	case a.task.Worker < 0 || a.task.Worker >= workers:
		return fmt.Errorf("there is no worker %d with podsPerSolve %d: workers are numbered from 0", a.task.Worker, workers)
	case workers > solver.MaxWorkers:
		return fmt.Errorf("podsPerSolve is %d, and may be at most %d", workers, solver.MaxWorkers)
	case solver.HasState(method):
		a.options.Checkpoints = &solver.Checkpoints{Worker: a.task.Worker, Workers: workers}
	case workers > 1 || a.task.Solve.ContinueFromLimit:
		return fmt.Errorf("method %s has no search state, which podsPerSolve and continueFromLimit need: use %s", method, solver.DefaultMethod)
	}
	return nil
}

func (a *attempt) stateFolder() string { return storelayout.FolderFor(storelayout.Checkpoints, a.key) }

// putScratch writes an object that a result makes obsolete. A server may carry out a cancelled request after the
// clean-up that follows it, so one of several workers waits briefly for the answer.
func (a *attempt) putScratch(ctx context.Context, key string, data []byte) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if a.shared() {
		graced, stop := delay.WithGrace(ctx, writeGracePeriod)
		defer stop()
		return a.store.Put(graced, key, data)
	}
	return a.store.Put(ctx, key, data)
}

// stateStore is the [solver.CheckpointStore] of an attempt.
type stateStore struct {
	*attempt
	writeCheckpoint func(context.Context) error
}

func (s stateStore) knownEmpty() bool { return !s.shared() && !s.hasCheckpoint.Load() }

func (s stateStore) Get(ctx context.Context, name string, limit int64) ([]byte, error) {
	if s.knownEmpty() {
		return nil, fs.ErrNotExist
	}
	data, err := s.store.Get(ctx, s.stateFolder()+name, limit)
	switch {
	case errors.Is(err, store.ErrTooLarge):
		return nil, fmt.Errorf("%w: %w", solver.ErrUnusableState, err)
	case err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, memory.ErrLimit):
		return nil, storageUnavailable(err)
	}
	return data, err
}

func (s stateStore) Put(ctx context.Context, name string, data []byte) error {
	if s.knownEmpty() {
		if err := s.writeCheckpoint(ctx); err != nil {
			return err
		}
	}
	return s.putScratch(ctx, s.stateFolder()+name, data)
}

func (s stateStore) List(ctx context.Context, folder string) ([]string, error) {
	if s.knownEmpty() {
		return nil, nil
	}
	names, err := s.store.List(ctx, s.stateFolder()+folder)
	if err != nil {
		return nil, storageUnavailable(err)
	}
	for k, key := range names {
		names[k] = strings.TrimPrefix(key, s.stateFolder())
	}
	return names, nil
}
