package solverpod

// A result at its time limit keeps its search state, so that the same solve with a longer limit can go on from
// it. The states of one solve share a folder, and each is named after its time limit and its number of workers.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/bytecount"
	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

const (
	// keepStateTimeout bounds how long a search state may hold up its result.
	keepStateTimeout = 10 * time.Minute
	stateNotKept     = "the search state was not kept, so no solve can continue from this one"
)

// keptState identifies one of a solve's kept states.
type keptState struct {
	limit   time.Duration
	workers int
}

func (s keptState) name() string {
	return fmt.Sprintf("%ss_x%d.state", strconv.FormatFloat(s.limit.Seconds(), 'f', -1, 64), s.workers)
}

func parseKeptState(name string) (s keptState, ok bool) {
	limit, workers, _ := strings.Cut(strings.TrimSuffix(name, ".state"), "_x")
	s.limit, _ = time.ParseDuration(limit)
	s.workers, _ = strconv.Atoi(workers)
	return s, s.name() == name
}

// keptStateFolder leaves out of the result's key the settings in which a continued solve may differ.
func (a *attempt) keptStateFolder() string {
	solve := a.task.Solve
	solve.Limits, solve.PodsPerSolve, solve.ContinueFromLimit = v1.Limits{}, 0, false
	return storelayout.FolderFor(storelayout.States, store.ResultKey(solve.Instance.Name, a.instance.Hash, solve))
}

// keepState stores a result's search state, or gives it up. It fails only while the result could not be stored either.
func (a *attempt) keepState(ctx context.Context, u *unstored) error {
	if u.writeState == nil {
		return nil
	}
	limited, cancel := context.WithTimeout(ctx, keepStateTimeout)
	defer cancel()
	key := a.keptStateFolder() + keptState{a.options.TimeLimit, a.options.Checkpoints.Workers}.name()
	var size bytecount.Writer
	err := u.writeState(limited, &size)
	if err == nil {
		err = a.store.PutStream(limited, key, int64(size), func(w io.Writer) error { return u.writeState(limited, w) })
	}
	if err != nil {
		if storedByAnother(ctx) || limited.Err() == nil && a.store.Check(ctx) != nil {
			return err
		}
		a.warn(ctx, fmt.Errorf("%s: %w", stateNotKept, err))
	}
	u.writeState = nil
	return nil
}

// loadKeptState makes a solve with continueFromLimit go on from the usable state with the longest time limit
// below its own. Of several with that limit, it takes the one with the most workers.
func (a *attempt) loadKeptState(ctx context.Context) error {
	if !a.task.Solve.ContinueFromLimit {
		return nil
	}
	folder := a.keptStateFolder()
	keys, err := a.store.List(ctx, folder)
	if err != nil {
		return storageUnavailable(err)
	}
	var states []keptState
	for _, key := range keys {
		if s, ok := parseKeptState(path.Base(key)); ok && s.limit < cmp.Or(a.options.TimeLimit, math.MaxInt64) {
			states = append(states, s)
		}
	}
	slices.SortFunc(states, func(s, t keptState) int { return cmp.Or(cmp.Compare(t.limit, s.limit), t.workers-s.workers) })
	for _, s := range states {
		key := folder + s.name()
		if a.options.Resume, err = a.readState(ctx, key); err == nil || isStorageError(err) || ctx.Err() != nil {
			return err
		}
		a.logf("the search state %s is set aside: %v", a.store.Locate(key), err)
	}
	a.logf("%s %s: there is no search state of a shorter time limit to continue from", a.task.Solve.Instance.Name, a.task.Solve.Facilities)
	return nil
}

// readState streams a state from the store.
func (a *attempt) readState(ctx context.Context, key string) (state *solver.State, err error) {
	reader, writer := io.Pipe()
	downloaded := make(chan error)
	go func() {
		err := a.store.GetStream(ctx, key, math.MaxInt64, writer)
		writer.CloseWithError(err)
		downloaded <- err
	}()
	err = memory.Within(ctx, a.options.MemoryLimit, func(ctx context.Context) (err error) {
		state, err = solver.ReadState(ctx, reader, a.problem)
		return err
	})
	_ = reader.Close() // It always succeeds, and ends a download that nothing reads.
	switch downloadErr := <-downloaded; {
	case err == nil:
		return state, nil
	case downloadErr == nil, errors.Is(downloadErr, io.ErrClosedPipe), errors.Is(downloadErr, fs.ErrNotExist):
		return nil, err
	default:
		return nil, storageUnavailable(downloadErr)
	}
}
