package controllers

// This file makes the Job of a solve with several pods, its workers. It is an Indexed Job that replaces an
// interrupted worker, and ends when one worker succeeds or crashes. The operator still decides from the
// pods how the attempt ended. A Job that stops its own pods can be kept for their logs.

import (
	"cmp"
	"slices"
	"strconv"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	// maxPodsAnnotation is on a NestedSolve whose Campaign's parallelism is below podsPerSolve, and holds that parallelism.
	maxPodsAnnotation = "nestsolve.dev/max-pods"
	// workerReplacements is how often a Job replaces a worker that cannot reach storage, or that its node refuses.
	// With the Job controller's pauses that takes about an hour. The limit keeps failed pods from piling up.
	workerReplacements = 10
	// exitPanic is the exit code of a Go program that has panicked.
	exitPanic = 2
)

// fatalExitCodes are the exit codes that stop all workers. exitKilled is not among them, since it is also the code
// of a deleted pod that has outlived its grace period. The API server wants them in increasing order.
var fatalExitCodes = []int32{solverpod.ExitRetry, exitPanic, solverpod.ExitGiveUp}

// workersOf returns how many pods a solve's next Job gets, or 0 if that is a plain Job with one pod.
func workersOf(solve *v1.NestedSolve) int32 {
	pods := solve.Spec.PodsPerSolve
	if pods <= 1 {
		return 0
	}
	if limit, err := strconv.ParseInt(solve.Annotations[maxPodsAnnotation], 10, 32); err == nil && limit > 0 {
		return min(pods, int32(limit))
	}
	return pods
}

// workersOfJob is [workersOf] for a Job that exists.
func workersOfJob(job *batchv1.Job) int32 {
	if mode := job.Spec.CompletionMode; mode == nil || *mode != batchv1.IndexedCompletion {
		return 0
	}
	return *cmp.Or(job.Spec.Completions, new(int32))
}

// setWorkers turns a Job of one pod into one of that many workers.
func setWorkers(spec *batchv1.JobSpec, workers int32) {
	onExit := func(action batchv1.PodFailurePolicyAction, operator batchv1.PodFailurePolicyOnExitCodesOperator, codes ...int32) batchv1.PodFailurePolicyRule {
		return batchv1.PodFailurePolicyRule{Action: action, OnExitCodes: &batchv1.PodFailurePolicyOnExitCodesRequirement{
			ContainerName: new(containerName), Operator: operator, Values: slices.Clone(codes),
		}}
	}
	spec.CompletionMode, spec.Completions, spec.Parallelism = new(batchv1.IndexedCompletion), &workers, &workers
	spec.SuccessPolicy = &batchv1.SuccessPolicy{Rules: []batchv1.SuccessPolicyRule{{SucceededCount: new(int32(1))}}}
	// With a limit for each index, each also has its own pause before a replacement. Otherwise the evictions
	// of all workers would lengthen one pause, which each eviction would start again.
	spec.BackoffLimit, spec.BackoffLimitPerIndex = nil, new(int32(workerReplacements))
	spec.PodFailurePolicy = &batchv1.PodFailurePolicy{Rules: []batchv1.PodFailurePolicyRule{
		{
			Action:          batchv1.PodFailurePolicyActionIgnore,
			OnPodConditions: []batchv1.PodFailurePolicyOnPodConditionsPattern{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}},
		},
		onExit(batchv1.PodFailurePolicyActionFailJob, batchv1.PodFailurePolicyOnExitCodesOpIn, fatalExitCodes...),
		onExit(batchv1.PodFailurePolicyActionIgnore, batchv1.PodFailurePolicyOnExitCodesOpNotIn, solverpod.ExitStorage),
	}}
}

// stopsItsJob reports whether the policies of [setWorkers] end the Job because of a pod, which may be nil.
func stopsItsJob(pod *corev1.Pod) bool {
	if !terminated(pod) || liveSidecar(pod) != nil {
		return false
	}
	code := containerState(pod).Terminated.ExitCode
	return code == solverpod.ExitStored ||
		slices.Contains(fatalExitCodes, code) && podCondition(pod, corev1.DisruptionTarget, corev1.ConditionTrue) == nil
}
