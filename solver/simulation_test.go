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
	"sync/atomic"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// core is the simulated processor of one worker, on which a unit of work takes pace nanoseconds. Its time passes in
// ticks, so that workers wake together and can run on several real cores.
type core struct {
	pace float64
	tick time.Duration
	// owed is the time, in nanoseconds, that the worker has yet to wait for.
	owed atomic.Int64
}

// run returns a context for a solve on the core.
func (c *core) run(ctx context.Context) context.Context {
	return work.WithClock(ctx, work.Clock{Tick: int64(float64(c.tick)/c.pace) + 1, Advance: func(ctx context.Context, spent int64) {
		due := time.Duration(c.owed.Add(int64(float64(spent) * c.pace))).Truncate(c.tick)
		c.owed.Add(-int64(due))
		delay.Sleep(ctx, due)
	}})
}

// codingTime is what a byte of a state takes to encode or decode, with its checksum.
const codingTime = 20 * time.Nanosecond

// simulatedStore is a store with a latency, and no conditional writes.
type simulatedStore struct {
	latency time.Duration

	mutex sync.Mutex
	// versions holds what was written under each name, the latest last.
	versions map[string][]version
	requests int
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
	core core
	// late is how long a write takes to show. fails, if set, says whether a request is to fail.
	late  time.Duration
	fails func() bool
}

var errOutage = errors.New("the store is down")

// request runs an operation halfway through the latency. It may fail after that has taken effect.
func (v *view) request(ctx context.Context, operation func() error) error {
	failed := func() bool {
		v.mutex.Lock()
		defer v.mutex.Unlock()
		return v.fails != nil && v.fails()
	}
	if !delay.Sleep(ctx, v.latency/2) {
		return ctx.Err()
	}
	if failed() {
		return errOutage
	}
	v.mutex.Lock()
	v.requests++
	err := operation()
	v.mutex.Unlock()
	if delay.Sleep(ctx, v.latency/2); failed() {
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
	v.core.owed.Add(int64(len(data)) * int64(codingTime))
	return data, err
}

func (v *view) Put(ctx context.Context, name string, data []byte) error {
	v.core.owed.Add(int64(len(data)) * int64(codingTime))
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
