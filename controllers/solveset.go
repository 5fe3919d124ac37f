package controllers

import (
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

// solveSet groups a Campaign's solves by state.
type solveSet struct {
	missing []*campaign.Cell
	// unfinished are the NestedSolves that have not ended.
	unfinished []*v1.NestedSolve
	// batched holds those of them whose Jobs the Campaign creates, by name.
	batched map[string]*v1.NestedSolve
	// obsolete are those that the spec no longer names, or that must be made again.
	obsolete []*v1.NestedSolve
	// expected counts those that have been created and are not in the cache yet.
	expected int
	// outcomes are the statuses of those that have ended, in order. short counts those that were not worth a pod.
	outcomes []*v1.NestedSolveStatus
	short    int
	// stopping counts those that have ended and still have running workers, and so keep their slots.
	stopping int
	// workers is the number of running workers of all solves.
	workers int32
	// lastResult is when a solve last ended with a result.
	lastResult time.Time
	// entries has a row for each cell, in order.
	entries []campaign.Entry

	holders []holder
	// ready are the batched solves that may go into a Job now, in order.
	ready []*v1.NestedSolve
	// requeueAfter is the time until more may be ready with no watch event.
	requeueAfter time.Duration
	// creationRefused says that the missing solves may not come soon.
	creationRefused bool
}

// holder takes one slot: see [slotsOf]. It is a batch Job, or a solve that is in none.
type holder struct {
	status *v1.NestedSolveStatus
	solve  *v1.NestedSolve
	batch  *batchJob
	// due says that the solve is batched, and needs a Job now.
	due bool
}

func (h holder) suspended() bool { return h.solve != nil && h.solve.Spec.Suspend }

// newSolveSet matches the cells with the children, by name.
func newSolveSet(spec *v1.CampaignSpec, cells []campaign.Cell, children []v1.NestedSolve, expected func(name string) bool, buffer []campaign.Entry) *solveSet {
	byName := make(map[string]*v1.NestedSolve, len(children))
	solves := &solveSet{entries: slices.Grow(buffer[:0], len(cells)), batched: map[string]*v1.NestedSolve{}}
	for k := range children {
		byName[children[k].Name] = &children[k]
		solves.workers += children[k].Status.Workers
	}
	for k := range cells {
		entry := campaign.Entry{Cell: cells[k]}
		child := byName[entry.Name]
		delete(byName, entry.Name)
		switch {
		case child == nil && expected(entry.Name):
			solves.expected++
		case child == nil:
			solves.missing = append(solves.missing, &cells[k])
		case child.DeletionTimestamp != nil:
		case outdated(child, spec):
			solves.obsolete = append(solves.obsolete, child)
		case child.Status.Outcome != "":
			if isShort(child) {
				solves.short++
			}
			if child.Status.Workers > 0 {
				solves.stopping++
			}
			solves.outcomes = append(solves.outcomes, &child.Status)
			entry.Summary = child.Status.Summary
			if at := child.Status.CompletionTime; at != nil && child.Status.Outcome.HasResult() && at.After(solves.lastResult) {
				solves.lastResult = at.Time
			}
		default:
			solves.unfinished = append(solves.unfinished, child)
			if live := &child.Status.Summary; child.Status.Phase == v1.PhaseRunning {
				entry.Running = true
				entry.Summary = v1.Summary{Problem: live.Problem, Value: live.Value, Bound: live.Bound, BoundIsClaimed: live.BoundIsClaimed}
			}
			if batched(child) {
				solves.batched[child.Name] = child
			} else {
				solves.holders = append(solves.holders, holder{status: &child.Status, solve: child})
			}
		}
		solves.entries = append(solves.entries, entry)
	}
	for _, child := range byName {
		if child.DeletionTimestamp == nil {
			solves.obsolete = append(solves.obsolete, child)
		}
	}
	return solves
}

// outdated reports whether a solve must be made again: its storage location differs from the
// Campaign's, or it failed on pod settings that have been changed since.
func outdated(child *v1.NestedSolve, spec *v1.CampaignSpec) bool {
	return location(child.Spec.Storage) != location(spec.Storage) ||
		child.Status.Reason == reasonInvalidSettings && !equality.Semantic.DeepEqual(child.Spec.Pod, spec.Pod)
}
