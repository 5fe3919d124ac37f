package controllers

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/joint"
)

const (
	// logReadsPerSecond bounds the cost of live figures, however many solves run. Each read is one request
	// for a log and at most one write of the status.
	logReadsPerSecond = 5
	// storageReachedAfter is the age at which a running pod must have reached storage. One that cannot
	// ends within twice storageContactTimeout, and the rest is for the kubelet to report that.
	storageReachedAfter = 3 * storageContactTimeout
)

// readProgress copies a running pod's latest figures into the status if its log may be read now, and
// returns the time until the next read. Of several workers it reads one, chosen at random, so that
// they cost no more than one pod, and one that has stalled does not hold the figures back.
func (r *solveReconciler) readProgress(ctx context.Context, solve *v1.NestedSolve, seen observation) time.Duration {
	status, pod, now := &solve.Status, seen.pod, r.jobs.clock.Now()
	if line := seen.followed; line != nil && line.Solve == solve.Name {
		recordProgress(status, line.Summary)
		return 0
	}
	if seen.followed != nil || r.jobs.options.ProgressInterval <= 0 {
		return inferProgress(status, pod, now)
	}
	granted, next := r.logReads.allow(client.ObjectKeyFromObject(solve), r.jobs.options.ProgressInterval, now)
	if !granted {
		return next
	}
	if len(seen.workers) > 0 {
		pod = seen.workers[rand.IntN(len(seen.workers))]
	}
	text, err := tailLog(ctx, r.jobs.options.openLog, pod)
	if err != nil {
		log.FromContext(ctx).V(1).Info("Cannot read the pod's log", "pod", pod.Name, "error", err)
		inferProgress(status, seen.pod, r.jobs.clock.Now())
	} else if line, found := lastLine(text); found && len(seen.workers) > 0 {
		// One worker that waits for storage does not block a solve that others work on.
		if reachedStorage(line.Summary) || !status.StorageReached || len(seen.workers) == 1 {
			recordProgress(status, joint.Best(line.Summary, status.Summary))
		}
	} else if found && cmp.Or(line.Solve, solve.Name) == solve.Name {
		recordProgress(status, line.Summary)
	}
	return next
}

func recordProgress(status *v1.NestedSolveStatus, live v1.Summary) {
	recordFigures(status, live)
	status.Reason, status.Message = live.Reason, live.Message
	status.StorageReached = reachedStorage(live)
}

// reachedStorage reports whether a pod has reached storage. Until then its summaries have a reason and no problem.
func reachedStorage(live v1.Summary) bool { return live.Reason == "" || live.Problem != "" }

// inferProgress infers from its age whether a pod whose log cannot be read has reached storage. If the
// pod is too young for that, it returns the time until it is old enough.
func inferProgress(status *v1.NestedSolveStatus, pod *corev1.Pod, now time.Time) time.Duration {
	if running := containerState(pod).Running; !status.StorageReached {
		if running == nil {
			return 0
		}
		if left := running.StartedAt.Add(storageReachedAfter).Sub(now); left > 0 {
			return left
		}
	}
	status.StorageReached, status.Reason, status.Message = true, "", ""
	return 0
}
