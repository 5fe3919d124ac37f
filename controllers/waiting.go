package controllers

// This file reads from a pod's status why its container has not started.

import (
	"cmp"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
)

func observeWaiting(pod *corev1.Pod, waiting *corev1.ContainerStateWaiting, now time.Time) observation {
	starting := observation{state: pending, cause: cause{reasonStarting, "the pod is starting"}}
	if c := podCondition(pod, corev1.PodScheduled, corev1.ConditionFalse); c != nil {
		if c.Reason == corev1.PodReasonSchedulingGated {
			return observation{state: queued, cause: cause{reasonQueued, c.Message}}
		}
		// A node needs a moment to free the core of a pod that has just ended.
		if starting.requeueAfter = pod.CreationTimestamp.Add(explainAfter).Sub(now); starting.requeueAfter > 0 {
			return starting
		}
		return observation{state: blocked, cause: cause{reasonUnschedulable, c.Message}}
	}
	if waiting == nil || waiting.Reason == "ContainerCreating" || waiting.Reason == "PodInitializing" {
		return starting
	}
	reason := classify(waiting.Message, reasonPodStuck)
	if strings.Contains(waiting.Reason, "Image") || waiting.Reason == "RegistryUnavailable" {
		reason = reasonImagePullFailed
	}
	return observation{state: blocked, cause: cause{reason, cmp.Or(waiting.Message, waiting.Reason)}}
}

// classify finds the reason in a message of the API server or the kubelet.
func classify(message, otherwise string) string {
	lower := strings.ToLower(message)
	missing := strings.Contains(lower, "not found") || strings.Contains(lower, "couldn't find key") || strings.Contains(lower, "non-existent")
	switch {
	case strings.Contains(lower, "exceeded quota") || strings.Contains(lower, "failed quota"):
		return reasonQuotaExceeded
	case missing && (strings.Contains(lower, `configmap "`) || strings.Contains(lower, "configmap references")):
		return reasonConfigMapMissing
	case missing && (strings.Contains(lower, `secret "`) || strings.Contains(lower, "in secret ") || strings.Contains(lower, "secret key")):
		return reasonSecretMissing
	}
	return otherwise
}
