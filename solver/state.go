package solver

// The search state of a solve, as the caller sees it: it can be written, read, and resumed from.

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/checkpoint"
)

// ErrUnusableState is wrapped by the error for a search state that is damaged, is of a later version, or
// belongs to another problem.
var ErrUnusableState = checkpoint.ErrUnusable

// State is all that a solve has found and proven, with its unfinished searches and the time that it took.
type State struct {
	elapsed time.Duration
	problem func() checkpoint.Identity
	whole   func(context.Context) (checkpoint.Object, error)
	// captured is nil for a state that was read.
	captured *checkpoint.Captured
}

// ReadState reads what [State.Write] wrote, for [Options.Resume]. The problem must have the same distances,
// weights, existing sites, schedule and objective. A state's plans are evaluated again, but its bounds are
// trusted, so read only states from a source that you trust, or ask for a proof.
func ReadState(ctx context.Context, r io.Reader, problem pcenter.Problem) (*State, error) {
	problem.Objective = cmp.Or(problem.Objective, pcenter.SumAbsoluteRegret)
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	identity := checkpoint.Identify(problem)
	object, err := checkpoint.Read(ctx, r, identity)
	if err != nil {
		return nil, err
	}
	if object.Checkpoint == nil {
		return nil, fmt.Errorf("%w: it holds only refutations", ErrUnusableState)
	}
	return &State{
		elapsed: object.Checkpoint.Elapsed(), problem: func() checkpoint.Identity { return identity },
		whole: func(context.Context) (checkpoint.Object, error) { return object, nil },
	}, nil
}

// Write writes the state, with its refutations if a proof was asked for. Every call writes the same bytes.
// With several workers it reads their refutations, so their store must still hold them.
func (s *State) Write(ctx context.Context, w io.Writer) error {
	object, err := s.whole(ctx)
	if err != nil {
		return err
	}
	return object.Write(w, s.problem(), checkpoint.MaxBytes)
}

// Save stores the state of a result as its worker's checkpoint. It does nothing if the solve had no [Options.Checkpoints].
func (s *State) Save(ctx context.Context) error {
	if s.captured == nil {
		return nil
	}
	return s.captured.Save(ctx)
}

// Elapsed returns the wall-clock time that the solve has taken, over all its processes.
func (s *State) Elapsed() time.Duration { return s.elapsed }
