package controllers

// This file derives the state of an attempt with several pods from the states of those workers.
// A result, a crash or bad input in any of them ends the attempt. An interruption or a storage outage does
// so only if the Job will not replace the worker, or if storage has stopped them all.

import (
	"cmp"
	"context"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/joint"
)

// worker is a pod of an Indexed Job, and its own state.
type worker struct {
	pod  *corev1.Pod
	seen observation
}

// workers are the pods of one Job, oldest first. They include those that have been replaced.
type workers []worker

func (objects taskObjects) workers(job string, now time.Time) (all workers) {
	for k := range objects.pods {
		if pod := &objects.pods[k]; pod.Labels[batchv1.JobNameLabel] == job {
			all = append(all, worker{pod, observePod(pod, now)})
		}
	}
	slices.SortFunc(all, func(a, b worker) int {
		return cmp.Or(a.pod.CreationTimestamp.Compare(b.pod.CreationTimestamp.Time), cmp.Compare(a.pod.Name, b.pod.Name))
	})
	return all
}

// countWorkers sets a solve's number of running workers, which includes those of past attempts that are
// still stopping. It returns the time until that may change without a watch event.
func countWorkers(solve *v1.NestedSolve, objects taskObjects, now time.Time) (requeueAfter time.Duration) {
	if workersOf(solve) == 0 {
		return 0
	}
	solve.Status.Workers = 0
	for k := range objects.pods {
		if seen := observePod(&objects.pods[k], now); seen.state == running {
			solve.Status.Workers++
			requeueAfter = sooner(requeueAfter, seen.requeueAfter)
		}
	}
	return requeueAfter
}

func (all workers) first(matches func(worker) bool) *worker {
	if at := slices.IndexFunc(all, matches); at >= 0 {
		return &all[at]
	}
	return nil
}

func (all workers) in(s state) *worker {
	return all.first(func(w worker) bool { return w.seen.state == s })
}

// decisive returns the worker that has ended the attempt for all, or nil.
func (all workers) decisive() *worker {
	return cmp.Or(all.in(stored), all.in(oomKilled), all.in(unrecoverable), all.in(crashed))
}

// unstored returns a worker whose log has a result that it could not store, or nil.
func (all workers) unstored() *worker {
	return all.first(func(w worker) bool { return w.seen.unstored() })
}

// keptFor returns the pod for whose log a past attempt's Job may be kept. It returns nil if the Job
// would go on running workers.
func (all workers) keptFor(job *batchv1.Job) *corev1.Pod {
	if w := cmp.Or(all.decisive(), all.unstored()); w != nil && (jobFinished(job) || stopsItsJob(w.pod)) {
		return w.pod
	}
	return nil
}

// unreplaced returns a worker that has ended in a pod that will not, or nil. A Job replaces only a pod that has
// failed, which one on a lost node or with a running sidecar has not.
func (all workers) unreplaced(now time.Time) *worker {
	return all.first(func(w worker) bool {
		switch pod := w.pod; {
		case !w.seen.state.endsAttempt(), pod.Status.Phase == corev1.PodFailed, pod.Status.Phase == corev1.PodSucceeded:
			return false
		case !terminated(pod):
			return pod.Spec.NodeName != "" // Kubernetes itself fails a deleted pod that has no node.
		case pod.DeletionTimestamp != nil:
			return now.After(pod.DeletionTimestamp.Add(lostAfter))
		}
		return liveSidecar(w.pod) != nil
	})
}

// waiting returns the worker whose wait says most about the attempt's, or nil. A fault comes first, and a
// lack of nodes last, since one worker that starts is enough.
func (all workers) waiting() *worker {
	fault := all.first(func(w worker) bool { return w.seen.state == blocked && w.seen.reason != reasonUnschedulable })
	placed := all.first(func(w worker) bool { return w.seen.state == pending && w.pod.Spec.NodeName != "" })
	return cmp.Or(fault, placed, all.in(pending), all.in(blocked), all.in(queued))
}

// running returns the observation of an attempt in which a worker runs.
func (all workers) running() observation {
	seen := all.in(running).seen
	for _, w := range all {
		if w.seen.state == running {
			seen.workers = append(seen.workers, w.pod)
		}
	}
	return seen
}

// observeWorkers returns the state of an attempt that has a Job, workers or both. Its summary has the best
// figures of the workers that have ended.
func (r *jobRunner) observeWorkers(ctx context.Context, job *batchv1.Job, all workers) (observation, error) {
	if why := delegation(job); why != nil && len(all) == 0 {
		return observation{state: blocked, cause: *why}, nil
	}
	if jobFinished(job) && all.decisive() == nil {
		// The pods' cache may be behind the Jobs'.
		objects, err := r.livePods(ctx, job)
		if err != nil {
			return observation{}, err
		}
		all = objects.workers(job.Name, r.clock.Now())
	}
	seen := r.jointState(ctx, job, all)
	for _, w := range all {
		seen.improve(w.seen.summary)
	}
	return seen, nil
}

func (r *jobRunner) jointState(ctx context.Context, job *batchv1.Job, all workers) observation {
	if w := all.decisive(); w != nil {
		return w.seen
	}
	over := job == nil || jobFinished(job)
	if !over && jobSuspended(job) {
		return r.observeQueued(ctx, job)
	}
	if w := all.unreplaced(r.clock.Now()); w != nil {
		return w.seen
	}
	if all.in(running) != nil {
		return all.running()
	}
	if w := all.unstored(); w != nil {
		seen := w.seen
		if !over {
			seen.state = blocked // Ending the attempt now would delete the Job, and with it the log.
		}
		return seen
	}
	if w := all.waiting(); w != nil && !jobFinished(job) {
		if w.seen.state == pending {
			return r.explain(ctx, w.pod, w.seen, reasonPodStuck)
		}
		return w.seen
	}
	if len(all) == 0 && !over {
		return r.explain(ctx, job, observation{state: pending, cause: cause{reasonStarting, "the pods are starting"}}, reasonPodRefused)
	}
	if len(all) > 0 && all[len(all)-1].seen.state == storageDown {
		return all[len(all)-1].seen
	}
	if over {
		return interruption("the Job ended, and no pod is left that says why")
	}
	return r.observeReplacement(ctx, job)
}

// observeReplacement returns the state of a Job whose workers have all been interrupted.
func (r *jobRunner) observeReplacement(ctx context.Context, job *batchv1.Job) observation {
	seen := interruption("all pods were stopped, and the Job is replacing them")
	seen.state, seen.requeueAfter = pending, lookupInterval
	if w := r.warnings.get(ctx, job, r.clock.Now()); w.blocking != "" {
		seen.state, seen.cause = blocked, cause{classify(w.blocking, reasonPodRefused), w.blocking}
	}
	return seen
}

// improve takes those figures of another worker's summary that are better. The summary of a result or of bad
// input stays as it is.
func (seen *observation) improve(by v1.Summary) {
	if seen.state != stored && seen.state != unrecoverable {
		seen.summary = joint.Best(seen.summary, by)
	}
}
