package controllers

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/joint"
	"nestsolve.dev/nestsolve/solverpod"
)

func (env *testEnvironment) wantAttempts(solve *v1.NestedSolve, failures, restarts int32) {
	env.Helper()
	if s := solve.Status; s.Failures != failures || s.Restarts != restarts {
		env.Errorf("%d failures and %d restarts, want %d and %d", s.Failures, s.Restarts, failures, restarts)
	}
}

func TestWorkersShareOneJobAndAnyOfThemEndsIt(t *testing.T) {
	env := newEnvironment(t)
	env.options.ProgressInterval = 100 * time.Millisecond
	env.operate()
	solve := env.newSolve(strings.Repeat("long", 20), "podsPerSolve: 12\nlimits: {time: 10m, memory: 1Gi}")
	pods := env.awaitPods(12)
	indexes := map[string]bool{}
	for _, pod := range pods {
		indexes[pod.Annotations[batchv1.JobCompletionIndexAnnotation]] = true
		limits, deadline := pod.Spec.Containers[0].Resources.Limits, time.Duration(*pod.Spec.ActiveDeadlineSeconds)*time.Second
		if limits.Cpu().String() != "1" || limits.Memory().String() != "1Gi" || deadline != 10*time.Minute+solverpod.Overhead || taskOf(&pod).Solve.PodsPerSolve != 12 {
			t.Errorf("%s has the limits %v, the deadline %s and the task %+v", pod.Name, limits, deadline, taskOf(&pod))
		}
	}
	if len(indexes) != 12 {
		t.Errorf("the pods have the indexes %v", indexes)
	}

	// Nine never get a node, and one does not reach storage.
	first, second, third := env.start(&pods[3]), env.start(&pods[5]), env.start(&pods[7])
	env.logs.Store(first.Name, asLine(v1.Summary{Value: new(64.0), Bound: new(50.0), Seconds: 90}))
	env.logs.Store(second.Name, asLine(v1.Summary{Value: new(70.0), Bound: new(60.0), Seconds: 80}))
	env.logs.Store(third.Name, asLine(storageIsDown))
	await(env, solve, func() bool {
		return solve.Status.Phase == v1.PhaseRunning && solve.Status.Workers == 3 && solve.Status.Display == v1.Display{Value: "64", Gap: "6.25%", Time: "1m30s"}
	})

	env.exit(second, solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.stopOnSignal(first, midway)
	await(env, solve, func() bool { return solve.Status.Workers == 1 })
	env.stopOnSignal(third, midway)
	env.awaitPods(0)
	await(env, solve, func() bool { return solve.Status.Workers == 0 })
	job := &env.awaitJobs(1)[0]
	if s := solve.Status; s.Pod != second.Name || *s.Value != 61 || s.Seconds != 3 || job.DeletionTimestamp != nil {
		t.Errorf("want the result of %s, and its Job kept: %+v", second.Name, s)
	}
	env.wantAttempts(solve, 0, 0)
	env.edit(solve, "spec: {ttlSecondsAfterFinished: 0}")
	env.awaitJobs(0)
}

func TestParallelismCountsWorkers(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	study := env.newCampaign("study", oneSolve+"\nseeds: [1, 2, 3]\npodsPerSolve: 12")
	awaitJobsOf := func(count int, size int32) {
		t.Helper()
		env.eventually(func() string {
			jobs := env.jobs()
			for _, job := range jobs {
				if *job.Spec.Parallelism != size {
					return job.Name + " with another size"
				}
			}
			return unless(len(jobs) == count, "%d Jobs, want %d", len(jobs), count)
		})
	}
	awaitJobsOf(1, 12)
	env.edit(study, "spec: {parallelism: 35}")
	awaitJobsOf(2, 12)
	env.edit(study, "spec: {parallelism: 2}")
	awaitJobsOf(1, 2)
	for _, pod := range env.awaitPods(2) {
		if env.start(&pod); taskOf(&pod).Solve.PodsPerSolve != 12 {
			t.Errorf("the task is %+v, and so has another key", taskOf(&pod))
		}
	}
	await(env, study, func() bool { return study.Status.Workers == 2 && study.Status.Counts.Running == 1 })

	// The running solve keeps its pods, and the next has all of its own.
	env.edit(study, "spec: {parallelism: 24}")
	env.awaitPods(12)
	env.awaitJobs(2)
}

func TestWaitingWorkersGiveTheirMostTellingCause(t *testing.T) {
	old := metav1.NewTime(time.Now().Add(-time.Minute))
	noNode := corev1.Pod{Status: corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse}}}}
	starting := corev1.Pod{Spec: corev1.PodSpec{NodeName: "a"}, Status: waitingStatus("ContainerCreating", "")}
	noImage := corev1.Pod{Spec: corev1.PodSpec{NodeName: "a"}, Status: waitingStatus("ErrImagePull", "")}
	for want, pods := range map[string][]corev1.Pod{
		reasonUnschedulable: {noNode, noNode}, reasonStarting: {noNode, starting}, reasonImagePullFailed: {noNode, starting, noImage},
	} {
		for k := range pods {
			pods[k].CreationTimestamp = old
		}
		if got := (taskObjects{pods: pods}).workers("", time.Now()).waiting().seen.reason; got != want {
			t.Errorf("the reason is %s, want %s", got, want)
		}
	}
}

func TestBestFiguresOfTwoWorkers(t *testing.T) {
	for name, c := range map[string]struct{ own, other, want v1.Summary }{
		"no plan yet":      {v1.Summary{Bound: new(3.0)}, v1.Summary{Value: new(4.0)}, v1.Summary{Value: new(4.0), Bound: new(3.0), Gap: new(0.25)}},
		"proven exact":     {v1.Summary{Value: new(0.5), ValueIsUpperBound: true}, v1.Summary{Value: new(0.5)}, v1.Summary{Value: new(0.5)}},
		"stays exact":      {v1.Summary{Value: new(0.5)}, v1.Summary{Value: new(0.5), ValueIsUpperBound: true}, v1.Summary{Value: new(0.5)}},
		"another problem":  {v1.Summary{Value: new(9.0), Problem: "a"}, v1.Summary{Value: new(1.0), Problem: "b"}, v1.Summary{Value: new(9.0), Problem: "a"}},
		"in contradiction": {v1.Summary{Value: new(0.0)}, v1.Summary{Bound: new(1.0)}, v1.Summary{Value: new(0.0), Bound: new(1.0), Gap: new(0.0)}},
	} {
		if diff := cmp.Diff(c.want, joint.Best(c.own, c.other)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}
