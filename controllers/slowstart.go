package controllers

// This file is a Campaign's slow start. A Campaign that cannot run should hold ten Jobs and not
// thousands, so the number of solves that may wait for a pod grows only on evidence that solves
// run. A pod that has started is not evidence by itself, as it may still fail to reach storage.

import (
	"math"
	"slices"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	// slowStartLimit is how many solves may wait before there is evidence, or while one is blocked.
	slowStartLimit = 10
	// recentResult is how long a stored result is evidence that storage works.
	recentResult = time.Minute
)

// slowStartAllowance returns how many more solves or batches may be started or resumed. starting counts
// the solves that are about to take a slot.
func slowStartAllowance(solves *solveSet, starting int, now time.Time) int {
	waiting, running, lackCapacity := starting, 0, 0
	anyBlocked, storageDown, storageSeen := false, false, now.Sub(solves.lastResult) < recentResult
	for _, h := range solves.holders {
		switch s := h.status; {
		case h.suspended():
		case s.Phase == v1.PhaseRunning:
			running++
			storageSeen = storageSeen || s.StorageReached
		case s.Phase == v1.PhaseQueued, s.Phase == v1.PhaseBlocked && clusterIsFull(cause{s.Reason, s.Message}):
			lackCapacity++
		default:
			waiting++
			anyBlocked = anyBlocked || s.Phase == v1.PhaseBlocked
			storageDown = storageDown || s.Reason == solverpod.ReasonStorageUnavailable
		}
	}
	storageWorks := storageSeen && !storageDown
	if !storageWorks {
		waiting, running = waiting+running, 0
	}
	switch {
	case !anyBlocked && lackCapacity > 0 && (storageWorks || waiting == 0):
		// An autoscaler or a queue adds capacity only for the pods and Jobs that exist. If all solves wait for
		// capacity, there can be no evidence until it is added.
		return math.MaxInt
	case anyBlocked || !storageWorks:
		return slowStartLimit - waiting - lackCapacity
	}
	return slowStartLimit + len(solves.outcomes) + running - waiting
}

// clusterIsFull reports whether the scheduler has found a node that suits a pod but has no room for it.
func clusterIsFull(why cause) bool {
	return why.reason == reasonUnschedulable && (strings.Contains(why.message, " Insufficient ") || strings.Contains(why.message, " Too many pods"))
}

// wastesNode reports whether a solve is blocked while its pod reserves a core.
func wastesNode(s *v1.NestedSolveStatus) bool {
	return s.Phase == v1.PhaseBlocked && slices.Contains([]string{
		solverpod.ReasonStorageUnavailable, reasonImagePullFailed, reasonSecretMissing, reasonConfigMapMissing, reasonPodStuck,
	}, s.Reason)
}
