package solverpod

import (
	"context"
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestAMissedDeadlineIsAFailureAndEndsTheBatch(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errOverdue)
	summary, exit := finalSummary(ctx, v1.Summary{Value: new(64.0)}, context.Canceled)
	if exit != ExitRetry || summary.Outcome != v1.Failed || summary.Reason != "DeadlineExceeded" || summary.Value == nil {
		t.Errorf("exit %d with %+v", exit, summary)
	}
	if w := (&worker{announcer: &announcer{}}); w.canGoOn(exit, summary) {
		t.Error("another solve would follow")
	}
	// A result that waits for storage is not the solver's fault.
	if _, exit := finalSummary(ctx, v1.Summary{}, storageUnavailable(errUnstored)); exit != ExitStorage {
		t.Errorf("an unstored result gives exit %d", exit)
	}
}
