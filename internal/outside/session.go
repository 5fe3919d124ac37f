package outside

// A session follows the events of a running solver.

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"time"

	"nestsolve.dev/nestsolve/internal/base/downsample"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

type session struct {
	Request
	best *incumbent

	lines       splitter
	log, stderr tail
	// misfit describes the first line that was meant as a report and is none.
	misfit string

	elapsed time.Duration
	usage   launcher.Usage
	history []solver.Improvement
	// goal is Optimal or GapLimit once a line has reached that within the time limit.
	goal solver.Status
	// overlong is the number of a report that was too long to read.
	overlong int
	failure  *FailureError
	exit     *launcher.Exit
	// oomKills is the count of [machine.OOMKills] from before the solver started.
	oomKills int64
}

func newSession(r Request, own []solver.Own) *session {
	return &session{Request: r, best: newIncumbent(r.Problem, own), lines: splitter{limit: maxLineBytes(r.Problem)}, oomKills: machine.OOMKills()}
}

func (s *session) take(ctx context.Context, event launcher.Event) {
	s.elapsed = max(s.elapsed, event.Elapsed)
	s.log.write(event.Output)
	switch {
	case event.Usage != nil || event.Exit != nil:
		if s.exit = event.Exit; event.Usage != nil {
			s.usage = *event.Usage
		}
	case event.Stderr:
		s.stderr.write(event.Output)
	default:
		s.lines.write(event.Output, func(number int, line []byte, cut bool) { s.readLine(ctx, number, line, cut) })
	}
}

// wantsStop reports whether the solver need not go on. Without a gap limit it runs to its end, even after it has
// closed its gap, so that a later plan can still refute its bound.
func (s *session) wantsStop() bool {
	return s.failure != nil || s.overlong > 0 || s.goal != "" && s.Options.GapLimit > 0
}

func (s *session) readLine(ctx context.Context, number int, line []byte, cut bool) {
	if s.failure != nil || s.overlong > 0 || ctx.Err() != nil {
		return
	}
	if cut {
		if bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
			s.overlong = number
		}
		return
	}
	r, err := parseReport(line)
	improved := false
	if r != nil {
		improved, err = s.best.take(ctx, r, number)
	}
	switch best := s.best; {
	case err != nil:
		s.failure = &FailureError{Reason: ReasonInvalidReport, Message: fmt.Sprintf("line %d of the solver's output: %v. The line is %s", number, err, quote(line))}
	case best.refuted():
		s.failure = &FailureError{Reason: ReasonFalseBound, Message: fmt.Sprintf(
			"line %d of the solver's output claims the bound %.12g, and its plan on line %d has the value %.12g", best.claimLine, best.claim, best.planLine, best.value)}
	case improved, r != nil && s.history == nil:
		s.improve()
	case r == nil && s.misfit == "" && meantAsReport(line):
		s.misfit = fmt.Sprintf("line %d of its output is not a report, which is one JSON object on a line of its own, and was taken as log: %s", number, quote(line))
	}
}

// improve records a better plan or bound.
func (s *session) improve() {
	value, bound := s.best.value, s.best.bound()
	s.history = downsample.History(append(s.history, solver.Improvement{Elapsed: s.elapsed, Value: value, Bound: bound}))
	// A plan that answers SIGTERM stands, but a proof after the time limit earns no status.
	switch o := s.Options; {
	case o.TimeLimit > 0 && s.elapsed > o.TimeLimit, s.goal == solver.Optimal:
	case s.best.closed():
		s.goal = solver.Optimal
	case s.goal == "" && o.GapLimit > 0 && !math.IsInf(value, 1) && pcenter.Gap(value, bound) <= o.GapLimit:
		s.goal = solver.GapLimit
	}
	if s.Options.Progress != nil {
		s.Options.Progress(s.result())
	}
}

func (s *session) result() *solver.Result {
	r := s.best.result(string(s.Solver.Name))
	r.Stats.Elapsed = s.elapsed
	return r
}
