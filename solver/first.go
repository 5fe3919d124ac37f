package solver

// The first plan, which every solve makes before its method starts, so that even one with a tiny limit
// returns a plan. It is the farthest-first plan. If a limit cuts that short, the remaining sites are drawn at random.

import (
	"context"
	"fmt"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/solver/internal/heuristic"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// firstPlan is the evaluated first plan.
type firstPlan struct {
	search.Evaluated
	// shortfall says what did not fit the limits. It is empty if all did.
	shortfall string
}

// findFirstPlan returns an error, with a shortfall, only if no plan could be evaluated.
// If the first attempt runs out of time, it completes its plan at random, and the second continues it.
func findFirstPlan(ctx context.Context, run *search.Run) (firstPlan, error) {
	farthest := heuristic.NewFarthestFirst(run)
	first, err := attemptPlan(ctx, run, farthest, firstAttemptShare)
	if err != nil {
		first.shortfall = fmt.Sprintf("there was too little %s to evaluate even one plan", lacking(ctx, err))
		return first, err
	}
	if first.shortfall != "" && ctx.Err() == nil {
		if second, err := attemptPlan(ctx, run, farthest, secondAttemptShare); err == nil {
			return second, nil
		}
	}
	return first, nil
}

// attemptPlan chooses sites for a share of the time that is left, draws any others at random, and
// evaluates the plan. However ctx ends, most of the grace is left for the evaluation.
func attemptPlan(ctx context.Context, run *search.Run, farthest *heuristic.FarthestFirst, share float64) (first firstPlan, err error) {
	evaluating, stop := withGrace(ctx, firstPlanGrace)
	defer stop()
	choosing, stop := withGrace(ctx, choosingGrace)
	defer stop()
	if deadline, limited := evaluating.Deadline(); limited {
		var cancel func()
		choosing, cancel = context.WithTimeout(choosing, time.Duration(share*float64(time.Until(deadline))))
		defer cancel()
	}
	count := run.Problem.Schedule.Largest()
	if _, err := farthest.Grow(choosing, count); err != nil {
		first.shortfall = fmt.Sprintf("there was too little %s for a farthest-first plan, so %d of the first plan's %d sites were drawn at random",
			lacking(ctx, err), count-len(farthest.Plan()), count)
	}
	first.Evaluated, err = run.Evaluate(evaluating, farthest.FilledAtRandom(count))
	return first, err
}

func lacking(ctx context.Context, err error) string {
	if memory.Reached(ctx, err) {
		return "memory"
	}
	return "time"
}

// withGrace is [delay.WithGrace] with ctx's deadline put off by as much.
func withGrace(ctx context.Context, grace time.Duration) (graced context.Context, stop func()) {
	graced, cancel := delay.WithGrace(ctx, grace)
	stopTimer := func() {}
	if deadline, limited := ctx.Deadline(); limited {
		graced, stopTimer = context.WithDeadline(graced, deadline.Add(grace))
	}
	return graced, func() {
		stopTimer()
		cancel()
	}
}
