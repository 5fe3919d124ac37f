package controllers

import (
	"context"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/retry"
)

const (
	batchWorkers = 16
	// The log of a pod with waiting solves is read after a quarter of the time that it has been at one
	// solve, within these bounds. All such pods share batchReadsPerSecond.
	minBatchInterval, maxBatchInterval = time.Second, 10 * time.Second
	batchIntervalDivisor               = 4
	batchReadsPerSecond                = 20
	// logRetryTime is how long the log of a pod that has ended is asked for.
	logRetryTime = 30 * time.Second
)

// batchReconciler reads the log of a batch Job's pod, and deletes the Job when nothing needs it.
type batchReconciler struct {
	jobs  *jobRunner
	reads *logReads
	// solves and campaigns are woken when a log has news for them.
	solves, campaigns *waker
}

func addBatchController(mgr manager.Manager, jobs *jobRunner, solves, campaigns *waker) error {
	r := &batchReconciler{jobs: jobs, reads: newLogReads(batchReadsPerSecond), solves: solves, campaigns: campaigns}
	itself := enqueueNames(func(o client.Object) []string {
		if roleOf(o) != roleBatch {
			return nil
		}
		return []string{jobNameOf(o)}
	})
	return builder.ControllerManagedBy(mgr).
		Named("batch").
		Watches(&batchv1.Job{}, itself).
		Watches(&corev1.Pod{}, itself).
		Watches(&v1.NestedSolve{}, handler.Funcs{
			DeleteFunc: func(ctx context.Context, e event.DeleteEvent, q queue) { r.enqueueJobsOf(ctx, e.Object, q) },
			UpdateFunc: func(ctx context.Context, e event.UpdateEvent, q queue) { r.enqueueJobsOf(ctx, e.ObjectNew, q) },
		}).
		WithOptions(controllerOptions(batchWorkers)).
		Complete(r)
}

func (r *batchReconciler) enqueueJobsOf(ctx context.Context, solve client.Object, q queue) {
	if !batched(solve.(*v1.NestedSolve)) {
		return
	}
	objects, err := r.jobs.listIndexed(ctx, solve.GetNamespace(), ownerKey(keyMember, solve.GetName()))
	if err != nil {
		log.FromContext(ctx).Error(err, "Cannot find the Jobs of a solve", "solve", solve.GetName())
	}
	for k := range objects.jobs {
		q.AddAfter(requestFor(solve.GetNamespace(), objects.jobs[k].Name), coalescePeriod)
	}
}

// Reconcile handles the batch Job of that name, or the pod that it has left.
func (r *batchReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	batches, err := r.jobs.listBatches(ctx, request.Namespace, ownerKey(keyJob, request.Name))
	if err != nil {
		return result(0, err)
	}
	if len(batches) == 0 {
		r.reads.forget(request.NamespacedName)
		r.jobs.batchLogs.byJob.Delete(request.NamespacedName)
		return result(0, nil)
	}
	b := batches[0]
	solves, err := r.solvesOf(ctx, request.Namespace, b)
	if err != nil {
		return result(0, err)
	}
	nextRead := r.readLog(ctx, request.NamespacedName, b, solves)
	nextDeletion, err := r.cleanUp(ctx, b, solves)
	return result(sooner(nextRead, nextDeletion), err)
}

// solvesOf returns the cached NestedSolve of each member, or nil where there is none. They must not be changed.
func (r *batchReconciler) solvesOf(ctx context.Context, namespace string, b *batchJob) ([]*v1.NestedSolve, error) {
	solves := make([]*v1.NestedSolve, len(b.members))
	for k, m := range b.members {
		solve := &v1.NestedSolve{}
		err := r.jobs.client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: m.name}, solve, client.UnsafeDisableDeepCopy)
		if client.IgnoreNotFound(err) != nil {
			return nil, err
		} else if err == nil {
			solves[k] = solve
		}
	}
	return solves, nil
}

// openUpTo reports whether the Job holds an open member before the given position.
func (b *batchJob) openUpTo(end int, solves []*v1.NestedSolve) bool {
	for k := b.log.first; k < end; k++ {
		if b.members[k].isOpen(solves[k]) {
			return true
		}
	}
	return false
}

// needsLastRead reports whether the pod has ended, and its termination message does not say all that is needed.
func (b *batchJob) needsLastRead(solves []*v1.NestedSolve) bool {
	return terminated(b.pod) && !b.log.closed && (b.uncertain || b.openUpTo(b.at.Index, solves))
}

