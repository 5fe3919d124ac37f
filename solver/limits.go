package solver

import (
	"context"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/search"
)

const memoryCheckInterval = 10 * time.Millisecond

// memoryCeiling returns the memory at which a solve stops. The rest of the limit is left for
// what it allocates until it notices, and for storing its result.
func memoryCeiling(limit int64) int64 { return limit - limit/10 }

// withLimits returns a context that ends at the time limit, or with the cause
// search.ErrMemory near the memory limit.
func withLimits(ctx context.Context, started time.Time, options Options) (limited context.Context, stop func()) {
	cancelTimer := func() {}
	if options.TimeLimit > 0 {
		ctx, cancelTimer = context.WithDeadline(ctx, started.Add(options.TimeLimit))
	}
	limited, cancel := context.WithCancelCause(ctx)
	var watcher sync.WaitGroup
	if options.MemoryLimit > 0 {
		watcher.Go(func() { cancel(watchMemory(limited, memoryCeiling(options.MemoryLimit))) })
	}
	return limited, func() {
		cancel(nil)
		cancelTimer()
		watcher.Wait()
	}
}

// watchMemory returns search.ErrMemory when the process outgrows the ceiling, or nil when
// ctx ends.
func watchMemory(ctx context.Context, ceiling int64) error {
	ticker := time.NewTicker(memoryCheckInterval)
	defer ticker.Stop()
	for search.MemoryFits(0, ceiling) {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
	return search.ErrMemory
}
