package local

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// storageRetries is how often a solve starts again after storage has failed it.
const storageRetries = 2

// solveAll gives every job an outcome, unless ctx ends or storage fails.
func (s *study) solveAll(ctx context.Context) error {
	display := newDisplay(s.options.Progress, len(s.jobs))
	defer display.close()
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(s.parallelism)
	for _, j := range s.jobs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			summary, err := s.solve(running, j, display)
			if err == nil {
				j.Summary = summary
			}
			display.ended(j)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// solve makes attempts at a job until it has an outcome. An error stops the whole study.
func (s *study) solve(ctx context.Context, j *job, display *display) (v1.Summary, error) {
	if j.input.prepare(ctx, s); j.input.fault != "" {
		return v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: j.input.fault}, nil
	}
	if summary, found := s.stored(ctx, j); found {
		return summary, nil
	}
	for failures, outages := 0, 0; ctx.Err() == nil; {
		summary, exit := s.attempt(ctx, j, display)
		switch {
		case exit == solverpod.ExitStored:
			s.stored(ctx, j) // A summary has no unit, and the result does.
			return summary, nil
		case exit == solverpod.ExitGiveUp, summary.Outcome == v1.OOMKilled:
			return summary, nil
		case exit == solverpod.ExitStorage:
			display.note(summary.Message)
			if outages++; outages > storageRetries {
				return summary, errors.New("stopped, because storage is unavailable; run again to go on")
			}
			select {
			case <-ctx.Done():
			case <-time.After(time.Duration(outages) * time.Second):
			}
		case exit == solverpod.ExitInterrupted, ctx.Err() != nil:
		case failures == j.retries:
			return summary, nil
		default:
			failures++
			display.note("trying " + describe(j.Solve) + " again: " + summary.Message)
		}
	}
	return v1.Summary{}, ctx.Err()
}
