// Package solver finds optimal plans for nested p-center problems, and proves them optimal.
//
// [Solve] is the entry point. The default method, cover, needs nothing but Go. Every plan in
// a [Result] has passed [pcenter.Evaluate].
package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

const maxThreads = 256

// Options holds the settings of one solve. The zero value solves with cover, without limits.
type Options struct {
	// Method is one of [Methods]. Where empty, it is [DefaultMethod].
	Method string
	// Seed starts the method's random choices. With the same seed, a solve by cover on one
	// thread that reaches no limit gives the same plan every time.
	Seed int64
	// Threads is the number of cores that cover may use, up to 256. Where 0, it is 1. The other
	// methods use one. With several, which of the optimal plans is found may differ between runs.
	Threads int
	// TimeLimit bounds the wall-clock time. Where 0, there is no limit.
	TimeLimit time.Duration
	// MemoryLimit bounds the resident memory of the whole process, in bytes: the solve stops
	// itself at nine tenths of it. Where 0, there is no limit.
	MemoryLimit int64
	// Start is a plan to improve on, such as one from an interrupted solve. It may be nil.
	Start pcenter.Plan
	// Progress, if set, receives the result so far whenever a plan or a bound improves. Its
	// Status is empty and it has no History. The solve waits for each call to return.
	Progress func(*Result)
}

// Solve searches for an optimal plan until it has proven one or reaches a limit. At a limit,
// which includes the deadline of ctx, it returns the best plan so far and a valid bound.
//
// If ctx is cancelled, Solve returns the context's error together with the result so far,
// whose status is [Interrupted]. With any other error the result is nil.
func Solve(ctx context.Context, problem pcenter.Problem, options Options) (*Result, error) {
	started := time.Now()
	if problem.Objective == "" {
		problem.Objective = pcenter.SumAbsoluteRegret
	}
	method, err := prepare(problem, options)
	if err != nil {
		return nil, err
	}
	limited, stop := withLimits(ctx, started, options)
	defer stop()

	rising := problem
	rising.Schedule = slices.Sorted(slices.Values(problem.Schedule))
	run := search.NewRun(rising, options.Seed, memoryCeiling(options.MemoryLimit))
	run.Threads = max(options.Threads, 1)
	log := &recorder{problem: problem, method: method.name, run: run, started: started, progress: options.Progress}
	run.OnChange(log.note)
	if options.Start != nil {
		if _, err := run.Offer(options.Start); err != nil {
			return nil, fmt.Errorf("the starting plan: %w", err)
		}
	}
	if unreachable := problem.Instance.Unreachable(); len(unreachable) > 0 {
		return log.infeasible(unreachable), nil
	}

	err = method.solve(limited, run)
	if err == nil {
		return log.proven()
	}
	if limited.Err() != nil && errors.Is(err, limited.Err()) {
		err = context.Cause(limited)
	}
	switch {
	case errors.Is(err, search.ErrMemory):
		return log.stopped(MemoryLimit)
	case errors.Is(err, context.DeadlineExceeded), errors.Is(ctx.Err(), context.DeadlineExceeded):
		return log.stopped(TimeLimit)
	case ctx.Err() != nil:
		result, err := log.stopped(Interrupted)
		if err != nil {
			return nil, err
		}
		return result, ctx.Err()
	}
	return nil, fmt.Errorf("method %s: %w", method.name, err)
}

// prepare checks a solve's input and returns its method.
func prepare(problem pcenter.Problem, options Options) (method, error) {
	if options.TimeLimit < 0 || options.MemoryLimit < 0 {
		return method{}, errors.New("the time and memory limits must not be negative")
	}
	if options.Threads < 0 || options.Threads > maxThreads {
		return method{}, fmt.Errorf("cannot use %d threads: give a number from 1 to %d", options.Threads, maxThreads)
	}
	if err := problem.Validate(); err != nil {
		return method{}, err
	}
	if err := Check(options.Method, problem.Objective); err != nil {
		return method{}, err
	}
	return findMethod(options.Method)
}
