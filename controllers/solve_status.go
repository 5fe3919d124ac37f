package controllers

import (
	"cmp"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// recordObservation sets a solve's phase, figures and cause from the state of its attempt.
func recordObservation(s *v1.NestedSolveStatus, seen observation, done bool, now time.Time) {
	if seen.state == unknown {
		return
	}
	recordFigures(s, seen.summary)
	s.Pod = cmp.Or(seen.podName, s.Pod)
	s.StorageReached = s.StorageReached && seen.state == running
	switch {
	case done:
		s.Outcome, s.Reason, s.Message = v1.Failed, seen.reason, seen.message
		switch seen.state {
		case stored:
			s.Summary = seen.summary
		case oomKilled:
			s.Outcome = v1.OOMKilled
		case unrecoverable: // The failure may have invalidated the earlier figures.
			setFigures(s, seen.summary)
		}
		s.Phase, s.CompletionTime = v1.Phase(s.Outcome), &metav1.Time{Time: now}
	case s.Reason == solverpod.ReasonStorageUnavailable && (seen.state == pending || seen.state == running || clusterIsFull(seen.cause)):
		// Storage counts as down until a pod has reached it.
		s.Phase = v1.PhaseBlocked
	case seen.state == running:
		s.Phase, s.Reason, s.Message, s.RetryTime = v1.PhaseRunning, "", "", nil
	case seen.state == pending && s.Phase == v1.PhasePending && s.RetryTime != nil && s.RetryTime.After(now):
		// The cause of the last attempt's end stays in the status until the next attempt is due.
	default:
		s.Phase, s.Reason, s.Message = waitingPhase(seen.state), seen.reason, seen.message
	}
	s.Summary = fitSchema(s.Summary)
}

func waitingPhase(s state) v1.Phase {
	switch s {
	case suspended:
		return v1.PhaseSuspended
	case queued:
		return v1.PhaseQueued
	case blocked, storageDown:
		return v1.PhaseBlocked
	}
	return v1.PhasePending
}

// recordFigures keeps the last known value and bound where a pod gives none.
func recordFigures(s *v1.NestedSolveStatus, from v1.Summary) {
	if from.Value != nil || from.Bound != nil && s.Value == nil {
		setFigures(s, from)
	}
	s.Seconds, s.Problem = cmp.Or(from.Seconds, s.Seconds), cmp.Or(from.Problem, s.Problem)
	s.Resumed = s.Resumed || from.Resumed
}

func setFigures(s *v1.NestedSolveStatus, from v1.Summary) {
	s.Value, s.ValueIsUpperBound, s.Bound, s.BoundIsClaimed, s.Gap = from.Value, from.ValueIsUpperBound, from.Bound, from.BoundIsClaimed, from.Gap
}

// describeSolve derives the conditions and the printed figures from the rest of the status.
func describeSolve(solve *v1.NestedSolve) {
	s := &solve.Status
	s.ObservedGeneration = solve.Generation
	s.Display = v1.Display{Value: displayValue(s.Value), Gap: displayGap(s.Gap), Time: displayTime(s.Seconds)}
	if s.ValueIsUpperBound {
		s.Display.Value = "<=" + s.Display.Value
	}
	if s.BoundIsClaimed && s.Gap != nil {
		s.Display.Gap += " (claimed)"
	}
	c := conditions{&s.Conditions, solve.Generation}
	why := cause{cmp.Or(s.Reason, string(s.Phase), reasonStarting), s.Message}
	if s.Outcome.HasResult() {
		c.set(v1.ConditionComplete, true, cause{string(s.Outcome), cmp.Or(s.Message, "the result is stored")})
	} else {
		c.set(v1.ConditionComplete, false, cause{reason: cmp.Or(string(s.Phase), reasonStarting)})
	}
	c.flag(v1.ConditionFailed, s.Outcome != "" && !s.Outcome.HasResult(), why)
	c.flag(v1.ConditionBlocked, s.Phase == v1.PhaseBlocked, why)
	c.flag(v1.ConditionSuspended, s.Phase == v1.PhaseSuspended, why)
	c.setHealth()
}
