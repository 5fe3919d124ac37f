package controllers

// This file adds batch Jobs to a Campaign's schedule. Each takes one slot, whatever its size.

import (
	"encoding/json"
	"slices"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// A batch ends before its instances' fields pass maxBatchBytes, or its ConfigMap keys maxBatchMounts. The
// first keeps a Job well within what etcd stores, and the kubelet has to watch each ConfigMap.
const (
	maxBatchBytes  = 256 << 10
	maxBatchMounts = 100
)

// launch is a batch Job to create.
type launch struct {
	solves []*v1.NestedSolve
	packing
}

// addBatches gives the batch Jobs their slots, and finds the solves that wait for one.
func (solves *solveSet) addBatches(batches []*batchJob, now time.Time) {
	placed := map[string]bool{}
	for _, b := range batches {
		solves.requeueAfter = sooner(solves.requeueAfter, b.requeueAfter)
		for k, m := range b.members {
			// An earlier attempt may still be storing the checkpoint that the next will resume from.
			stopping := b.running && k == b.at.Index && b.at.Exit == nil
			if solve := solves.batched[m.name]; solve != nil && b.holds(k) && (stopping || m.isOpen(solve)) {
				placed[m.name] = true
			}
		}
		if status, takesSlot := b.slotStatus(solves.batched[b.members[b.at.Index].name]); takesSlot {
			solves.holders = append(solves.holders, holder{status: status, batch: b})
		}
	}
	for _, solve := range solves.unfinished {
		if batched(solve) && !placed[solve.Name] && !solve.Spec.Suspend {
			solves.addJobless(solve, now)
		}
	}
}

// addJobless notes a batched solve that no Job holds.
func (solves *solveSet) addJobless(solve *v1.NestedSolve, now time.Time) {
	s := &solve.Status
	due := s.RetryTime == nil || !s.RetryTime.After(now)
	if !due {
		solves.requeueAfter = sooner(solves.requeueAfter, s.RetryTime.Sub(now))
	}
	// A solve whose attempt ended its pod keeps the slot while it waits, so that a fault of the cluster
	// does not start ever more pods. After an outage it also tries storage by itself.
	endedPod := s.Reason != solverpod.ReasonDownloadFailed && !runsAlone(s)
	if s.Reason == solverpod.ReasonStorageUnavailable || endedPod && !due {
		solves.holders = append(solves.holders, holder{status: s, solve: solve, due: due})
	} else if due {
		solves.ready = append(solves.ready, solve)
	}
}

// slotStatus returns the status by which a batch Job is scheduled. That is the status of the solve that it
// is at, which may be nil, corrected where it has not caught up with the pod. A Job that is over keeps its
// slot until that solve's status says why.
func (b *batchJob) slotStatus(current *v1.NestedSolve) (status *v1.NestedSolveStatus, takesSlot bool) {
	status = &v1.NestedSolveStatus{Phase: v1.PhasePending}
	open := b.members[b.at.Index].isOpen(current)
	if open {
		*status = current.Status
	}
	if b.running && status.Reason != solverpod.ReasonStorageUnavailable || b.over {
		status.Phase, status.StorageReached = v1.PhaseRunning, status.StorageReached || b.at.Index > 0
	}
	return status, !b.over || open
}

// pack fills up to starts of the free slots with batches. It returns them, and how many NestedSolves to
// create, which are enough for the other slots and for the next that becomes free.
func pack(spec *v1.CampaignSpec, solves *solveSet, freeSlots, starts int) (launches []launch, create int) {
	var shared []*v1.NestedSolve
	for _, solve := range solves.ready {
		if !runsAlone(&solve.Status) {
			shared = append(shared, solve)
		} else if len(launches) < starts {
			launches = append(launches, launch{solves: []*v1.NestedSolve{solve}})
		}
	}
	coming := solves.expected + len(solves.missing)
	p := choosePacking(spec, solves.outcomes, len(shared)+coming, freeSlots-len(launches))
	for len(launches) < starts && len(shared) > 0 {
		n := fitting(shared[:min(p.size, len(shared))])
		if n == len(shared) && n < p.size && coming > 0 && !solves.creationRefused {
			break // The rest of this batch is being created.
		}
		launches, shared = append(launches, launch{shared[:n], p}), shared[n:]
	}
	return launches, p.size*(max(starts-len(launches), 0)+1) - len(shared) - solves.expected
}

// fitting returns how many of the solves fit in one Job, which is at least one.
func fitting(solves []*v1.NestedSolve) int {
	bytes, previous := 0, []byte(nil)
	mounts := map[v1.KeyRef]bool{}
	for k, solve := range solves {
		// A batch does not repeat the instance of the solve before.
		if text, _ := json.Marshal(&solve.Spec.Instance); !slices.Equal(text, previous) {
			bytes, previous = bytes+len(text), text
		}
		bytes += len(solve.Spec.Facilities)
		for _, source := range solve.Spec.Instance.Sources() {
			if source.ConfigMapRef != nil {
				mounts[*source.ConfigMapRef] = true
			}
		}
		if k > 0 && (bytes > maxBatchBytes || len(mounts) > maxBatchMounts) {
			return k
		}
	}
	return len(solves)
}
