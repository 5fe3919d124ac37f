package controllers

// This file creates a Campaign's batch Jobs.

import (
	"context"
	"maps"
	"slices"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

// batchTask returns the task of a batch Job. The Job has the name that its first solve would give a Job of
// its own. No other batch can begin with that attempt, since a pod never gives back its first solve.
func batchTask(c *v1.Campaign, l launch) *task {
	t := &task{
		owner: c, role: roleSolver, labels: map[string]string{v1.CampaignLabel: campaign.LabelValue(c.Name)}, execution: &c.Spec.Execution,
	}
	for _, solve := range l.solves {
		t.members = append(t.members, memberOf(solve))
	}
	t.program = func(place solverpod.Place, files *mounts) (program, error) {
		spec := &batch.Spec{Name: l.solves[0].Name, SolveTime: l.solveTime, PodTime: l.podTime}
		solves := make([]v1.Solve, len(l.solves))
		for k, solve := range l.solves {
			if solves[k] = solve.Spec.Solve; k > 0 {
				spec.Append(solves[k-1], batch.Solve{Name: solve.Name, Solve: solves[k]})
			}
		}
		return solverProgram(solves, spec, place, files)
	}
	return t
}

// createBatch creates a batch Job, and returns what to expect of it. That is nil if the cache turns out
// to be behind, in which case a watch event follows.
func (r *campaignReconciler) createBatch(ctx context.Context, c *v1.Campaign, l launch) (*batchJob, error) {
	t := batchTask(c, l)
	storage, _ := resolveStorage(c.Spec.Storage, c.Spec.Pod, r.jobs.options.DefaultStorage) // The caller has checked it.
	job, err := newJob(t, storage, r.jobs.options)
	if err != nil {
		return nil, err
	}
	// With an out-of-date first solve, this could repeat a Job that has already been deleted.
	first := &v1.NestedSolve{}
	if err := r.jobs.live.Get(ctx, client.ObjectKeyFromObject(l.solves[0]), first); err != nil || !t.members[0].isOpen(first) {
		return nil, client.IgnoreNotFound(err)
	}
	expected := &batchJob{name: job.Name, campaign: c.Name, members: t.members, created: r.jobs.clock.Now()}
	return expected, client.IgnoreAlreadyExists(r.jobs.client.Create(ctx, job))
}

// withExpectedBatches adds to the cached batch Jobs those that have been created and are not in the cache yet.
func (memo *campaignMemo) withExpectedBatches(cached []*batchJob, solves *solveSet, now time.Time) []*batchJob {
	for _, b := range cached {
		if b.job != nil {
			delete(memo.expectedBatches, b.name)
		}
	}
	maps.DeleteFunc(memo.expectedBatches, func(_ string, b *batchJob) bool {
		// A Job may come and go between two reconciliations.
		return now.Sub(b.created) > expectationsTimeout || !b.members[0].isOpen(solves.batched[b.members[0].name])
	})
	return slices.AppendSeq(cached, maps.Values(memo.expectedBatches))
}
