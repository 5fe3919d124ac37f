package main

// This file measures what it costs to stop a solver process and start another, as a cluster does when it
// evicts a pod or loses its node.

import (
	"context"
	"errors"
	"fmt"
	"syscall"
	"time"

	"nestsolve.dev/nestsolve/internal/base/checkpointinterval"
)

const (
	// A solve gets SIGTERM after each fifth of its uninterrupted time. After maxTerms it is left to finish, and
	// counts as a failure.
	termsPerSolve = 5
	maxTerms      = 25
	// A solve gets SIGKILL twice, each time after a third of its uninterrupted time.
	kills = 2
)

// resume compares the CPU time of all processes of a stopped solve with that of an uninterrupted one.
func (b *benchmark) resume(ctx context.Context) error {
	tasks, err := b.longTasks("resume")
	if err != nil {
		return err
	}
	termRows := [][]string{{"Problem", "Seed", "Result", "Uninterrupted CPU s", "Stopped every s", "Stops", "Total CPU s", "Ratio"}}
	killRows := [][]string{{"Problem", "Seed", "Killed after s", "Kills", "Lost per kill CPU s", "Checkpoint interval s", "Total CPU s", "Ratio"}}
	var termRatios []ratio
	for _, t := range tasks {
		t.Processes = &processes{}
		whole, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		t.Processes = &processes{Signal: syscall.SIGTERM, Stops: maxTerms, After: whole.CPU / termsPerSolve}
		stopped, err := b.measureAgainst(ctx, t, "the uninterrupted solve", whole, "the stopped one")
		if err != nil {
			return err
		}
		if stopped.Stops == maxTerms {
			b.recordFailure(t.problem, fmt.Errorf("still open after %d stops", maxTerms))
		}
		cost := timeRatio(stopped.CPU, stopped, whole.CPU, whole)
		termRatios = append(termRatios, cost)
		termRows = append(termRows, []string{
			t.String(), fmt.Sprint(t.Seed), stopped.outcome(), figure(whole.CPU), figure(t.Processes.After), fmt.Sprint(stopped.Stops), figure(stopped.CPU), cost.String(),
		})

		t.Processes = &processes{Signal: syscall.SIGKILL, Stops: kills, After: whole.CPU / (kills + 1)}
		killed, err := b.measureAgainst(ctx, t, "the uninterrupted solve", whole, "the killed one")
		if err != nil {
			return err
		}
		// A result counts the time of a killed process up to its last checkpoint, so the rest was lost.
		lost := (killed.CPU - killed.RecordedCPU) / float64(max(killed.Stops, 1))
		killRows = append(killRows, []string{
			t.String(), fmt.Sprint(t.Seed), figure(t.Processes.After), fmt.Sprint(killed.Stops), figure(lost),
			fmt.Sprint(checkpointInterval(t.Processes.After)), figure(killed.CPU), timeRatio(killed.CPU, killed, whole.CPU, whole).String(),
		})
	}
	b.table("Stopped by SIGTERM", withMean(termRows, termRatios))
	b.table("Killed by SIGKILL", killRows)
	return nil
}

// checkpointInterval returns the length of the interval between checkpoints in which a process is at an age.
func checkpointInterval(age float64) float64 {
	for last := time.Duration(0); ; {
		interval := checkpointinterval.At(last)
		if last += interval; age < last.Seconds() {
			return interval.Seconds()
		}
	}
}

// measureAgainst measures a task, and records a failure unless it and an earlier solve prove the same optimum.
func (b *benchmark) measureAgainst(ctx context.Context, t task, earlierName string, earlier measurement, name string) (measurement, error) {
	m, err := b.measure(ctx, t)
	if err != nil {
		return m, err
	}
	b.recordFailure(t.problem, agree(earlierName, earlier, name, m))
	if !earlier.Optimal || !m.Optimal {
		b.recordFailure(t.problem, errors.New("not proven optimal within the limit, so the times do not compare"))
	}
	return m, nil
}
