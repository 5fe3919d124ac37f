package controllers

// This file derives the state of a solve's attempt from the batch Job that holds it. The solve that the
// pod is at has the pod's state, as if the pod were its own. Those behind it are pending.

import (
	"cmp"
	"context"
	"fmt"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	reasonLogUnreadable = "LogUnreadable"
	reasonNoCampaign    = "NoCampaign"
)

// runsAlone reports whether a solve's next pod must have no other solve: its outcome is then in the
// termination message, and the kubelet waits for its ConfigMaps.
func runsAlone(s *v1.NestedSolveStatus) bool {
	return s.Reason == reasonLogUnreadable || s.Reason == reasonConfigMapMissing
}

// advanceMember is [jobRunner.advance] for a solve whose Jobs its Campaign creates.
func (r *jobRunner) advanceMember(ctx context.Context, t *task, solve *v1.NestedSolve) (seen observation, done bool, err error) {
	b, k, err := r.findBatch(ctx, solve.Namespace, memberOf(solve))
	if err != nil || b == nil {
		return waitForPod(solve), false, err
	}
	line, ended := b.log.ended[k]
	if k == b.at.Index {
		line, ended = b.at, b.at.Exit != nil
	}
	if ended {
		seen, ended = observeLine(line)
	}
	switch {
	case ended:
	case b.isUnknown(k, solve):
		return observation{state: unknown}, false, nil
	case k > b.at.Index:
		return waitForPod(solve), false, nil
	case k < b.at.Index:
		seen = observation{state: interrupted, cause: cause{reasonLogUnreadable, b.lostLine()}}
	default:
		return r.advanceCurrent(ctx, t, b)
	}
	seen.podName = b.pod.Name
	return seen, t.endAttempt(seen.state, r.clock.Now()), nil
}

// isUnknown reports whether more of the log must be read to know the state of the member at k.
func (b *batchJob) isUnknown(k int, solve *v1.NestedSolve) bool {
	switch {
	case b.uncertain:
		return true
	case k < b.at.Index: // The termination message is ahead of the log.
		return k >= b.log.newest.Index && !b.log.closed
	}
	return k > b.at.Index && b.unlocated() && solve.Status.Phase == v1.PhaseRunning && !solve.Spec.Suspend
}

// advanceCurrent observes the attempt that the pod is at.
func (r *jobRunner) advanceCurrent(ctx context.Context, t *task, b *batchJob) (observation, bool, error) {
	if jobFinished(b.job) && (b.pod == nil || mayBeFromBeforeResumption(b.pod, b.job, r.clock.Now())) {
		// The pods' cache may be behind the Jobs'. The pod must be seen there, to know which member it was at.
		if pod, err := r.livePod(ctx, b.job); err != nil || pod != nil && (b.pod == nil || pod.UID != b.pod.UID) {
			return observation{state: unknown}, false, err
		}
	}
	if terminated(b.pod) {
		if line, found := lastLine(containerState(b.pod).Terminated.Message); found && line.Index != b.at.Index {
			// What the pod's end says is about another solve.
			seen := interruption("the pod ended before it had reached this solve again")
			return seen, t.endAttempt(seen.state, r.clock.Now()), nil
		}
	}
	seen, done, err := r.follow(ctx, t, b.job, b.pod)
	if seen.state == running && b.hasWaiting() {
		seen.followed = &b.at
	}
	return seen, done, err
}

// waitForPod is the state of a solve that is in no Job, or behind another in its Job.
func waitForPod(solve *v1.NestedSolve) observation {
	seen := observation{state: pending, cause: cause{reasonStarting, "waiting for its turn in a shared pod"}, routine: true}
	switch s := &solve.Status; {
	case solve.Spec.Suspend:
		return whileSuspended
	case campaignOf(solve) == nil:
		return observation{state: blocked, cause: cause{reasonNoCampaign,
			"only a Campaign gives this solve a pod: apply its Campaign again, or remove the annotation " + batchedAnnotation}}
	case runsAlone(s):
		seen.cause = cause{s.Reason, s.Message}
	}
	return seen
}

// observeLine returns the end of an attempt from its last line. It reports false for an end that is the
// pod's too, since only the pod's status says why that was stopped.
func observeLine(line batch.Line) (observation, bool) {
	seen := observation{summary: line.Summary, cause: cause{cmp.Or(line.Reason, reasonCrashed), line.Message}}
	switch exit := *line.Exit; {
	case line.Outcome.HasResult():
		seen.state, seen.cause = stored, cause{}
	case exit == solverpod.ExitGiveUp:
		seen.state = unrecoverable
	case exit == solverpod.ExitRetry && line.Reason == batch.ReasonConfigMapMissing:
		seen.state, seen.reason = interrupted, reasonConfigMapMissing
	case exit == solverpod.ExitRetry:
		seen.state = crashed
	default:
		return observation{}, false
	}
	return seen, true
}

// lostLine explains why the log does not say how an earlier member ended.
func (b *batchJob) lostLine() string {
	why := "lacks the end of this solve"
	if b.log.err != nil {
		why = "cannot be read (" + b.log.err.Error() + ")"
	}
	return fmt.Sprintf("the log of the pod %s %s; a pod for this solve alone will look for its result in storage", b.pod.Name, why)
}
