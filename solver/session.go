package solver

// A session is one process's part of a solve by a method that has a search state. It merges the states that the
// solve goes on from, keeps its checkpoints, and adds the other processes' figures to its results.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover"
	"nestsolve.dev/nestsolve/solver/internal/cover/checkpoint"
	"nestsolve.dev/nestsolve/solver/internal/cover/proof"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

type session struct {
	exchange *checkpoint.Exchange
	known    *state.State
	past     checkpoint.Timeline
	stop     func()
}

func checkStateOptions(options Options) error {
	c := options.Checkpoints
	if (c != nil || options.Resume != nil || options.KeepState) && !HasState(options.Method) {
		return fmt.Errorf("method %s has no search state to keep, resume or share: use %s", options.Method, DefaultMethod)
	}
	switch {
	case c == nil:
	case c.Store == nil:
		return errors.New("the checkpoints have no store")
	case c.Workers < 0 || c.Workers > MaxWorkers:
		return fmt.Errorf("cannot use %d workers: give a number from 1 to %d", c.Workers, MaxWorkers)
	case c.Worker < 0 || c.Worker >= max(c.Workers, 1):
		return fmt.Errorf("there is no worker %d: the numbers are from 0 to %d", c.Worker, max(c.Workers, 1)-1)
	}
	return nil
}

// openSession reads the states that a solve goes on from. If ctx ends first, the session has none and stores none.
func openSession(ctx context.Context, problem pcenter.Problem, options Options, thresholds tuning.Thresholds) (*session, error) {
	identity := sync.OnceValue(func() checkpoint.Identity { return checkpoint.Identify(problem) })
	settings := checkpoint.Settings{
		Problem: identity, Proof: options.Proof, MaxProofBytes: maxProofBytes(options, thresholds), Warn: options.Warn, MaxBytes: thresholds.CheckpointBytes,
		Keeps: options.KeepState || options.Checkpoints != nil,
	}
	if settings.Warn == nil {
		settings.Warn = func(error) {}
	}
	if options.Resume != nil {
		if options.Resume.problem() != identity() {
			return nil, fmt.Errorf("%w: it belongs to another instance, schedule or objective", ErrUnusableState)
		}
		object, err := options.Resume.whole(context.WithoutCancel(ctx))
		if err != nil {
			return nil, err
		}
		settings.Resume = &object
	}
	if c := options.Checkpoints; c != nil {
		settings.Store, settings.Worker, settings.Workers = c.Store, c.Worker, c.Workers
	}
	exchange, err := checkpoint.Open(ctx, settings)
	if err != nil && ctx.Err() != nil {
		settings.Store, settings.Workers = nil, 0
		exchange, err = checkpoint.Open(ctx, settings)
	}
	return &session{exchange: exchange}, err
}

// restore gives a new run what other processes have found, and returns their history.
func (s *session) restore(run *search.Run) (history []Improvement) {
	s.known = state.New(run)
	s.past = s.exchange.Restore(s.known)
	for _, step := range s.past.History {
		history = append(history, Improvement(step))
	}
	return history
}

// start starts the checkpoints. They end with the final result, or else with stop.
func (s *session) start(limited context.Context, history func() []Improvement) (stop func()) {
	s.stop = s.exchange.Start(limited, func() []checkpoint.Improvement { return storedHistory(history()) })
	return s.stop
}

func storedHistory(history []Improvement) (stored []checkpoint.Improvement) {
	for _, step := range history {
		stored = append(stored, checkpoint.Improvement(step))
	}
	return stored
}

func (s *session) solve(ctx context.Context, _ *search.Run, first search.Evaluated) error {
	return cover.Solve(ctx, s.known, s.exchange, first)
}

// addOthers makes this process's figures those of the whole solve.
func (s *session) addOthers(stats *Stats) {
	others := s.exchange.Others()
	stats.Others = Others{
		Processes: others.Processes, Workers: others.Workers, Resumed: others.Resumed,
		CPU: others.CPU, PeakMemory: others.PeakMemory, Continued: s.past.Continued,
	}
	stats.Nodes, stats.Cuts = stats.Nodes+others.Nodes, stats.Cuts+others.Cuts
	if !math.IsNaN(s.past.RootBound) {
		stats.Preprocessing, stats.RootBound = s.past.Preprocessing, s.past.RootBound
	} else if !math.IsNaN(stats.RootBound) {
		stats.Preprocessing += s.exchange.Earlier()
	}
}

// finish adds the proof and the state to the final result of a run, if they are asked for.
func (s *session) finish(run *search.Run, result *Result) {
	s.stop()
	keep := s.exchange.Keeps && result.Status != Optimal && result.Status != Infeasible
	if !keep && run.Log == nil {
		return
	}
	captured := s.exchange.Capture(storedHistory(result.History))
	if keep {
		result.State = &State{elapsed: captured.Elapsed(), problem: s.exchange.Problem, whole: captured.Whole, captured: captured}
	}
	if run.Log != nil && len(result.Unreachable) > 0 {
		result.Proof = &Proof{proof.Unreachable(run, result.Unreachable[0])}
	} else if run.Log != nil {
		result.Proof = &Proof{proof.New(run, result.Bound, captured.Facts(), captured.Gather)}
	}
}
