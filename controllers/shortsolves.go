package controllers

// This file tells a Campaign with one solve in each pod when that wastes most of its time. The condition
// stays once it is set, so that its event is recorded only once.

import (
	"fmt"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const (
	reasonPodsStartSlowly = "PodStartsDominate"

	// A solve is short if its pod took shortFactor times as long to start and end. No more than maxPodStart
	// is put down to that, since the rest may have been a wait for room or for quota.
	shortFactor = 5
	maxPodStart = 10 * time.Second
	// minShortSolves is how many must be short. They must also be more than half of those that have ended.
	minShortSolves = 10
)

// isShort reports whether a solve that has ended was short.
func isShort(solve *v1.NestedSolve) bool {
	s := &solve.Status
	if !s.Outcome.HasResult() || s.Reused || s.CompletionTime == nil {
		return false
	}
	podStart := s.CompletionTime.Sub(solve.CreationTimestamp.Time).Seconds() - s.Seconds
	return shortFactor*s.Seconds <= min(podStart, maxPodStart.Seconds())
}

func describeShortSolves(c *v1.Campaign, solves *solveSet) {
	all := conditions{&c.Status.Conditions, c.Generation}
	switch said := meta.FindStatusCondition(c.Status.Conditions, v1.ConditionShortSolves); {
	case sharesPods(&c.Spec), c.Spec.PodsPerSolve > 1, len(c.Spec.Solvers) > 0:
		all.flag(v1.ConditionShortSolves, false, cause{})
	case said != nil:
		said.ObservedGeneration = c.Generation
	case c.Status.CompletionTime == nil && solves.short >= minShortSolves && 2*solves.short > len(solves.outcomes):
		all.flag(v1.ConditionShortSolves, true, cause{reasonPodsStartSlowly, fmt.Sprintf(
			"%d of the first %d solves took far less time than their pods took to start: set solvesPerPod: auto", solves.short, len(solves.outcomes))})
	}
}
