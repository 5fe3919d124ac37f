package solver_test

// A simulated cluster. The workers are the real solver, in a bubble of package synctest: its clock moves only when
// all goroutines wait. A worker waits for as long as its counted work would take, and so does each request to the store.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// wait reports whether ctx is still live after some time.
func wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// atPace returns a context in which a unit of work takes that many nanoseconds. Time passes in ticks.
func atPace(ctx context.Context, nanoseconds float64, tick time.Duration) context.Context {
	var mutex sync.Mutex
	var owed time.Duration
	return work.WithClock(ctx, work.Clock{Tick: int64(float64(tick)/nanoseconds) + 1, Advance: func(ctx context.Context, spent int64) {
		// Workers that wake at the same tick run on several cores.
		mutex.Lock()
		owed += time.Duration(float64(spent) * nanoseconds)
		due := owed.Truncate(tick)
		owed -= due
		mutex.Unlock()
		wait(ctx, due)
	}})
}

// simulatedStore is a store with a latency, and no conditional writes.
type simulatedStore struct {
	latency time.Duration

	mutex sync.Mutex
	// versions holds what was written under each name, the latest last.
	versions map[string][]version
}

type version struct {
	data    []byte
	written time.Time
}

func newStore(latency time.Duration) *simulatedStore {
	return &simulatedStore{latency: latency, versions: map[string][]version{}}
}

// keptVersions is enough for the views of the tests to be late.
const keptVersions = 40

// view is one process's access to a store.
type view struct {
	*simulatedStore
	// late is how long a write takes to show. fails, if set, says whether a request is to fail.
	late  time.Duration
	fails func() bool
	// requests counts them, under the store's mutex.
	requests int
}

var errOutage = errors.New("the store is down")

// request runs an operation halfway through the latency. It may fail after that has taken effect.
func (v *view) request(ctx context.Context, operation func() error) error {
	failed := func() bool {
		v.mutex.Lock()
		defer v.mutex.Unlock()
		return v.fails != nil && v.fails()
	}
	if !wait(ctx, v.latency/2) {
		return ctx.Err()
	}
	if failed() {
		return errOutage
	}
	v.mutex.Lock()
	v.requests++
	err := operation()
	v.mutex.Unlock()
	if wait(ctx, v.latency/2); failed() {
		return errOutage
	}
	return err
}

func (v *view) visible(name string) []byte {
	for _, stored := range slices.Backward(v.versions[name]) {
		if time.Since(stored.written) >= v.late {
			return stored.data
		}
	}
	return nil
}

func (v *view) Get(ctx context.Context, name string, _ int64) (data []byte, err error) {
	err = v.request(ctx, func() error {
		if data = v.visible(name); data == nil {
			return fmt.Errorf("%s: %w", name, fs.ErrNotExist)
		}
		return nil
	})
	return data, err
}

func (v *view) Put(ctx context.Context, name string, data []byte) error {
	return v.request(ctx, func() error {
		kept := v.versions[name]
		v.versions[name] = append(slices.Clone(kept[max(len(kept)-keptVersions, 0):]), version{data, time.Now()})
		return nil
	})
}

func (v *view) List(ctx context.Context, folder string) (names []string, err error) {
	err = v.request(ctx, func() error {
		for name := range v.versions {
			if strings.HasPrefix(name, folder+"/") && v.visible(name) != nil {
				names = append(names, name)
			}
		}
		return nil
	})
	slices.Sort(names)
	return names, err
}

var _ solver.CheckpointStore = (*view)(nil)
