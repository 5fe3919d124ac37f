package controllers

// This file derives the state of an attempt from its pod's status. It sends no request, and the
// time is an argument.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

// state is the state of an attempt. The order matters: from crashed on, its Job's log is worth
// keeping. attemptEnds lists the states that end an attempt.
type state int

const (
	// unknown leaves the status as it is, until more of a batch's log has been read.
	unknown state = iota - 1
	suspended
	pending
	queued
	blocked
	running

	storageDown
	interrupted
	crashed
	unrecoverable
	oomKilled
	stored
)

// Reasons that the operator gives. A solver pod has its own, in package solverpod.
const (
	reasonStarting         = "Starting"
	reasonQueued           = "Queued"
	reasonRunning          = "Running"
	reasonSuspended        = "Suspended"
	reasonImagePullFailed  = "ImagePullFailed"
	reasonSecretMissing    = "SecretMissing"
	reasonConfigMapMissing = "ConfigMapMissing"
	reasonQuotaExceeded    = "QuotaExceeded"
	reasonUnschedulable    = "Unschedulable"
	reasonPodRefused       = "PodRefused"
	reasonPodStuck         = "PodStuck"
	reasonWorkloadInactive = "WorkloadInactive"
	reasonJobDelegated     = "JobDelegated"
	reasonNoStorage        = "NoStorage"
	reasonStorageRefused   = "StorageRefused"
	reasonNameTaken        = "NameTaken"
	reasonInvalidSettings  = "InvalidSettings"
	reasonInvalidSpec      = "InvalidSpec"
	reasonCrashed          = "Crashed"
	reasonDeadlineExceeded = "DeadlineExceeded"
	reasonOOMKilled        = "OOMKilled"
	reasonResultNotStored  = "ResultNotStored"
)

const (
	// explainAfter is how long a Job or pod may wait before the operator looks for the cause.
	explainAfter = 5 * time.Second
	// lostAfter is how long a pod may outlive its grace period before its node counts as lost.
	lostAfter = 10 * time.Second
	// overdueAfter is how long a pod may outlive its deadline before its node counts as lost.
	// It covers the grace period, and a node's clock that is off.
	overdueAfter = 10 * time.Minute
)

// exitKilled is the exit code of a container that SIGKILL has ended.
const exitKilled = 137

// cause is the reason and the message of a condition.
type cause struct{ reason, message string }

// observation is the state of an attempt, as read from its Job and pod.
type observation struct {
	state state
	cause
	// summary is the pod's termination message, if it left one.
	summary v1.Summary
	// pod is set while the attempt runs. Of several workers it is the oldest.
	pod *corev1.Pod
	// workers are the running pods of an Indexed Job.
	workers []*corev1.Pod
	// podName is the pod with the attempt's log, once there is one.
	podName string
	// followed is the newest line of the pod's log, if the batch controller is reading that.
	followed *batch.Line
	// routine says that the state is no news for a solve that has no status yet.
	routine bool
	// requeueAfter is the time until the state may change without a watch event. 0 means never.
	requeueAfter time.Duration
}

// unstored reports whether the pod finished solving and then gave up on storage. Only its log has the result.
func (seen observation) unstored() bool {
	return seen.state == storageDown && seen.summary.Problem != ""
}

func containerState(pod *corev1.Pod) corev1.ContainerState {
	for _, status := range pod.Status.ContainerStatuses {
		if status.Name == containerName {
			return status.State
		}
	}
	return corev1.ContainerState{}
}

// terminated reports whether the solver's container has ended. pod may be nil.
func terminated(pod *corev1.Pod) bool { return pod != nil && containerState(pod).Terminated != nil }

func podCondition(pod *corev1.Pod, kind corev1.PodConditionType, status corev1.ConditionStatus) *corev1.PodCondition {
	at := slices.IndexFunc(pod.Status.Conditions, func(c corev1.PodCondition) bool { return c.Type == kind && c.Status == status })
	if at < 0 {
		return nil
	}
	return &pod.Status.Conditions[at]
}

// disruption says how the cluster stopped a pod. It is empty if the cluster did not.
func disruption(pod *corev1.Pod) string {
	if c := podCondition(pod, corev1.DisruptionTarget, corev1.ConditionTrue); c != nil {
		return fmt.Sprintf("the pod was stopped (%s): %s", c.Reason, c.Message)
	}
	if pod.DeletionTimestamp != nil {
		return "the pod was deleted"
	}
	if pod.Status.Reason != "" && pod.Status.Reason != reasonDeadlineExceeded {
		return fmt.Sprintf("the node stopped the pod (%s): %s", pod.Status.Reason, pod.Status.Message)
	}
	return ""
}

func interruption(message string) observation {
	return observation{state: interrupted, cause: cause{solverpod.ReasonInterrupted, message}}
}

