package local

// This file makes one outcome from those of a solve's workers. Each worker is retried by itself. The solve is
// complete when one has a result. It fails when one fails as every attempt would, or none has a retry left.

import (
	"context"
	"sync"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/retry"
)

// team is what the workers of one solve share.
type team struct {
	// undecided ends when the solve has its outcome, or the study stops.
	undecided context.Context
	decide    context.CancelFunc
	// lookUp runs once, before any worker starts. It sets known if none needs to.
	lookUp sync.Once
	known  bool

	mu sync.Mutex
	// left counts the workers that have not ended, and trying those that have not given up.
	left, trying int
	outcome      v1.Summary
}

func newTeam(ctx context.Context, workers int) *team {
	t := &team{left: workers, trying: workers}
	t.undecided, t.decide = context.WithCancel(ctx)
	return t
}

// runInTeam runs one of a job's workers. The last to end gives the job its outcome. An error stops the whole study.
func (s *study) runInTeam(ctx context.Context, in *slot, w worker, display *display) error {
	t := w.team
	t.lookUp.Do(func() {
		if t.outcome, t.known = s.known(ctx, w.job); t.known {
			t.decide()
		}
	})
	summary, end, err := s.attemptUntilDone(t.undecided, in, w, display)
	switch {
	case err == nil:
		if goesOn := t.report(summary, end); goesOn {
			display.note("going on without " + w.describe() + ": " + summary.Message)
		}
	case t.undecided.Err() == nil:
		return err
	}
	if !t.leave() {
		return nil
	}
	w.Summary = t.outcome
	// The store has the last word: a worker may have failed after its upload, or replaced another's result.
	if !t.known {
		if stored, found := s.stored(context.WithoutCancel(ctx), w.job); found {
			w.Summary, w.Summary.Reused = stored, false
		}
	}
	display.ended(w.job)
	return nil
}

// report takes a worker's outcome, and says whether the others go on.
func (t *team) report(summary v1.Summary, end retry.End) (goesOn bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.trying--; end == retry.Crashed && t.trying > 0 {
		return t.outcome.Outcome == ""
	}
	if t.outcome.Outcome == "" || summary.Outcome.HasResult() && !t.outcome.Outcome.HasResult() {
		t.outcome = summary
	}
	t.decide()
	return false
}

// leave reports whether the caller is the last worker to end.
func (t *team) leave() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.left--
	return t.left == 0
}
