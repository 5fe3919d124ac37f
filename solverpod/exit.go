package solverpod

import (
	"context"
	"errors"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// exitError is an error with the exit code and the reason that the process ends with.
type exitError struct {
	error
	exit   int
	reason string
}

func (f exitError) Unwrap() error { return f.error }

func badInput(err error) error    { return exitError{err, ExitGiveUp, ReasonInvalidInput} }
func badDownload(err error) error { return exitError{err, ExitRetry, ReasonDownloadFailed} }
func storageUnavailable(err error) error {
	return exitError{err, ExitStorage, ReasonStorageUnavailable}
}

func isStorageError(err error) bool {
	f, _ := errors.AsType[exitError](err)
	return f.exit == ExitStorage
}

// finalSummary adds to the last known summary how an attempt ended with an error, and returns
// its exit code.
func finalSummary(ctx context.Context, summary v1.Summary, err error) (v1.Summary, int) {
	f, known := errors.AsType[exitError](err)
	switch {
	case errors.Is(context.Cause(ctx), errOverdue) && !errors.Is(err, errUnstored):
		f, err = errOverdue, errOverdue
	case ctx.Err() != nil && !errors.Is(err, errUnstored):
		// An error caused by the interruption says nothing about the input or the storage.
		f = exitError{exit: ExitInterrupted, reason: ReasonInterrupted}
		if !errors.Is(err, errNoCheckpoint) {
			err = errors.New("stopped before the end; the next attempt resumes")
		}
	case !known:
		f = exitError{exit: ExitGiveUp, reason: ReasonSolverError}
		// A method that has contradicted itself has no figure that can be trusted.
		summary.Value, summary.ValueIsUpperBound, summary.Bound, summary.Gap = nil, false, nil, nil
	}
	summary.Reason, summary.Message = f.reason, err.Error()
	if f.exit == ExitGiveUp || f.exit == ExitRetry {
		summary.Outcome = v1.Failed
	}
	return summary, f.exit
}
