package solverpod

import (
	"context"
	"errors"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// fault is an error that says what to do about it.
type fault struct {
	error
	exit   int
	reason string
}

func (f fault) Unwrap() error { return f.error }

func badInput(err error) error       { return fault{err, ExitGiveUp, ReasonInvalidInput} }
func badDownload(err error) error    { return fault{err, ExitRetry, ReasonDownloadFailed} }
func storageTrouble(err error) error { return fault{err, ExitStorage, ReasonStorageUnavailable} }

// conclude adds to the last known summary how an attempt ended with an error, and returns
// its exit code.
func conclude(ctx context.Context, summary v1.Summary, err error) (v1.Summary, int) {
	f, known := errors.AsType[fault](err)
	switch {
	case ctx.Err() != nil && !errors.Is(err, errUnstored):
		// Whatever broke off at that moment says nothing about the input or the storage.
		f = fault{exit: ExitInterrupted, reason: ReasonInterrupted}
		if !errors.Is(err, errNoCheckpoint) {
			err = errors.New("stopped before the end; the next attempt resumes")
		}
	case !known:
		f = fault{exit: ExitGiveUp, reason: ReasonSolverError}
		// A method that has contradicted itself has no figure that can be trusted.
		summary.Value, summary.ValueIsUpperBound, summary.Bound, summary.Gap = nil, false, nil, nil
	}
	summary.Reason, summary.Message = f.reason, err.Error()
	if f.exit == ExitGiveUp || f.exit == ExitRetry {
		summary.Outcome = v1.Failed
	}
	return summary, f.exit
}
