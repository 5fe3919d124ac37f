package controllers

import (
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// startBoth waits for the two pods of a solve, and runs them.
func (env *testEnvironment) startBoth(solve *v1.NestedSolve) (pods []*corev1.Pod) {
	env.Helper()
	for _, pod := range env.awaitPods(2) {
		pods = append(pods, env.start(&pod))
	}
	env.awaitWorkers(solve, 2)
	return pods
}

func (env *testEnvironment) awaitWorkers(solve *v1.NestedSolve, count int) {
	env.Helper()
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseRunning && int(solve.Status.Workers) == count })
}

// longAgo backdates a pod's end, so that the Job controller's pause before its replacement is over.
func longAgo(status corev1.PodStatus) corev1.PodStatus {
	status.ContainerStatuses[0].State.Terminated.FinishedAt.Time = time.Now().Add(-time.Hour)
	return status
}

func TestFaultAWorkerIsReplacedWhileTheOthersGoOn(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "podsPerSolve: 2\nretries: 0")
	pods := env.startBoth(solve)
	steady, victim := pods[0], pods[1]
	preempted := exitStatus(exitPanic, "Error", "")
	preempted.Conditions = []corev1.PodCondition{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue, Reason: corev1.PodReasonPreemptionByScheduler}}
	for _, fault := range []struct {
		begin func() error
		end   corev1.PodStatus
	}{
		{func() error {
			return env.SubResource("eviction").Create(t.Context(), victim, &policyv1.Eviction{ObjectMeta: env.named(victim.Name)})
		}, exitStatus(solverpod.ExitInterrupted, "", asLine(midway))},
		{func() error { return env.Delete(t.Context(), victim) }, exitStatus(exitKilled, "Error", "")},
		{nil, preempted},
		{nil, exitStatus(solverpod.ExitInterrupted, "", "")},
		{nil, exitStatus(255, "Unknown", "")},
		{nil, exitStatus(solverpod.ExitStorage, "", asLine(storageIsDown))},
	} {
		if fault.begin != nil {
			env.must(fault.begin())
		}
		env.report(victim, longAgo(fault.end))
		env.awaitWorkers(solve, 1)
		victim = env.start(env.nextPod())
		env.awaitWorkers(solve, 2)
	}
	if count := victim.Annotations[batchv1.JobIndexFailureCountAnnotation]; count != "1" || solve.Status.Display.Value != "64" {
		t.Errorf("the Job counts %s failures, want only the outage; the value is %q, want the evicted pod's", count, solve.Status.Display.Value)
	}
	env.exit(steady, solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.wantAttempts(solve, 0, 0)
}

func TestFaultAllWorkersAreInterrupted(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "podsPerSolve: 2\nretries: 0")
	pods := env.startBoth(solve)
	for _, pod := range pods {
		// The end is ahead, so the Job controller replaces neither pod until the test says so.
		status := exitStatus(solverpod.ExitInterrupted, "", asLine(midway))
		status.ContainerStatuses[0].State.Terminated.FinishedAt.Time = time.Now().Add(time.Hour)
		env.report(pod, status)
	}
	await(env, solve, func() bool {
		return solve.Status.Phase == v1.PhasePending && solve.Status.Reason == solverpod.ReasonInterrupted && solve.Status.Workers == 0
	})
	env.report(pods[0], longAgo(exitStatus(solverpod.ExitInterrupted, "", "")))
	env.finish(solve, 0)
}

func TestFaultOneWorkersFailureStopsAll(t *testing.T) {
	t.Parallel()
	badInput := asLine(v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput})
	overdue := exitStatus(solverpod.ExitInterrupted, "", "")
	overdue.Reason, overdue.ContainerStatuses[0].State.Terminated.StartedAt.Time = reasonDeadlineExceeded, time.Now().Add(-24*time.Hour)
	for reason, c := range map[string]struct {
		end            corev1.PodStatus
		attempts, kept int
	}{
		reasonCrashed:                {exitStatus(exitPanic, "Error", "panic"), 2, 2},
		solverpod.ReasonInvalidInput: {exitStatus(solverpod.ExitGiveUp, "", badInput), 1, 1},
		reasonOOMKilled:              {exitStatus(exitKilled, reasonOOMKilled, asLine(midway)), 1, 0},
		reasonDeadlineExceeded:       {overdue, 2, 0},
	} {
		t.Run(reason, func(t *testing.T) {
			env := newEnvironment(t)
			env.operate()
			solve := env.newSolve("one", "podsPerSolve: 2\nretries: 1")
			for range c.attempts {
				pods := env.startBoth(solve)
				env.report(pods[0], c.end)
				env.stopOnSignal(pods[1], midway)
			}
			env.awaitCondition(solve, v1.ConditionFailed, reason)
			env.wantAttempts(solve, int32(c.attempts), 0)
			for _, job := range env.awaitJobs(c.kept) {
				await(env, &job, func() bool { return jobFinished(&job) })
			}
		})
	}
}

