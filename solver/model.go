package solver

// This file exports a problem as a mixed-integer program. It checks the input and applies the
// limits as a solve does, and package paper builds the model.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/linear"
	"nestsolve.dev/nestsolve/solver/internal/paper"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

// Model is a problem as a mixed-integer program, for another solver to read.
type Model struct{ program *linear.Model }

// WriteLP writes the model in the LP format of CPLEX.
func (m *Model) WriteLP(w io.Writer) error { return m.program.WriteLP(w) }

// WriteMPS writes the model in the free MPS format.
func (m *Model) WriteMPS(w io.Writer) error { return m.program.WriteMPS(w) }

// Formulate returns the compact formulation that one of the paper's methods solves, after
// that method's preprocessing. Its optimum is the problem's. The methods that end in -B have
// no preprocessing, and need no HiGHS here.
//
// It uses the method, the seed and the time and memory limits of options. Reaching a limit is an error.
func Formulate(ctx context.Context, problem pcenter.Problem, options Options) (*Model, error) {
	known, err := findMethod(options.Method)
	if err != nil {
		return nil, err
	}
	all := paper.Methods()
	k := slices.IndexFunc(all, func(m paper.Method) bool { return m.Name == known.name })
	switch {
	case k < 0:
		return nil, fmt.Errorf("method %s has no compact formulation: use one of the paper's, such as A3-PH", known.name)
	case !known.fits(problem.Objective):
		return nil, Check(known.name, problem.Objective)
	}
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	if unreachable := problem.Instance.Unreachable(); len(unreachable) > 0 {
		return nil, errors.New(describeUnreachable(problem.Instance, unreachable))
	}
	limited, stop := withLimits(ctx, time.Now(), options)
	defer stop()
	program, err := all[k].Formulate(limited, newRun(limited, problem, options, tuning.Default()))
	switch {
	case err == nil:
		return &Model{program}, nil
	case memory.Reached(limited, err):
		return nil, fmt.Errorf("method %s: the model does not fit in the memory limit", known.name)
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("method %s: the time limit was reached before the model was ready: %w", known.name, err)
	}
	return nil, fmt.Errorf("method %s: %w", known.name, err)
}
