package local

// This file applies the retry policy of package retry to the child processes of one worker.

import (
	"context"
	"errors"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/retry"
	"nestsolve.dev/nestsolve/solverpod"
)

// storageRetries is how many storage outages one solve waits out. The operator has no such limit,
// because it can show the cause in a condition. A command has to return to whoever started it.
const storageRetries int32 = 2

// attemptUntilDone makes a worker's attempts until it has an outcome, and says how the last one ended. It fails
// if ctx ends first, or storage stays unavailable.
func (s *study) attemptUntilDone(ctx context.Context, in *slot, w worker, display *display) (v1.Summary, retry.End, error) {
	clock, limits := s.options.clock, retry.Limits{Retries: w.retries, Outages: new(storageRetries)}
	var history retry.History
	for ctx.Err() == nil {
		summary, exit := s.attempt(ctx, in, w, display)
		end := attemptEnd(exit, summary, ctx.Err() != nil)
		next := retry.Decide(history, end, limits, clock.Now())
		history = next.History
		if end == retry.StorageUnavailable {
			display.note(summary.Message)
		}
		switch {
		case next.Action == retry.GiveUp && end == retry.StorageUnavailable:
			return summary, end, errors.New("stopped, because storage is unavailable; run again to continue")
		case next.Action != retry.Retry:
			return summary, end, nil
		case end == retry.Crashed:
			display.note("trying " + w.describe() + " again: " + summary.Message)
		}
		select {
		case <-ctx.Done():
		case <-clock.After(next.At.Sub(clock.Now())):
		}
	}
	return v1.Summary{}, retry.Interrupted, ctx.Err()
}

// attemptEnd classifies how a child process ended. While the run is stopping, a crash counts as an
// interruption, because a child that is slow to stop is killed.
func attemptEnd(exit int, last v1.Summary, stopping bool) retry.End {
	switch {
	case exit == solverpod.ExitStored:
		return retry.Succeeded
	case exit == solverpod.ExitGiveUp, last.Outcome == v1.OOMKilled:
		return retry.Unrecoverable
	case exit == solverpod.ExitStorage:
		return retry.StorageUnavailable
	case exit == solverpod.ExitInterrupted, stopping:
		return retry.Interrupted
	}
	return retry.Crashed
}
