package controllers

import (
	"context"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/retry"
)

// keepUnstored is how long a Job is kept whose log has the only copy of a result. It is bounded,
// because such Jobs could use up a quota that the next attempts need.
const keepUnstored = 24 * time.Hour

// cleanUp deletes the Jobs of a task's past attempts, and returns the time until the next deletion is due.
// t.attempts and done must be the values in the written status. A Job that ended with a result or a
// failure is kept for its time to live. One that was interrupted, suspended or replaced is deleted at
// once, and so is one that a sidecar or other workers keep running, since it would hold its CPU, memory and quota.
func (r *jobRunner) cleanUp(ctx context.Context, t *task, objects taskObjects, done bool) (next time.Duration, err error) {
	now := r.clock.Now()
	for k := range objects.jobs {
		job := &objects.jobs[k]
		if job.DeletionTimestamp != nil || !done && job.Name == t.jobName() {
			continue
		}
		pod := objects.pod(job.Name, now)
		if workersOfJob(job) > 0 {
			pod = objects.workers(job.Name, now).keptFor(job)
		}
		if left := timeToLive(t.execution, pod, done, false, now); left > 0 {
			next = sooner(next, left)
			continue
		}
		// With an out-of-date owner, the current attempt would look like a past one.
		if !done || t.role == roleReport {
			if err := r.checkOwnerIsCurrent(ctx, t); err != nil {
				return 0, err
			}
		}
		again, err := r.deleteJob(ctx, job, pod)
		if err != nil {
			return 0, err
		}
		next = sooner(next, again)
	}
	return next, nil
}

// deleteJob deletes a Job with its pod, which may be nil. A refusal is an error only if the pod may still
// run. Otherwise deleteJob returns the time after which to try again.
func (r *jobRunner) deleteJob(ctx context.Context, job *batchv1.Job, pod *corev1.Pod) (again time.Duration, err error) {
	target := &batchv1.Job{ObjectMeta: metav1.ObjectMeta{Namespace: job.Namespace, Name: job.Name}}
	err = r.client.Delete(ctx, target, client.PropagationPolicy(metav1.DeletePropagationBackground), client.Preconditions{UID: &job.UID})
	switch {
	case client.IgnoreNotFound(err) == nil || apierrors.IsConflict(err):
		return 0, nil
	case refusalOf(err) != nil && (jobFinished(job) || terminated(pod)):
		log.FromContext(ctx).Error(err, "Cannot delete a finished Job", "job", job.Name)
		return retry.MaxBackoff, nil
	}
	return 0, fmt.Errorf("deleting the Job %s: %w", job.Name, err)
}

// timeToLive returns how much longer a Job is kept for its pod's log. done says that the pod's last solve
// has ended, and earlier that the log has other solves before that one.
func timeToLive(e *v1.Execution, pod *corev1.Pod, done, earlier bool, now time.Time) time.Duration {
	if !terminated(pod) {
		return 0
	}
	var keep time.Duration
	switch seen, seconds := observePod(pod, now), e.TTLSecondsAfterFinished; {
	case seen.unstored() && !done:
		keep = keepUnstored
	case (seen.state >= crashed || earlier) && seconds != nil && liveSidecar(pod) == nil:
		keep = time.Duration(*seconds) * time.Second
	default:
		return 0
	}
	return containerState(pod).Terminated.FinishedAt.Add(keep).Sub(now)
}

// liveSidecar returns an injected container that has not ended, or nil. The kubelet stops only
// native sidecars when the solver ends, and those are init containers.
func liveSidecar(pod *corev1.Pod) *corev1.ContainerStatus {
	at := slices.IndexFunc(pod.Status.ContainerStatuses, func(c corev1.ContainerStatus) bool {
		return c.Name != containerName && c.State.Terminated == nil
	})
	if at < 0 {
		return nil
	}
	return &pod.Status.ContainerStatuses[at]
}
