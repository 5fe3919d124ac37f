//go:build e2e

package e2e_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const inQueue = "queueName: research"

func TestKueue(t *testing.T) {
	installKueue(t)
	// The node has room for two solver pods, so only Kueue can keep it to one.
	install(t, twoAtOnce)
	t.Run("quota for pods of one solve", func(t *testing.T) { testKueueQuota(t, 1) })
	t.Run("quota for shared pods", func(t *testing.T) { testKueueQuota(t, 4) })
	t.Run("preemption in the middle of a pod", testKueuePreemptsASharedPod)
	t.Run("preemption after solves were given back", testKueuePreemptsAfterSolvesWereGivenBack)
	t.Run("admission and preemption of workers", testKueueAdmitsWorkersTogether)
	t.Run("deactivation", testKueueDeactivation)
}

func testKueueQuota(t *testing.T, solvesPerPod int) {
	const jobs = 3
	solves := jobs * solvesPerPod
	env := newEnvironment(t)
	env.createQueue(0)
	env.apply(env.manifest("study", instances(easy), seeds(solves), inQueue,
		fmt.Sprint("parallelism: ", jobs), fmt.Sprint("solvesPerPod: ", solvesPerPod)))
	eventually(t, "Kueue finds no quota for any Job, and a solve of each is Queued", func() bool {
		return strings.Count(env.workloadConditions("QuotaReserved", "message"), "insufficient quota for cpu") == jobs &&
			env.solvesIn(v1.PhaseQueued) == jobs
	})
	if pods := env.pods(); len(pods) > 0 {
		t.Fatalf("%d pods exist with no quota", len(pods))
	}

	env.setQuota(1)
	eventually(t, "the solves have ended", func() bool {
		if live := env.livePods(); len(live) > 1 {
			t.Fatalf("the pods %q share a quota of one core", live)
		}
		return env.campaign("study").Status.Counts == allOptimal(int32(solves))
	})
	env.succeed("study", allOptimal(int32(solves)))
	if admitted := env.workloadConditions("Admitted", "status"); strings.Count(admitted, "True") != jobs+1 {
		t.Errorf("Admitted is %q, want it true for %d solver Jobs and the report's", admitted, jobs)
	}
}

func testKueuePreemptsASharedPod(t *testing.T) {
	env := newEnvironment(t)
	env.createQueue(1)
	middle, _ := env.sandwich(inQueue)
	finished := env.contents("results")
	env.preemptInQueue()
	env.succeed("study", sandwichEnds)
	env.wantResumed(middle, env.solvesByInstance()["middle"])
	env.wantUntouched("before", "after")
	env.wantUnchanged(finished)
}

// Kueue starts the preempted Job again, and it still lists two solves that another pod has made.
func testKueuePreemptsAfterSolvesWereGivenBack(t *testing.T) {
	env := newEnvironment(t)
	env.createQueue(1)
	env.apply(env.manifest("study", instances(named("long", hard), named("second", easy), named("third", easy)),
		hardLimits, inQueue, "solvesPerPod: auto", "parallelism: 1"))
	eventually(t, "the one Job has a pod", func() bool { return len(env.pods()) == 1 })
	env.patch("{parallelism: 2}")
	eventually(t, "the solves that were given back wait for quota", func() bool {
		return strings.Contains(env.workloadConditions("QuotaReserved", "message"), "insufficient unused quota for cpu") &&
			env.solvesIn(v1.PhaseQueued) == 1
	})
	if pods := env.pods(); len(pods) != 1 {
		t.Fatalf("%d pods share a quota of one core", len(pods))
	}

	env.setQuota(2)
	eventually(t, "they have ended in a second pod", func() bool {
		return env.campaign("study").Status.Counts.Optimal == 2 && env.workloadConditions("Finished", "status") == "True"
	})
	env.setQuota(1)
	long, finished := env.solving(), env.contents("results")
	env.preemptInQueue()
	env.succeed("study", v1.Counts{Total: 3, Optimal: 2, TimeLimit: 1})
	env.wantResumed(long, env.solvesByInstance()["long"])
	env.wantUntouched("second", "third")
	env.wantUnchanged(finished)
}

// preemptInQueue has an urgent Job take the only core from the running solve, and give it back.
func (env *testEnvironment) preemptInQueue() {
	env.t.Helper()
	env.apply(urgentJob)
	eventually(env.t, "the urgent Job runs, and the Campaign waits in the queue", func() bool {
		return env.kubectl("get", "job", "urgent", "--output=jsonpath={.status.ready}") == "1" &&
			len(env.livePods()) == 0 && env.solvesIn(v1.PhaseQueued) > 0 && env.solvesIn(v1.PhaseRunning) == 0
	})
	wantText(env.t, env.kubectl("get", "events", "--field-selector=involvedObject.kind=Workload,reason=Preempted"), "workload/job-study-")
	env.kubectl("delete", "job", "urgent")
}

func testKueueDeactivation(t *testing.T) {
	const solves = 3
	env := newEnvironment(t)
	env.createQueue(0)
	env.apply(env.manifest("study", instances(easy), seeds(solves), inQueue, "solvesPerPod: auto", "parallelism: 1"))
	var workload string
	eventually(t, "the Job has a Workload", func() bool {
		workload = env.kubectl("get", "workloads", "--output=jsonpath={.items[*].metadata.name}")
		return workload != ""
	})
	env.kubectl("patch", "workload", workload, "--type=merge", "--patch", "spec: {active: false}")
	env.setQuota(1)
	wantText(t, env.blocked("WorkloadInactive").Message, workload, "spec.active")

	env.kubectl("patch", "workload", workload, "--type=merge", "--patch", "spec: {active: true}")
	env.succeed("study", allOptimal(solves))
}

// solvesIn counts the solves of study that are in a phase.
func (env *testEnvironment) solvesIn(phase v1.Phase) int {
	env.t.Helper()
	return len(slices.DeleteFunc(env.solves("study"), func(solve v1.NestedSolve) bool { return solve.Status.Phase != phase }))
}

// livePods names the solver pods that have not ended.
func (env *testEnvironment) livePods() (names []string) {
	env.t.Helper()
	for _, pod := range env.pods() {
		if pod.Status.Phase != corev1.PodSucceeded && pod.Status.Phase != corev1.PodFailed {
			names = append(names, pod.Name)
		}
	}
	return names
}