func TestFaultWorkersStartAgainWithoutARetry(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]func(*testEnvironment, *v1.NestedSolve, []*corev1.Pod){
		"storage is down for all": func(env *testEnvironment, solve *v1.NestedSolve, pods []*corev1.Pod) {
			env.exit(pods[0], solverpod.ExitStorage, storageIsDown)
			env.exit(pods[1], solverpod.ExitStorage, storageIsDown)
			env.awaitCondition(solve, v1.ConditionBlocked, storageIsDown.Reason)
		},
		"suspended": func(env *testEnvironment, solve *v1.NestedSolve, pods []*corev1.Pod) {
			env.edit(solve, "spec: {suspend: true}")
			env.stopOnSignal(pods[0], midway)
			env.stopOnSignal(pods[1], midway)
			env.awaitCondition(solve, v1.ConditionSuspended, reasonSuspended)
			env.awaitJobs(0)
			env.edit(solve, "spec: {suspend: false}")
		},
		"the Job is deleted": func(env *testEnvironment, solve *v1.NestedSolve, pods []*corev1.Pod) {
			env.must(env.Delete(env.Context(), &env.awaitJobs(1)[0], client.PropagationPolicy(metav1.DeletePropagationBackground)))
			for _, pod := range pods {
				await(env, pod, func() bool { return pod.DeletionTimestamp != nil })
				env.exit(pod, solverpod.ExitInterrupted, midway)
			}
			env.awaitEvent(solve, solverpod.ReasonInterrupted)
		},
		"a node is lost": func(env *testEnvironment, _ *v1.NestedSolve, pods []*corev1.Pod) {
			silent := runningStatus()
			silent.ContainerStatuses[0].State.Running.StartedAt.Time = time.Now().Add(-24 * time.Hour)
			env.report(pods[0], silent)
			env.stopOnSignal(pods[1], midway)
			env.stopOnSignal(pods[0], midway)
		},
		"a sidecar outlives a worker": func(env *testEnvironment, _ *v1.NestedSolve, pods []*corev1.Pod) {
			status := exitStatus(solverpod.ExitInterrupted, "", "")
			status.Phase, status.ContainerStatuses = corev1.PodRunning, append(status.ContainerStatuses, corev1.ContainerStatus{Name: "mesh"})
			env.report(pods[0], status)
			env.stopOnSignal(pods[1], midway)
		},
	} {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t)
			env.operate()
			solve := env.newSolve("one", "podsPerSolve: 2\nretries: 0")
			fault(env, solve, env.startBoth(solve))
			env.exit(&env.awaitPods(2)[1], solverpod.ExitStored, optimal(61))
			env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
			env.wantAttempts(solve, 0, 1)
		})
	}
}

func TestFaultWorkersKeepTheLogOfAnUnstoredResult(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "podsPerSolve: 2")
	pods := env.startBoth(solve)
	unstored := storageIsDown
	unstored.Problem = "hash"
	env.exit(pods[0], solverpod.ExitStorage, unstored)
	env.report(pods[1], longAgo(exitStatus(solverpod.ExitStorage, "", asLine(storageIsDown))))
	env.awaitCondition(solve, v1.ConditionBlocked, storageIsDown.Reason)
	if solve.Status.Pod != pods[0].Name {
		t.Errorf("the status names %s, and the result is in the log of %s", solve.Status.Pod, pods[0].Name)
	}
	var replacement *corev1.Pod
	env.eventually(func() string {
		var list corev1.PodList
		env.must(env.List(t.Context(), &list, client.InNamespace(env.namespace), client.MatchingFields{"status.phase": string(corev1.PodPending)}))
		if len(list.Items) > 0 {
			replacement = &list.Items[0]
		}
		return unless(replacement != nil, "no replacement")
	})
	env.exit(replacement, solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.wantAttempts(solve, 0, 0)
}

// The test acts as Kueue does. The operator sees each change of the Job before it sees the pods'.
func TestFaultKueueAdmitsAndEvictsAllWorkers(t *testing.T) {
	env := newEnvironment(t)
	env.operateSeeingLate("pods")
	solve := env.newSolve("one", "podsPerSolve: 2\nqueueName: research\nretries: 0")
	job := &env.awaitJobs(1)[0]
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })
	env.edit(job, "spec: {suspend: false}")
	pods := env.startBoth(solve)
	env.edit(job, "spec: {suspend: true}")
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })
	env.stopOnSignal(pods[0], midway)
	env.stopOnSignal(pods[1], midway)
	env.edit(job, "spec: {suspend: false}")
	env.exit(&env.awaitPods(2)[0], solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.wantAttempts(solve, 0, 0)
}
