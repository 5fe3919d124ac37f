package solver

// The time, memory and gap limits. All end one context, so a method knows of none of them. It only calls
// Reserve before a large allocation, which may return memory.ErrLimit. The status of a solve that stopped
// early is read from the method's error and from that context, unless its gap is within the limit.

import (
	"context"
	"errors"
	"math"
	"time"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
)

// withLimits returns a context that ends at the time limit, or near the memory limit.
func withLimits(ctx context.Context, started time.Time, options Options) (limited context.Context, stop func()) {
	cancelTimer := func() {}
	if options.TimeLimit > 0 {
		ctx, cancelTimer = context.WithDeadline(ctx, started.Add(options.TimeLimit))
	}
	limited, stopWatching := memory.WithLimit(ctx, options.MemoryLimit)
	return limited, func() {
		stopWatching()
		cancelTimer()
	}
}

// gapLimit ends a context once the gap of a solve is within a limit.
type gapLimit struct {
	// limit is 0 for none.
	limit   float64
	stop    func()
	reached bool
}

func withGapLimit(ctx context.Context, limit float64) (context.Context, *gapLimit) {
	ctx, stop := context.WithCancel(ctx)
	return ctx, &gapLimit{limit: limit, stop: stop}
}

// check is called at each improvement, while the method waits. So the method sees the end of the context at the
// same step in every run. Until it returns, its value can only fall and its bound only rise.
//
// A value that is an upper bound overstates the gap. An infinite one is never within the limit, though its
// gap is 0 once the problem is proven infeasible.
func (g *gapLimit) check(value, bound float64) {
	if g.limit > 0 && !math.IsInf(value, 1) && pcenter.Gap(value, bound) <= g.limit {
		g.reached = true
		g.stop()
	}
}

// stopStatus returns the status of a solve that ended early with err. It is empty if err comes
// from no limit and no interruption, and so is a fault. limited is the context of withLimits.
func stopStatus(limited context.Context, err error) Status {
	switch {
	case memory.Reached(limited, err):
		return MemoryLimit
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled) && errors.Is(limited.Err(), context.DeadlineExceeded):
		return TimeLimit
	case errors.Is(err, context.Canceled) && limited.Err() != nil:
		return Interrupted
	}
	return ""
}