// readInterval returns the time between two reads of a running pod's log.
func (log *batchLog) readInterval(now time.Time) time.Duration {
	switch {
	case !log.failing.IsZero():
		// A request to a node that does not answer holds up a worker.
		return min(max(now.Sub(log.failing), minBatchInterval), retry.MaxBackoff)
	case log.advanced.IsZero():
		return minBatchInterval
	}
	return min(max(now.Sub(log.advanced)/batchIntervalDivisor, minBatchInterval), maxBatchInterval)
}

// readLog brings b up to date with its pod's log if that is due, and returns the time until the next read.
// Once no solve waits, the one that runs reads the log for its own figures, as it would in its own pod.
func (r *batchReconciler) readLog(ctx context.Context, name types.NamespacedName, b *batchJob, solves []*v1.NestedSolve) (next time.Duration) {
	now := r.jobs.clock.Now()
	var due bool
	if b.running && b.hasWaiting() {
		due, next = r.reads.allow(name, b.log.readInterval(now), now)
	} else {
		r.reads.forget(name)
		due = b.needsLastRead(solves)
	}
	if !due {
		return next
	}
	from := b.log.newest.Index
	b.log = b.log.extend(ctx, r.jobs.options.openLog, b.pod, b.members, now)
	if b.log.err != nil {
		log.FromContext(ctx).V(1).Info("Cannot read the pod's log", "pod", b.pod.Name, "error", b.log.err)
	}
	if terminated(b.pod) {
		if b.log.closed = b.log.err == nil || now.Sub(b.log.failing) >= logRetryTime; !b.log.closed {
			next = minBatchInterval
		}
	}
	r.jobs.batchLogs.byJob.Store(name, b.log)
	b.locate(now)
	for k := range b.at.Index + 1 {
		// The members before from have had their news, unless it is that there will be none.
		if (k >= from || b.log.closed) && b.members[k].isOpen(solves[k]) {
			r.solves.wake(name.Namespace, b.members[k].name)
		}
	}
	if !b.hasWaiting() {
		r.campaigns.wake(name.Namespace, b.campaign)
	}
	return next
}

// cleanUp deletes the Job if nothing needs it, and returns the time until that is due.
func (r *batchReconciler) cleanUp(ctx context.Context, b *batchJob, solves []*v1.NestedSolve) (time.Duration, error) {
	if b.job == nil || b.job.DeletionTimestamp != nil {
		return 0, nil
	}
	now := r.jobs.clock.Now()
	if !b.over {
		if needed, err := r.needed(ctx, b, solves); needed || err != nil {
			return b.requeueAfter, err
		}
	} else if b.uncertain || b.openUpTo(b.at.Index+1, solves) {
		return 0, nil // Their statuses are yet to be written.
	} else if left := b.timeToLive(solves, now); left > 0 {
		return left, nil
	}
	return r.jobs.deleteJob(ctx, b.job, b.pod)
}

// needed reports whether a Job that is not over must go on. It must while its pod is at an attempt that is
// wanted. Stopping it at any other loses no work: the members behind go to another Job.
func (r *batchReconciler) needed(ctx context.Context, b *batchJob, solves []*v1.NestedSolve) (bool, error) {
	if b.at.Exit != nil {
		return true, nil // The pod is between two solves, or is about to exit.
	}
	end := b.at.Index + 1
	if b.unlocated() {
		end = len(b.members)
	}
	for k := b.at.Index; k < end; k++ {
		if !b.members[k].isOpen(solves[k]) || solves[k].Spec.Suspend {
			continue
		}
		if found, _, err := r.jobs.findBatch(ctx, b.job.Namespace, b.members[k]); err != nil || found != nil && found.name == b.name {
			return true, err
		}
	}
	return false, nil
}

// timeToLive returns how much longer a Job that is over is kept for its log.
func (b *batchJob) timeToLive(solves []*v1.NestedSolve, now time.Time) time.Duration {
	last := solves[b.at.Index]
	for k := b.at.Index; k >= 0; k-- {
		if solves[k] != nil {
			return timeToLive(&solves[k].Spec.Execution, b.pod, last == nil || last.Status.Outcome != "", b.at.Index > 0, now)
		}
	}
	return 0
}
