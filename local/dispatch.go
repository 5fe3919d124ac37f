package local

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// solveAll gives every job an outcome, unless ctx ends or storage fails.
func (s *study) solveAll(ctx context.Context) error {
	display := newDisplay(s.options.Progress, len(s.jobs))
	defer display.close()
	group, running := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(s.parallelism, len(s.jobs)) {
		group.Go(func() error {
			var own slot
			defer func() { _, _ = own.empty() }() // Its attempts have all been accounted for.
			for k := int(next.Add(1)) - 1; k < len(s.jobs) && running.Err() == nil; k = int(next.Add(1)) - 1 {
				j := s.jobs[k]
				summary, err := s.solve(running, &own, j, display)
				if err == nil {
					j.Summary = summary
				}
				if display.ended(j); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// solve returns the outcome of a job, from storage or by solving it. An error stops the whole study.
func (s *study) solve(ctx context.Context, in *slot, j *job, display *display) (v1.Summary, error) {
	if j.input.prepare(ctx, s); j.input.configMapError != "" {
		return v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: j.input.configMapError}, nil
	}
	if summary, found := s.stored(ctx, j); found {
		return summary, nil
	}
	summary, err := s.attemptUntilDone(ctx, in, j, display)
	if summary.Outcome.HasResult() {
		s.stored(ctx, j) // This sets j.scale from the result's unit, which a summary lacks.
	}
	return summary, err
}
