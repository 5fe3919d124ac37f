//go:build e2e

package e2e_test

// This file does what the administrator of a queue, and its other users, do.

import "fmt"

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
