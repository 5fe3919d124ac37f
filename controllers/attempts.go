package controllers

// This file runs a task's attempts. An attempt is one Job, with one pod or with a solve's workers. The counts in the
// owner's status give it its number and so its Job's name.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// errStale says that the cache is out of date. The watch event that updates it starts another reconciliation.
var errStale = errors.New("the cached object is out of date")

var whileSuspended = observation{state: suspended, cause: cause{reasonSuspended, "spec.suspend is true"}}

// task is work that Jobs attempt until one succeeds: a solve, or a Campaign's report. A batch is a task
// with members and one Job.
type task struct {
	owner     client.Object
	role      string
	labels    map[string]string
	execution *v1.Execution
	// attempts points into the owner's status. It numbers the current attempt.
	attempts *v1.Attempts
	members  []member
	// workers is the number of pods of an Indexed Job. It is 0 for a plain Job.
	workers int32
	// solver is the outside solver that its pods run, or nil.
	solver  *v1.Solver
	program func(solverpod.Place, *mounts) (program, error)
	// prepare, if set, is called while the current Job waits for its pod to start.
	prepare func(context.Context, *batchv1.Job) error
}

func (t *task) kind() string {
	if _, isCampaign := t.owner.(*v1.Campaign); isCampaign {
		return campaignKind
	}
	return solveKind
}

// jobRunner creates, observes and deletes the Jobs of a task's attempts.
type jobRunner struct {
	client    client.Client
	live      client.Reader
	options   *Options
	clock     clock.PassiveClock
	warnings  *lookup[warnings]
	admission *lookup[string]
	batchLogs batchLogs
}

// advance starts or observes a task's current attempt. An attempt that has ended is counted in
// t.attempts, and done says whether the task has ended too. The caller must write the count to the
// status: only then does the next attempt start, and only then is the last one's Job deleted.
func (r *jobRunner) advance(ctx context.Context, t *task, objects taskObjects) (seen observation, done bool, err error) {
	name := t.jobName()
	job := objects.job(name)
	if t.workers == 0 {
		if pod := objects.pod(name, r.clock.Now()); job != nil || pod != nil {
			return r.follow(ctx, t, job, pod)
		}
	} else if all := objects.workers(name, r.clock.Now()); job != nil || len(all) > 0 {
		if seen, err = r.observeWorkers(ctx, job, all); err != nil {
			return seen, false, err
		}
		return r.respond(ctx, t, job, seen)
	}
	storage, unusable := r.check(t)
	switch {
	case t.execution.Suspend:
		return whileSuspended, false, nil
	case unusable != nil:
		return observation{state: blocked, cause: *unusable}, false, nil
	}
	return r.start(ctx, t, objects, storage)
}

// check returns the storage of a task's pods, and why they may not start, if anything forbids it.
func (r *jobRunner) check(t *task) (v1.Storage, *cause) {
	storage, unusable := resolveStorage(t.execution.Storage, t.execution.Pod, r.options.DefaultStorage)
	return storage, cmp.Or(unusable, refuseSolver(t.solver, storage, t.execution.Pod, r.options))
}

// follow is [jobRunner.advance] for an attempt that has a Job, a pod or both.
func (r *jobRunner) follow(ctx context.Context, t *task, job *batchv1.Job, pod *corev1.Pod) (seen observation, done bool, err error) {
	if seen, err = r.observe(ctx, job, pod); err != nil {
		return seen, false, err
	}
	return r.respond(ctx, t, job, seen)
}

// respond counts an attempt that has ended, or that a suspension or a change of the settings ends.
func (r *jobRunner) respond(ctx context.Context, t *task, job *batchv1.Job, seen observation) (_ observation, done bool, err error) {
	storage, unusable := r.check(t)
	switch {
	case seen.state.endsAttempt():
		return seen, t.endAttempt(seen.state, r.clock.Now()), nil
	case t.execution.Suspend:
		t.attempts.Restarts++
		return whileSuspended, false, nil
	case seen.state == running || job == nil:
		return seen, false, nil
	case job.Annotations[settingsAnnotation] != settingsHash(t.execution, storage, t.solver, r.options), workersOfJob(job) != t.workers,
		unusable != nil && t.solver != nil:
		t.attempts.Restarts++
		return observation{state: pending, cause: cause{reasonStarting, "the settings have changed, so the Job is made again"}}, false, nil
	case t.prepare != nil:
		seen, err = prepare(ctx, t, job, seen)
	}
	return seen, false, err
}

func prepare(ctx context.Context, t *task, job *batchv1.Job, seen observation) (observation, error) {
	err := t.prepare(ctx, job)
	if refusal := refusalOf(err); refusal != nil {
		return blockedBy(*refusal), nil
	}
	return seen, err
}

