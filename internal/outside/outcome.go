package outside

// How a solve by an outside solver ends.

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/solver"
)

// The reasons of a failure. The first two also go with a result that is Feasible.
const (
	ReasonCrashed       = "SolverCrashed"
	ReasonOutputLimit   = "OutputLimit"
	ReasonNotStarted    = "SolverNotStarted"
	ReasonNoPlan        = "NoPlan"
	ReasonInvalidReport = "InvalidReport"
	ReasonFalseBound    = "FalseBound"
	ReasonChanged       = "SolverChanged"
)

// Outcome is what a solver has given.
type Outcome struct {
	// Result has no status if the solver has failed. It then has the figures so far, or is nil.
	Result *solver.Result
	// Reason says why a solver that has a plan ended early.
	Reason string
	launcher.Usage
	// Log is the end of its output.
	Log []byte
}

// FailureError is the error for a solver that gave no result.
type FailureError struct {
	Reason, Message string
	// Retry says that another attempt may succeed.
	Retry bool
}

func (f *FailureError) Error() string { return f.Message }

// finish returns the outcome, once the last event has been taken.
func (s *session) finish(ctx context.Context) (*Outcome, error) {
	if rest := s.lines; len(rest.line) > 0 {
		misfit := s.misfit
		s.readLine(ctx, rest.number+1, rest.line, rest.cut)
		if s.exit == nil || s.exit.Stop != launcher.NotStopped {
			s.misfit = misfit // The stop may have cut the line short.
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r := s.result()
	o := &Outcome{Result: r, Usage: s.usage, Log: s.log.end()}
	if s.failure != nil {
		return o, s.failure
	}
	status, trouble := s.ending()
	switch {
	case s.goal != "" && status != "":
		if status == solver.MemoryLimit {
			trouble.Message = "after its last report the solver reached its memory limit"
		}
		status, r.Stats.Elapsed = s.goal, s.history[len(s.history)-1].Elapsed
	case status == feasible && r.Plan != nil:
		o.Reason = trouble.Reason
	case status == feasible && trouble.Reason == "":
		trouble = FailureError{Reason: ReasonNoPlan, Message: "the solver ended and reported no plan"}
		fallthrough
	case status == feasible, status == "":
		trouble.Message = s.withNotes(trouble.Message)
		return o, &trouble
	}
	r.Status, r.Message, r.History = status, s.withNotes(trouble.Message), s.history
	return o, nil
}

const feasible = solver.Status(v1.Feasible)

// ending returns the status of a solver that has not reached its goal, and what went wrong. The status is empty if
// no plan of the solver's can stand.
func (s *session) ending() (solver.Status, FailureError) {
	switch exit := s.exit; {
	case exit == nil && s.Shared != "" && machine.OOMKills() > s.oomKills:
		// With cgroup v2 the kernel kills all processes of a container that is out of memory.
		return solver.MemoryLimit, FailureError{Message: "the solver's container was killed for lack of memory"}
	case exit == nil && s.Shared != "":
		return feasible, FailureError{Reason: ReasonCrashed, Retry: true, Message: "the solver's container was killed"}
	case exit == nil:
		return "", FailureError{Reason: ReasonCrashed, Retry: true, Message: "the process that keeps the solver's limits was killed"}
	case exit.Stop == launcher.NotStarted:
		return "", FailureError{Reason: ReasonNotStarted, Message: fmt.Sprintf("cannot start %q: %s", s.Solver.Command[0], exit.Failure)}
	case s.overlong > 0:
		return feasible, FailureError{Reason: ReasonOutputLimit, Message: fmt.Sprintf("line %d of the solver's output is longer than the %d bytes that a report may have", s.overlong, s.lines.limit)}
	case exit.Stop == launcher.OutputLimit:
		return feasible, FailureError{Reason: ReasonOutputLimit, Message: fmt.Sprintf("the solver was stopped for writing more than %d MiB", launcher.MaxOutputBytes>>20)}
	case exit.Stop == launcher.TimeLimit:
		return solver.TimeLimit, FailureError{}
	case exit.Stop == launcher.MemoryLimit:
		return solver.MemoryLimit, FailureError{}
	case exit.Stop == launcher.NotStopped && exit.Failure != "":
		message := "the solver ended with " + exit.Failure
		if last := s.stderr.lastLine(); last != "" {
			message += ": " + last
		}
		return feasible, FailureError{Reason: ReasonCrashed, Retry: true, Message: message}
	}
	return feasible, FailureError{}
}

// withNotes adds to a message, which may be empty, what else its author should know of the solver's output.
func (s *session) withNotes(message string) string {
	notes := []string{message, s.misfit}
	if s.best.plan == nil && s.best.unreached {
		notes = append(notes, "each plan that it printed leaves a customer unreached")
	}
	if s.best.plan != nil && math.IsInf(s.best.value, 1) {
		notes = append(notes, "its relative regret is infinite, since a period's own optimum is 0 and its radius is not")
	}
	if s.best.closed() && s.goal != solver.Optimal {
		notes = append(notes, "the line that closed its gap came after the time limit, or was not flushed with its newline before it")
	}
	if !s.best.exact {
		notes = append(notes, "the periods' own optima were not proven in time, so the solver's bounds were not used")
	}
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}
