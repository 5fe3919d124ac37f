package solver

// The list of methods. Each says here which objectives it can minimise and what it needs on the machine.
// Everything outside the solver asks [Fits] or [Check], and never infers that from a method's name.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// DefaultMethod is the method that is used when none is named.
const DefaultMethod = "cover"

// method is one way of solving.
type method struct {
	name string
	// objectives lists those that the method can minimise.
	objectives []pcenter.Objective
	// state says that the method has a search state, which can be stored and shared, and from which a proof is made.
	// A session runs it, in place of solve.
	state bool
	// available reports what the method lacks on this machine. It may be nil.
	available func() error
	// solve returns nil once it has raised the run's bound to its value. Stopped early, it
	// returns the context's error or memory.ErrLimit. first is the farthest-first plan.
	solve func(ctx context.Context, run *search.Run, first search.Evaluated) error
}

var methods = slices.Concat([]method{{
	name: DefaultMethod, state: true,
	objectives: []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret},
}}, paperMethods())

// Methods returns the names of all methods, the default first.
func Methods() []string {
	names := make([]string, len(methods))
	for k, m := range methods {
		names[k] = m.name
	}
	return names
}

// Fits reports whether a method of that name exists and can minimise the objective.
func Fits(method string, objective pcenter.Objective) bool {
	m, err := findMethod(method)
	return err == nil && m.fits(objective)
}

// WritesProof reports whether a method of that name exists and can record a [Proof].
func WritesProof(method string) bool {
	return HasState(method)
}

// HasState reports whether a method of that name exists and has a [State], so that its search can be resumed,
// and shared among workers.
func HasState(method string) bool {
	m, err := findMethod(method)
	return err == nil && m.state
}

// Check reports why a method cannot minimise the objective on this machine, if it cannot:
// it is unknown, it is made for the other objective, or a library that it needs is missing.
func Check(method string, objective pcenter.Objective) error {
	m, err := findMethod(method)
	if err == nil && objective != "" {
		_, err = pcenter.ParseObjective(string(objective))
	}
	switch {
	case err != nil:
		return err
	case !m.fits(objective):
		return fmt.Errorf("method %s is for the objective %s only", m.name, m.objectives[0])
	case m.available == nil:
		return nil
	}
	if err := m.available(); err != nil {
		return fmt.Errorf("method %s: %w", m.name, err)
	}
	return nil
}

func (m method) fits(objective pcenter.Objective) bool {
	return slices.Contains(m.objectives, cmp.Or(objective, pcenter.SumAbsoluteRegret))
}

func findMethod(name string) (method, error) {
	if name == "" {
		name = DefaultMethod
	}
	for _, m := range methods {
		if m.name == name {
			return m, nil
		}
	}
	return method{}, fmt.Errorf("unknown method %q: use one of %s", name, strings.Join(Methods(), ", "))
}
