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
	t.Run("quota", testKueueQuota)
	t.Run("preemption", testKueuePreemption)
	t.Run("deactivation", testKueueDeactivation)
}

func testKueueQuota(t *testing.T) {
	const solves, jobs = 3, 3
	env := newEnvironment(t)
	env.createQueue(0)
	env.apply(env.manifest("study", instances(easy), seeds(solves), inQueue, fmt.Sprint("parallelism: ", jobs)))
	eventually(t, "Kueue finds no quota for any Job, and a solve of each is Queued", func() bool {
		return strings.Count(env.workloadConditions("QuotaReserved", "message"), "insufficient quota for cpu") == jobs &&
			len(env.solvesIn(v1.PhaseQueued)) == jobs
	})
	if pods := env.pods(); len(pods) > 0 {
		t.Fatalf("%d pods exist with no quota", len(pods))
	}

	env.setQuota(1)
	eventually(t, "the solves have ended", func() bool {
		if live := env.livePods(); len(live) > 1 {
			t.Fatalf("the pods %q share a quota of one core", live)
		}
		return env.campaign("study").Status.Counts == allOptimal(solves)
	})
	env.succeed("study", allOptimal(solves))
	if admitted := env.workloadConditions("Admitted", "status"); strings.Count(admitted, "True") != jobs+1 {
		t.Errorf("Admitted is %q, want it true for %d solver Jobs and the report's", admitted, jobs)
	}
}

func testKueuePreemption(t *testing.T) {
	const short = 2
	env := newEnvironment(t)
	env.createQueue(1)
	env.apply(env.manifest("study", instances(`{name: a, generate: {points: 40}, facilities: ["2,3,4", "3,4,5"]}`, hard), hardLimits, inQueue, "parallelism: 1"))
	before := env.solving()
	finished := env.storedResults()
	if len(finished) != short {
		t.Fatalf("%d results are stored before the long solve, want %d", len(finished), short)
	}

	env.apply(urgentJob)
	eventually(t, "the urgent Job runs, and the long solve is Queued", func() bool {
		return env.kubectl("get", "job", "urgent", "--output=jsonpath={.status.ready}") == "1" &&
			len(env.solvesIn(v1.PhaseQueued)) == 1 && len(env.livePods()) == 0
	})
	wantText(t, env.kubectl("get", "events", "--field-selector=involvedObject.kind=Workload,reason=Preempted"), "study")
	env.kubectl("delete", "job", "urgent")

	env.succeed("study", v1.Counts{Total: short + 1, Optimal: short, TimeLimit: 1})
	env.wantResumed(before, env.solvesIn(v1.Phase(v1.TimeLimit))[0])
	after := env.storedResults()
	for key, result := range finished {
		if after[key] != result {
			t.Errorf("%s was solved again:\n%s\n%s", key, result, after[key])
		}
	}
}

// urgentJob takes the place of any Job of the default priority, and runs until it is deleted.
const urgentJob = `
apiVersion: batch/v1
kind: Job
metadata:
  name: urgent
  labels: {kueue.x-k8s.io/queue-name: research, kueue.x-k8s.io/priority-class: urgent}
spec:
  template:
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 0
      securityContext: {runAsNonRoot: true, runAsUser: 1000, seccompProfile: {type: RuntimeDefault}}
      containers:
      - name: sleep
        image: sandbox:dev
        resources: {requests: {cpu: 1}}
        securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}`

func testKueueDeactivation(t *testing.T) {
	const solves = 1
	env := newEnvironment(t)
	env.createQueue(0)
	env.apply(env.manifest("study", instances(easy), seeds(solves), inQueue, "parallelism: 1"))
	var workload string
	eventually(t, "the Job has a Workload", func() bool {
		workload = env.kubectl("get", "workloads", "--output=jsonpath={.items[*].metadata.name}")
		return workload != ""
	})
	env.kubectl("patch", "workload", workload, "--type=merge", "--patch", "spec: {active: false}")
	env.setQuota(1)
	wantText(t, env.blocked("study", "WorkloadInactive").Message, workload, "spec.active")

	env.kubectl("patch", "workload", workload, "--type=merge", "--patch", "spec: {active: true}")
	env.succeed("study", allOptimal(solves))
}

// createQueue makes the LocalQueue research, with a quota of so many cores, and the priority class urgent.
func (env *testEnvironment) createQueue(cores int) {
	env.t.Helper()
	env.apply(fmt.Sprintf(`
apiVersion: kueue.x-k8s.io/v1beta2
kind: ResourceFlavor
metadata: {name: any}
---
apiVersion: kueue.x-k8s.io/v1beta2
kind: WorkloadPriorityClass
metadata: {name: urgent}
value: 1000
---
apiVersion: kueue.x-k8s.io/v1beta2
kind: ClusterQueue
metadata: {name: %[1]s}
spec:
  namespaceSelector: {}
  preemption: {withinClusterQueue: LowerPriority}
  resourceGroups:
  - coveredResources: [cpu, memory]
    flavors: [{name: any, resources: [{name: cpu, nominalQuota: %d}, {name: memory, nominalQuota: 64Gi}]}]
---
apiVersion: kueue.x-k8s.io/v1beta2
kind: LocalQueue
metadata: {name: research}
spec: {clusterQueue: %[1]s}`, env.namespace, cores))
	env.t.Cleanup(func() {
		if env.t.Failed() {
			show(env.t, "--namespace", env.namespace, "get", "workloads", "--output=jsonpath={.items[*].status}")
		}
	})
}

func (env *testEnvironment) setQuota(cores int) {
	env.t.Helper()
	env.kubectl("patch", "clusterqueue", env.namespace, "--type=json", "--patch",
		fmt.Sprintf(`[{"op": "replace", "path": "/spec/resourceGroups/0/flavors/0/resources/0/nominalQuota", "value": %d}]`, cores))
}

// workloadConditions returns a field of one condition of every Workload.
func (env *testEnvironment) workloadConditions(kind, field string) string {
	env.t.Helper()
	return env.kubectl("get", "workloads", fmt.Sprintf(`--output=jsonpath={.items[*].status.conditions[?(@.type==%q)].%s}`, kind, field))
}

func (env *testEnvironment) solvesIn(phase v1.Phase) []v1.NestedSolve {
	env.t.Helper()
	return slices.DeleteFunc(env.solves("study"), func(solve v1.NestedSolve) bool { return solve.Status.Phase != phase })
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

// storedResults returns the text of each result, by key.
func (env *testEnvironment) storedResults() map[string]string {
	env.t.Helper()
	results := map[string]string{}
	for _, key := range env.keys("results") {
		data, err := env.store.Get(env.t.Context(), key, 1<<30)
		must(env.t, err)
		results[key] = string(data)
	}
	return results
}
