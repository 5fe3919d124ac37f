package solver

import (
	"context"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

// SolveWith is Solve with other thresholds than the default ones.
func SolveWith(ctx context.Context, problem pcenter.Problem, options Options, thresholds tuning.Thresholds) (*Result, error) {
	m, err := findMethod(options.Method)
	if err != nil {
		return nil, err
	}
	return m.run(ctx, problem, options, thresholds)
}

// CoarseOf returns the search of a coarse instance that a result's state holds, or nil.
func CoarseOf(s *State) *state.Coarse {
	whole, err := s.whole(context.Background())
	if err != nil {
		return nil
	}
	return whole.Checkpoint.Coarse
}