// observePod uses the container's state and not the pod's phase, which stays Running while a sidecar runs.
func observePod(pod *corev1.Pod, now time.Time) observation {
	container := containerState(pod)
	if container.Terminated != nil {
		line, found := lastLine(container.Terminated.Message)
		seen := observeExit(pod, container.Terminated, line.Summary, found)
		seen.summary, seen.podName = line.Summary, pod.Name
		return seen
	}
	if stalled := stalledInit(pod); stalled != nil && container.Running == nil {
		if exit := stalled.State.Terminated; exit != nil && disruption(pod) == "" {
			return observation{state: crashed, cause: cause{reasonCrashed, fmt.Sprintf("the container %s ended with exit code %d: %s", stalled.Name, exit.ExitCode, exit.Message)}}
		}
		container.Waiting = stalled.State.Waiting
	}
	if pod.Status.Phase == corev1.PodFailed || pod.Status.Phase == corev1.PodSucceeded {
		return interruption(cmp.Or(disruption(pod), "the pod ended before its container had run"))
	}
	var seen observation
	if container.Running != nil || pod.Status.Phase == corev1.PodRunning {
		seen = observation{state: running, pod: pod, podName: pod.Name}
	} else {
		seen = observeWaiting(pod, container.Waiting, now)
	}
	if deleted := pod.DeletionTimestamp; deleted != nil {
		// The timestamp is the end of the grace period. A lost node never confirms the deletion.
		if seen.requeueAfter = deleted.Add(lostAfter).Sub(now); seen.requeueAfter <= 0 {
			return interruption(fmt.Sprintf("the node %s does not answer; %s", pod.Spec.NodeName, disruption(pod)))
		}
	} else if deadline := pod.Spec.ActiveDeadlineSeconds; deadline != nil && container.Running != nil {
		// Only the kubelet enforces the deadline, and a pod that tolerates a lost node is never evicted.
		if seen.requeueAfter = container.Running.StartedAt.Add(time.Duration(*deadline)*time.Second + overdueAfter).Sub(now); seen.requeueAfter <= 0 {
			return interruption(fmt.Sprintf("the node %s does not answer; the pod is past its deadline", pod.Spec.NodeName))
		}
	}
	return seen
}

func observeExit(pod *corev1.Pod, exit *corev1.ContainerStateTerminated, s v1.Summary, hasSummary bool) observation {
	withExitMessage := func(state state, reason string) observation {
		message := fmt.Sprintf("exit code %d", exit.ExitCode)
		if !hasSummary && strings.TrimSpace(exit.Message) != "" {
			message += ": " + strings.TrimSpace(exit.Message)
		}
		return observation{state: state, cause: cause{cmp.Or(s.Reason, reason), cmp.Or(s.Message, message)}}
	}
	switch {
	case s.Outcome.HasResult(), exit.ExitCode == solverpod.ExitStored && pod.Labels[v1.RoleLabel] == roleReport:
		return observation{state: stored}
	case exit.Reason == reasonOOMKilled:
		return observation{state: oomKilled, cause: cause{reasonOOMKilled, "the kernel killed the pod for using more than its memory limit; value and bound are the last known"}}
	case exit.ExitCode == solverpod.ExitGiveUp:
		return withExitMessage(unrecoverable, solverpod.ReasonInvalidInput)
	case disruption(pod) != "":
		return interruption(disruption(pod))
	case exit.Reason == "Unknown" || exit.Reason == "ContainerStatusUnknown":
		return interruption("the node lost track of the container, as after a restart")
	case exit.ExitCode == solverpod.ExitStorage:
		return withExitMessage(storageDown, solverpod.ReasonStorageUnavailable)
	case pod.Status.Reason == reasonDeadlineExceeded:
		return observeDeadline(pod, exit)
	case exit.ExitCode == solverpod.ExitInterrupted:
		return interruption("the solver was told to stop")
	case exit.ExitCode == exitKilled:
		// containerd can miss the kernel's OOM event, and then gives the reason Error. The kill
		// may have had another cause, so the attempt is retried.
		return observation{state: crashed, cause: cause{reasonCrashed, "killed with exit code 137, most likely for using more than its memory limit: raise limits.memory"}}
	}
	return withExitMessage(crashed, reasonCrashed)
}

// observeDeadline counts a missed deadline as a failure only if the container ran for most of that
// time. The kubelet also counts the wait for an image or a Secret.
func observeDeadline(pod *corev1.Pod, exit *corev1.ContainerStateTerminated) observation {
	ran := exit.FinishedAt.Sub(exit.StartedAt.Time)
	if deadline := pod.Spec.ActiveDeadlineSeconds; deadline != nil && ran.Seconds() < 0.9*float64(*deadline) {
		return interruption("the pod spent its deadline waiting to start")
	}
	return observation{state: crashed, cause: cause{reasonDeadlineExceeded, fmt.Sprintf("the pod was stopped after %s, well past its time limit", ran)}}
}
