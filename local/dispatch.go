package local

// This file gives the solves to the slots. A solve with several workers is in the queue once for each, and each
// starts as soon as a slot is free. Any worker can finish its solve alone, so none waits for another.

import (
	"context"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// worker is one of the workers of a job.
type worker struct {
	*job
	number int
	// team is nil for a solve without podsPerSolve.
	team *team
}

// workers returns how many processes run a job at most.
func (s *study) workers(j *job) int { return min(max(int(j.Solve.PodsPerSolve), 1), s.parallelism) }

func (s *study) queue(ctx context.Context, display *display) (queue []worker) {
	for _, j := range s.jobs {
		count, w := s.workers(j), worker{job: j}
		if j.Solve.PodsPerSolve > 1 {
			w.team = newTeam(ctx, count)
		}
		if count < int(j.Solve.PodsPerSolve) {
			display.note(fmt.Sprintf("podsPerSolve is %d and the parallelism %d, so only that many workers run", j.Solve.PodsPerSolve, count))
		}
		for w.number = range count {
			queue = append(queue, w)
		}
	}
	return queue
}

// solveAll gives every job an outcome, unless ctx ends or storage fails.
func (s *study) solveAll(ctx context.Context) error {
	display := newDisplay(s.options.Progress, len(s.jobs))
	defer display.close()
	group, running := errgroup.WithContext(ctx)
	queue := s.queue(running, display)
	var next atomic.Int64
	for range min(s.parallelism, len(queue)) {
		group.Go(func() error {
			var own slot
			defer func() { _, _ = own.empty() }() // Its attempts have all been accounted for.
			for k := int(next.Add(1)) - 1; k < len(queue) && running.Err() == nil; k = int(next.Add(1)) - 1 {
				run := s.runAlone
				if queue[k].team != nil {
					run = s.runInTeam
				}
				if err := run(running, &own, queue[k], display); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// runAlone gives a job its outcome. An error stops the whole study.
func (s *study) runAlone(ctx context.Context, in *slot, w worker, display *display) (err error) {
	defer display.ended(w.job)
	summary, known := s.known(ctx, w.job)
	if !known {
		if summary, _, err = s.attemptUntilDone(ctx, in, w, display); err != nil {
			return err
		}
		if summary.Outcome.HasResult() {
			s.stored(ctx, w.job) // This sets the job's scale from the result's unit, which a summary lacks.
		}
	}
	w.Summary = summary
	return nil
}

// known returns the outcome of a job that needs no process: it is stored, or lacks a ConfigMap.
func (s *study) known(ctx context.Context, j *job) (v1.Summary, bool) {
	if j.input.prepare(ctx, s); j.input.configMapError != "" {
		return v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: j.input.configMapError}, true
	}
	return s.stored(ctx, j)
}
