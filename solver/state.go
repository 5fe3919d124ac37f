package solver

// The search state of a solve, as the caller sees it: it can be written, read, and resumed from.

import (
	"context"
	"errors"
	"io"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
)

// ErrUnusableState is wrapped by the error for a search state that is damaged, is of a later version, or
// belongs to another problem.
var ErrUnusableState = errors.New("the search state cannot be used")

// State is all that a solve has found and proven, with its unfinished searches and the time that it took.
type State struct{}

// ReadState reads what [State.Write] wrote, for [Options.Resume].
func ReadState(context.Context, io.Reader, pcenter.Problem) (*State, error) {
	return nil, ErrUnusableState
}

// Write writes the state.
func (s *State) Write(context.Context, io.Writer) error { return nil }

// Save writes the state of a result as a last checkpoint.
func (s *State) Save(context.Context) error { return nil }

// Elapsed returns the wall-clock time that the solve has taken.
func (s *State) Elapsed() time.Duration { return 0 }
