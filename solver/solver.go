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

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/base/resultsize"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

const maxThreads = 256

// Options holds the settings of one solve. The zero value solves with cover, without limits.
type Options struct {
	// Method is one of [Methods]. Where empty, it is [DefaultMethod].
	Method string
	// Seed starts the method's random choices. With the same seed, a solve by cover on one
	// thread that reaches no time or memory limit gives the same plan every time.
	Seed int64
	// Threads is the number of cores that cover may use, up to 256. Where 0, it is 1. The other
	// methods use one. With several, which of the optimal plans is found may differ between runs.
	Threads int
	// TimeLimit bounds the wall-clock time: the solve returns within a second of it. Where 0,
	// there is no limit.
	TimeLimit time.Duration
	// MemoryLimit bounds the resident memory of the whole process, in bytes: the solve stops
	// itself at nine tenths of it. Where 0, there is no limit.
	MemoryLimit int64
	// GapLimit stops the solve once [Result.Gap] is at most this fraction, which must be below 1. The
	// periods' own optima may then be unproven, even if the gap is 0. Where 0, there is no limit.
	GapLimit float64
	// Start is a plan to improve on, such as one from an interrupted solve. It may be nil.
	Start pcenter.Plan
	// Proof makes the solve record [Result.Proof]. The method must be one for which [WritesProof] is true.
	Proof bool
	// Resume is a search state to go on from. Its time counts toward TimeLimit and [Stats.Elapsed].
	Resume *State
	// KeepState makes a solve that stops early return [Result.State].
	KeepState bool
	// Checkpoints, if set, keeps the search state in a store while the solve runs. It implies KeepState. The time
	// of the states that are there counts as that of Resume does.
	// For these three, the method must be one for which [HasState] is true.
	Checkpoints *Checkpoints
	// Warn, if set, is told of a search state that is set aside, and of a checkpoint that could not be written or
	// read. It may be called from any goroutine, until Solve returns.
	Warn func(error)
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
	method, err := findMethod(options.Method)
	if err != nil {
		return nil, err
	}
	return method.run(ctx, problem, options, tuning.Default())
}

func (m method) run(ctx context.Context, problem pcenter.Problem, options Options, thresholds tuning.Thresholds) (*Result, error) {
	started := time.Now()
	if problem.Objective == "" {
		problem.Objective = pcenter.SumAbsoluteRegret
	}
	if err := checkInput(problem, options); err != nil {
		return nil, err
	}
	rec := &recorder{problem: problem, method: m.name, started: started, progress: options.Progress}
	if m.state {
		var err error
		if rec.session, err = openSession(ctx, problem, options, thresholds); err != nil {
			return nil, err
		}
		m.solve, rec.started = rec.session.solve, started.Add(-rec.session.exchange.Earlier())
	}
	limited, stop := withLimits(ctx, rec.started, options)
	defer stop()
	limited, rec.gap = withGapLimit(limited, options.GapLimit)
	defer rec.gap.stop()
	size := resultsize.Of(problem.Schedule, problem.Instance.Distances.Sites(), problem.Instance.SiteIDs)
	defer memory.KeepFree(limited, size.Streamed)()
	run := newRun(limited, problem, options, thresholds)
	defer rec.begin(limited, run)()
	if options.Start != nil {
		// No limit stops this, since the caller must get back a plan that is no worse.
		start, err := run.Evaluate(context.Background(), options.Start)
		if err != nil {
			return nil, fmt.Errorf("the starting plan: %w", err)
		}
		run.Keep(start)
	}
	if unreachable := problem.Instance.Unreachable(); len(unreachable) > 0 {
		return rec.infeasible(limited, unreachable), nil
	}
	if rec.gap.reached {
		return rec.withinGap("")
	}

	first, err := findFirstPlan(limited, run)
	if err == nil {
		if err = supervise(limited, rec, func() error { return m.solve(limited, run, first.Evaluated) }); err == nil {
			return rec.proven(limited)
		}
		// The paper's methods do not start from this plan, but one that is cut short ends with it.
		rec.run.Keep(first.Evaluated)
	}
	status := stopStatus(limited, err)
	if status == "" {
		return nil, fmt.Errorf("method %s: %w", m.name, err)
	}
	if rec.gap.reached {
		return rec.withinGap(first.shortfall)
	}
	result, err := rec.stopped(status, first.shortfall)
	if err == nil && status == Interrupted {
		err = ctx.Err()
	}
	return result, err
}

// newRun starts a run on the problem with its schedule in rising order.
func newRun(limited context.Context, problem pcenter.Problem, options Options, thresholds tuning.Thresholds) *search.Run {
	problem.Schedule = slices.Sorted(slices.Values(problem.Schedule))
	return search.NewRun(limited, problem, search.Settings{
		Seed: options.Seed, Threads: max(options.Threads, 1), Log: newProofLog(limited, options, thresholds), Thresholds: thresholds,
	})
}

func checkInput(problem pcenter.Problem, options Options) error {
	if options.TimeLimit < 0 || options.MemoryLimit < 0 {
		return errors.New("the time and memory limits must not be negative")
	}
	if !(options.GapLimit >= 0 && options.GapLimit < 1) {
		return fmt.Errorf("cannot use the gap limit %v: give a fraction from 0 to below 1, such as 0.01 for 1%%", options.GapLimit)
	}
	if options.Threads < 0 || options.Threads > maxThreads {
		return fmt.Errorf("cannot use %d threads: give a number from 1 to %d", options.Threads, maxThreads)
	}
	if options.Proof && !WritesProof(options.Method) {
		return fmt.Errorf("method %s writes no proof: use %s", options.Method, DefaultMethod)
	}
	if err := checkStateOptions(options); err != nil {
		return err
	}
	if err := problem.Validate(); err != nil {
		return err
	}
	return Check(options.Method, problem.Objective)
}
