package solverpod

// A result at its time or gap limit keeps its search state, so that the same solve with a longer time or a smaller
// gap can go on from it. The states of one solve share a folder, and each is named after the time at which it stopped
// and its number of workers.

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
	// stopped is the time limit, or the time at which the solve reached its gap limit.
	stopped time.Duration
	workers int
}

func (s keptState) name() string {
	// Duration.Seconds rounds twice, and gives 1.1179999999999999 for 1118 ms.
	return fmt.Sprintf("%ss_x%d.state", strconv.FormatFloat(float64(s.stopped)/float64(time.Second), 'f', -1, 64), s.workers)
}

func parseKeptState(name string) (s keptState, ok bool) {
	stopped, workers, _ := strings.Cut(strings.TrimSuffix(name, ".state"), "_x")
	s.stopped, _ = time.ParseDuration(stopped)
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
	state := keptState{a.options.TimeLimit, a.options.Checkpoints.Workers}
	if u.Status == store.GapLimit {
		state.stopped = time.Duration(u.Seconds*1000) * time.Millisecond
	}
	key := a.keptStateFolder() + state.name()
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

// loadKeptState makes a solve with continueFromLimit go on from the usable state that stopped latest before
// its own time limit. Of several with that time, it takes the one with the most workers.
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
		if s, ok := parseKeptState(path.Base(key)); ok && s.stopped < cmp.Or(a.options.TimeLimit, math.MaxInt64) {
			states = append(states, s)
		}
	}
	slices.SortFunc(states, func(s, t keptState) int { return cmp.Or(cmp.Compare(t.stopped, s.stopped), t.workers-s.workers) })
	for _, s := range states {
		key := folder + s.name()
		if a.options.Resume, err = a.readState(ctx, key); err == nil || isStorageError(err) || ctx.Err() != nil {
			return err
		}
		a.logf("the search state %s is set aside: %v", a.store.Locate(key), err)
	}
	a.logf("%s %s: there is no search state to continue from that stopped before this time limit", a.task.Solve.Instance.Name, a.task.Solve.Facilities)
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