// observe returns the state of an attempt that has a Job, a pod or both.
func (r *jobRunner) observe(ctx context.Context, job *batchv1.Job, pod *corev1.Pod) (observation, error) {
	if why := delegation(job); why != nil && pod == nil {
		return observation{state: blocked, cause: *why}, nil
	}
	jobIsSuspended, now := jobSuspended(job), r.clock.Now()
	if mayBeFromBeforeResumption(pod, job, now) {
		pod = nil // If it is not, the Job fails, and the pod is read again.
	}
	if pod == nil && jobFinished(job) {
		// The pods' cache may be behind the Jobs'.
		var err error
		if pod, err = r.livePod(ctx, job); err != nil {
			return observation{}, err
		} else if pod == nil {
			return interruption("the pod was gone before its end could be read"), nil
		}
	}
	if pod != nil {
		seen := observePod(pod, now)
		switch {
		case jobIsSuspended && seen.state <= interrupted && !jobFinished(job):
			// Kueue has evicted the workload. The Job keeps its place in the queue.
		case seen.state == pending:
			return r.explain(ctx, pod, seen, reasonPodStuck), nil
		default:
			return seen, nil
		}
	}
	if jobIsSuspended {
		return r.observeQueued(ctx, job), nil
	}
	return r.explain(ctx, job, observation{state: pending, cause: cause{reasonStarting, "the pod is starting"}}, reasonPodRefused), nil
}

// mayBeFromBeforeResumption reports whether a pod may have been stopped by a suspension of its Job that has
// since ended. The pods' cache can still have such a pod when the Jobs' has the resumption.
func mayBeFromBeforeResumption(pod *corev1.Pod, job *batchv1.Job, now time.Time) bool {
	// Suspending and resuming are two changes to the Job's spec.
	return job != nil && job.Generation > 2 && terminated(pod) && pod.DeletionTimestamp != nil && observePod(pod, now).state == interrupted
}

// livePod asks the API server for a Job's pod. It returns nil if there is none.
func (r *jobRunner) livePod(ctx context.Context, job *batchv1.Job) (*corev1.Pod, error) {
	objects, err := r.livePods(ctx, job)
	return objects.pod(job.Name, r.clock.Now()), err
}

func (r *jobRunner) livePods(ctx context.Context, job *batchv1.Job) (taskObjects, error) {
	var pods corev1.PodList
	err := r.live.List(ctx, &pods, client.InNamespace(job.Namespace), client.MatchingLabels{batchv1.JobNameLabel: job.Name})
	return taskObjects{pods: pods.Items}, err
}

func jobFinished(job *batchv1.Job) bool {
	return job != nil && (job.DeletionTimestamp != nil || slices.ContainsFunc(job.Status.Conditions, func(c batchv1.JobCondition) bool {
		return c.Status == corev1.ConditionTrue && (c.Type == batchv1.JobComplete || c.Type == batchv1.JobFailed)
	}))
}

// start creates the Job of the current attempt once that is due.
func (r *jobRunner) start(ctx context.Context, t *task, objects taskObjects, storage v1.Storage) (seen observation, done bool, err error) {
	seen = observation{state: pending, cause: cause{reasonStarting, "the pod is starting"}}
	now := r.clock.Now()
	if due := t.attempts.RetryTime; due != nil && due.After(now) {
		seen.requeueAfter = due.Sub(now)
		return seen, false, nil
	}
	for k := range objects.pods {
		// An earlier pod is still storing the checkpoint that this attempt will resume from.
		if earlier := observePod(&objects.pods[k], now); earlier.state == running {
			seen.message, seen.requeueAfter = fmt.Sprintf("waiting for the pod %s to stop", objects.pods[k].Name), earlier.requeueAfter
			return seen, false, nil
		}
	}
	job, err := newJob(t, storage, r.options)
	if err != nil {
		return seen, false, err
	}
	// With an out-of-date owner, this could repeat an attempt whose Job has already been deleted.
	if err := r.checkOwnerIsCurrent(ctx, t); err != nil {
		return seen, false, err
	}
	err = r.client.Create(ctx, job)
	switch {
	case apierrors.IsInvalid(err) && !deniedByPolicy(err):
		return observation{state: unrecoverable, cause: cause{reasonInvalidSettings, err.Error()}}, t.endAttempt(unrecoverable, now), nil
	case refusalOf(err) != nil:
		return blockedBy(*refusalOf(err)), false, nil
	case err == nil && t.prepare != nil:
		seen, err = prepare(ctx, t, job, seen)
	}
	return seen, false, client.IgnoreAlreadyExists(err)
}

// checkOwnerIsCurrent returns errStale unless the task's owner is as the API server has it now.
func (r *jobRunner) checkOwnerIsCurrent(ctx context.Context, t *task) error {
	current := &metav1.PartialObjectMetadata{}
	current.SetGroupVersionKind(v1.GroupVersion.WithKind(t.kind()))
	err := r.live.Get(ctx, client.ObjectKeyFromObject(t.owner), current)
	if apierrors.IsNotFound(err) || err == nil && current.ResourceVersion != t.owner.GetResourceVersion() {
		return errStale
	}
	return err
}
