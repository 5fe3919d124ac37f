package controllers

import (
	"context"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// cleanUp deletes the Jobs of a task's past attempts, and says when the next is due to go.
// t.attempts and done must be as they are stored. A Job whose log tells of a result or a failure
// is kept for its time to live. One that was interrupted, suspended or replaced goes at once.
func (r *jobRunner) cleanUp(ctx context.Context, t *task, w workload, done bool) (next time.Duration, err error) {
	for k := range w.jobs {
		job := &w.jobs[k]
		if job.DeletionTimestamp != nil || !done && job.Name == t.jobName() {
			continue
		}
		if left := timeToLive(t, job, w); left > 0 {
			next = sooner(next, left)
			continue
		}
		// To a cached owner that is behind, the current attempt would look like a past one.
		if !done || t.role == roleReport {
			if err := r.confirm(ctx, t); err != nil {
				return 0, err
			}
		}
		doomed := &batchv1.Job{ObjectMeta: metav1.ObjectMeta{Namespace: job.Namespace, Name: job.Name}}
		err := r.client.Delete(ctx, doomed, client.PropagationPolicy(metav1.DeletePropagationBackground), client.Preconditions{UID: &job.UID})
		if client.IgnoreNotFound(err) != nil && !apierrors.IsConflict(err) {
			return 0, err
		}
	}
	return next, nil
}

func timeToLive(t *task, job *batchv1.Job, w workload) time.Duration {
	pod, seconds := w.pod(job.Name), t.execution.TTLSecondsAfterFinished
	if pod == nil || seconds == nil || judgePod(pod, time.Now()).state < crashed {
		return 0
	}
	return time.Until(containerState(pod).Terminated.FinishedAt.Add(time.Duration(*seconds) * time.Second))
}
