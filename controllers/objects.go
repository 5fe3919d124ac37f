package controllers

// This file finds a task's Jobs and pods in the cache.

import (
	"context"
	"errors"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// taskObjects is the cached Jobs and pods of a task, of all its attempts. They must not be changed.
type taskObjects struct {
	jobs []batchv1.Job
	pods []corev1.Pod
}

func (r *jobRunner) listObjects(ctx context.Context, t *task) (taskObjects, error) {
	return r.listIndexed(ctx, t.owner.GetNamespace(), ownerKey(t.role, t.owner.GetName()))
}

// listIndexed returns the Jobs and pods under a key of [ownerIndex].
func (r *jobRunner) listIndexed(ctx context.Context, namespace, key string) (taskObjects, error) {
	var jobs batchv1.JobList
	var pods corev1.PodList
	options := []client.ListOption{client.InNamespace(namespace), client.MatchingFields{ownerIndex: key}, client.UnsafeDisableDeepCopy}
	err := errors.Join(r.client.List(ctx, &jobs, options...), r.client.List(ctx, &pods, options...))
	return taskObjects{jobs.Items, pods.Items}, err
}

func (objects taskObjects) job(name string) *batchv1.Job {
	if at := slices.IndexFunc(objects.jobs, func(j batchv1.Job) bool { return j.Name == name }); at >= 0 {
		return &objects.jobs[at]
	}
	return nil
}

// pod returns the pod that decides a Job's state: one that stored a result, or else the newest.
// A Job has several if Kueue has suspended and resumed it.
func (objects taskObjects) pod(job string, now time.Time) *corev1.Pod {
	var newest *corev1.Pod
	for k := range objects.pods {
		pod := &objects.pods[k]
		if pod.Labels[batchv1.JobNameLabel] != job {
			continue
		}
		if observePod(pod, now).state == stored {
			return pod
		}
		if newest == nil || pod.CreationTimestamp.After(newest.CreationTimestamp.Time) {
			newest = pod
		}
	}
	return newest
}
