package controllers

import (
	"fmt"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/events"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	reasonAllEnded     = "AllSolvesEnded"
	reasonSolvesFailed = "SolvesFailed"
	reasonDisagreement = "BoundExceedsValue"
)

func describeInvalid(c *v1.Campaign, why cause) {
	s := &c.Status
	s.ObservedGeneration, s.Phase, s.Alarm, s.CompletionTime = c.Generation, v1.PhaseFailed, reasonInvalidSpec, nil
	all := conditions{&s.Conditions, c.Generation}
	all.set(v1.ConditionComplete, false, why)
	all.flag(v1.ConditionFailed, true, why)
	all.flag(v1.ConditionBlocked, false, why)
	all.flag(v1.ConditionSuspended, false, why)
	all.setHealth()
}

// describeCampaign sets the status. blocker is what keeps the Campaign from creating its solves, if anything.
func describeCampaign(c *v1.Campaign, solves *solveSet, blocker *cause, report reportState, now time.Time) {
	s := &c.Status
	s.ObservedGeneration = c.Generation
	s.Counts, s.Methods = campaign.Summarize(solves.entries)
	s.Display, s.Workers = displayCampaign(s, solves.entries), solves.workers

	if blocker == nil {
		blocker = firstWaiting(solves.unfinished, v1.PhaseBlocked)
	}
	if blocker == nil {
		blocker = report.blocker
	}
	if report.done {
		blocker = nil
	}
	s.Phase = campaignPhase(c, allBlocked(solves.unfinished, blocker), report.done)
	if !report.done {
		s.CompletionTime = nil
	} else if s.CompletionTime == nil {
		s.CompletionTime = &metav1.Time{Time: now}
	}

	all := conditions{&s.Conditions, c.Generation}
	all.set(v1.ConditionComplete, report.done, progressCause(s, solves, report.done))
	all.set(v1.ConditionReported, report.done && report.reason == reasonReportStored, report.cause)
	all.flag(v1.ConditionSuspended, c.Spec.Suspend, cause{reasonSuspended, "spec.suspend is true"})
	failure, disagreement := firstFailure(solves.entries, s.Counts.Failed), firstDisagreement(solves.entries)
	all.flag(v1.ConditionFailed, report.done && failure != nil, deref(failure))
	all.flag(v1.ConditionBlocked, blocker != nil, deref(blocker))
	all.flag(v1.ConditionDisagreement, disagreement != nil, deref(disagreement))
	describeShortSolves(c, solves)
	all.setHealth()

	switch {
	case disagreement != nil:
		s.Alarm = v1.ConditionDisagreement
	case blocker != nil:
		s.Alarm = blocker.reason
	case failure != nil:
		s.Alarm = failure.reason
	case report.reason == reasonReportFailed:
		s.Alarm = report.reason
	default:
		s.Alarm = ""
	}
}

func deref(c *cause) cause {
	if c == nil {
		return cause{}
	}
	return *c
}

// allBlocked reports whether there is a blocker and no solve makes progress. While
// storage is down, a pod that has not reached it does not count.
func allBlocked(unfinished []*v1.NestedSolve, blocker *cause) bool {
	return blocker != nil && !slices.ContainsFunc(unfinished, func(solve *v1.NestedSolve) bool {
		return solve.Status.Phase == v1.PhaseRunning && (solve.Status.StorageReached || blocker.reason != solverpod.ReasonStorageUnavailable)
	})
}

func campaignPhase(c *v1.Campaign, stopped, done bool) v1.Phase {
	counts := c.Status.Counts
	switch {
	case done && counts.Failed > 0:
		return v1.PhaseFailed
	case done:
		return v1.PhaseComplete
	case c.Spec.Suspend:
		return v1.PhaseSuspended
	case stopped:
		return v1.PhaseBlocked
	case counts.Ended() == counts.Total:
		return v1.PhaseReporting
	}
	return v1.PhaseRunning
}

func progressCause(s *v1.CampaignStatus, solves *solveSet, done bool) cause {
	why := cause{string(s.Phase), fmt.Sprintf("%d of %d solves have ended", s.Counts.Ended(), s.Counts.Total)}
	if done {
		why.reason = reasonAllEnded
	}
	if failure := firstFailure(solves.entries, s.Counts.Failed); failure != nil {
		why.message += "; " + failure.message
	}
	if waiting := firstWaiting(solves.unfinished, v1.PhaseQueued); waiting != nil {
		why.message += "; " + waiting.message
	}
	return why
}

// firstWaiting returns the cause of one of the solves in a phase. It prefers any other cause to
// Unschedulable, since a full cluster needs no action.
func firstWaiting(unfinished []*v1.NestedSolve, phase v1.Phase) *cause {
	var first *v1.NestedSolve
	count := 0
	for _, solve := range unfinished {
		if solve.Status.Phase != phase {
			continue
		}
		count++
		if first == nil || first.Status.Reason == reasonUnschedulable && solve.Status.Reason != reasonUnschedulable {
			first = solve
		}
	}
	if first == nil {
		return nil
	}
	return &cause{first.Status.Reason, fmt.Sprintf("%d waiting, such as %s: %s", count, first.Name, first.Status.Message)}
}

func firstFailure(entries []campaign.Entry, count int32) *cause {
	for k := 0; k < len(entries) && count > 0; k++ {
		if s := &entries[k].Summary; s.Outcome != "" && !s.Outcome.HasResult() {
			return &cause{reasonSolvesFailed, fmt.Sprintf("%d failed, such as %s (%s): %s", count, entries[k].Name, s.Reason, s.Message)}
		}
	}
	return nil
}

func firstDisagreement(entries []campaign.Entry) *cause {
	all := campaign.Disagreements(entries)
	if len(all) == 0 {
		return nil
	}
	problems := map[string]bool{}
	for _, d := range all {
		problems[d.Bound.Summary.Problem] = true
	}
	return &cause{reasonDisagreement, fmt.Sprintf("%s; see the NestedSolves %s and %s; problems in dispute: %d", all[0], all[0].Bound.Name, all[0].Value.Name, len(problems))}
}

func displayCampaign(s *v1.CampaignStatus, entries []campaign.Entry) v1.Display {
	var gap *float64
	for _, method := range s.Methods {
		if method.MaxGap != nil && (gap == nil || *method.MaxGap > *gap) {
			gap = method.MaxGap
		}
	}
	seconds := 0.0
	for k := range entries {
		seconds += entries[k].Summary.Seconds
	}
	return v1.Display{Progress: fmt.Sprintf("%d/%d", s.Counts.Ended(), s.Counts.Total), Gap: displayGap(gap), Time: displayTime(seconds)}
}

// emitCampaignEvents records an event for each condition that has become true or has a new reason.
func emitCampaignEvents(recorder events.EventRecorder, c *v1.Campaign, before *v1.CampaignStatus) {
	for _, now := range c.Status.Conditions {
		if slices.Contains(healthConditions, now.Type) {
			continue // It only repeats another condition.
		}
		was := meta.FindStatusCondition(before.Conditions, now.Type)
		if was != nil && was.Status == now.Status && was.Reason == now.Reason || now.Status != metav1.ConditionTrue && now.Reason != reasonReportFailed {
			continue
		}
		kind := corev1.EventTypeWarning
		if now.Type == v1.ConditionComplete || now.Type == v1.ConditionSuspended || now.Type == v1.ConditionShortSolves || now.Reason == reasonReportStored {
			kind = corev1.EventTypeNormal
		}
		recorder.Eventf(c, nil, kind, now.Reason, "Run", "%s", now.Message)
	}
}
