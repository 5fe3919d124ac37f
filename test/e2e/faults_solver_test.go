//go:build e2e

package e2e_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/store"
)

// An easy instance is solved at once. A hard one has a plan at once and no proof for hours.
const (
	easy = `{generate: {points: 40}, facilities: ["2,3,4"]}`
	hard = `{generate: {points: 4000}, facilities: ["40,55,70,85,100,115"]}`

	// hardLimits leave time to do something to a running solve.
	hardLimits = "limits: {time: 40s, memory: 4Gi}"
)

func instances(list ...string) string { return "instances: [" + strings.Join(list, ", ") + "]" }

func seeds(n int) string {
	list := make([]string, n)
	for k := range list {
		list[k] = fmt.Sprint(k + 1)
	}
	return "seeds: [" + strings.Join(list, ", ") + "]"
}

type interruption struct {
	name      string
	interrupt func(*testEnvironment, *corev1.Pod)
}

// interruptions returns the ways in which a cluster or a user stops a running pod.
func interruptions(t *testing.T) []interruption {
	run(t, "kubectl", "create", "priorityclass", "urgent", "--value=1000")
	t.Cleanup(func() { run(t, "kubectl", "delete", "priorityclass", "urgent") })
	return []interruption{
		{"evicted", func(env *testEnvironment, pod *corev1.Pod) {
			must(env.t, kube.SubResource("eviction").Create(env.t.Context(), pod, &policyv1.Eviction{}))
		}},
		{"preempted", preempt},
		{"deleted", func(env *testEnvironment, pod *corev1.Pod) { env.kubectl("delete", "pod", pod.Name) }},
		{"suspended", func(env *testEnvironment, pod *corev1.Pod) {
			stored := len(env.keys("results"))
			env.patch(`{"suspend": true}`)
			env.kubectl("wait", "campaign/study", "--for=condition=Suspended", timeout)
			env.kubectl("wait", "pod/"+pod.Name, "--for=delete", timeout)
			if pods, results := env.pods(), env.keys("results"); len(pods) > 0 || len(results) > stored {
				env.t.Errorf("suspended, the solve has %d pods and the results %q", len(pods), results)
			}
			env.patch(`{"suspend": false}`)
		}},
	}
}

func TestInterruptedSolveResumes(t *testing.T) {
	install(t)
	for _, fault := range interruptions(t) {
		t.Run(fault.name, func(t *testing.T) {
			env := newEnvironment(t)
			env.apply(env.manifest("study", instances(hard), hardLimits))
			before := env.solving()
			t.Logf("interrupting after %.0f s of solving", before.Status.Seconds)
			first := env.podOf(before)
			fault.interrupt(env, &first)
			env.succeed("study", v1.Counts{Total: 1, TimeLimit: 1})
			env.wantResumed(before, env.solves("study")[0])
		})
	}
}

// preempt has the scheduler make room for an urgent pod that asks for the whole node.
func preempt(env *testEnvironment, victim *corev1.Pod) {
	var node corev1.Node
	must(env.t, kube.Get(env.t.Context(), client.ObjectKey{Name: victim.Spec.NodeName}, &node))
	env.apply(fmt.Sprintf(`
apiVersion: v1
kind: Pod
metadata: {name: urgent}
spec:
  priorityClassName: urgent
  terminationGracePeriodSeconds: 0
  securityContext: {runAsNonRoot: true, runAsUser: 1000, seccompProfile: {type: RuntimeDefault}}
  containers:
  - name: sleep
    image: sandbox:dev
    resources: {requests: {cpu: %q}}
    securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
`, node.Status.Allocatable.Cpu()))
	env.kubectl("wait", "pod/urgent", "--for=condition=Ready", timeout)
	wantText(env.t, env.kubectl("get", "events", "--field-selector=reason=Preempted"), victim.Name)
	env.kubectl("delete", "pod/urgent")
}

func (env *testEnvironment) wantResumed(before, after v1.NestedSolve) {
	env.t.Helper()
	result := env.result(after)
	if !result.Resumed || !after.Status.Resumed || result.Attempts != 2 || after.Status.Failures != 0 {
		env.t.Errorf("the result has resumed %t after %d attempts, and the status is %+v", result.Resumed, result.Attempts, after.Status)
	}
	if *result.Value > *before.Status.Value || *result.Bound < *before.Status.Bound {
		env.t.Errorf("value and bound went from %v, %v to %v, %v", *before.Status.Value, *before.Status.Bound, *result.Value, *result.Bound)
	}
	// The attempts together used the time limit, and the last pod alone ran for less.
	last := env.podOf(after).Status.ContainerStatuses[0].State.Terminated
	lived := last.FinishedAt.Sub(last.StartedAt.Time).Seconds()
	if result.Seconds < result.Limits.Seconds-1 || result.Seconds <= lived {
		env.t.Errorf("the result counts %v s of %v, and its last pod lived %v s", result.Seconds, result.Limits.Seconds, lived)
	}
	if left := env.keys("checkpoints"); len(left) > 0 {
		env.t.Errorf("checkpoints are left: %q", left)
	}
}

func TestSolverStopsNearItsMemoryLimit(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	// The model of A1 has a variable for each pair of points and period.
	env.apply(env.manifest("study", instances(`{generate: {points: 300}, facilities: ["4,5,6"]}`),
		"methods: [A1-B, A1-PH]", "limits: {time: 4m, memory: 192Mi}"))
	env.succeed("study", v1.Counts{Total: 2, MemoryLimit: 2})
	for _, solve := range env.solves("study") {
		result := env.result(solve)
		if result.Status != store.MemoryLimit || result.Value == nil || result.Bound == nil || len(result.Periods[2].Open) != 6 {
			t.Errorf("%s stored %s with the periods %+v, want MemoryLimit with a plan and a bound", solve.Name, result.Status, result.Periods)
		}
	}
	env.nestsolve("verify", env.location())
}

func TestOOMKilledIsReportedAndNotRetried(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.apply(env.manifest("study", instances(hard), "retries: 2", "limits: {time: 10m, memory: 1Gi}"))
	before := env.solving()
	exhaustMemory(t, env.podOf(before))

	status := env.complete("study")
	after := env.solves("study")[0].Status
	if status.Counts != (v1.Counts{Total: 1, Failed: 1}) || after.Outcome != v1.OOMKilled {
		t.Fatalf("the counts are %+v and the solve is %+v, want one OOMKilled", status.Counts, after)
	}
	if after.Value == nil || after.Bound == nil || *after.Value > *before.Status.Value || *after.Bound < *before.Status.Bound {
		t.Errorf("the last value and bound are lost: %+v", after)
	}
	if pods := env.pods(); len(pods) != 1 || pods[0].Status.ContainerStatuses[0].State.Terminated.Reason != "OOMKilled" {
		t.Errorf("want one pod, which the kubelet calls OOMKilled:\n%s", env.kubectl("get", "pods"))
	}
	wantText(t, env.reportFile("study", "results.csv"), "OOMKilled")
}

// exhaustMemory makes the kernel kill a pod's solver. The solver would stop before its
// limit, so a file in memory is charged to its container, where the solver does not measure it.
func exhaustMemory(t testing.TB, pod corev1.Pod) {
	t.Helper()
	cgroup := filepath.Join("/sys/fs/cgroup/memory/kubepods", "pod"+string(pod.UID), containerID(pod))
	processes, err := os.ReadFile(filepath.Join(cgroup, "cgroup.procs"))
	must(t, err)
	for pid := range strings.FieldsSeq(string(processes)) {
		must(t, os.WriteFile("/proc/"+pid+"/oom_score_adj", []byte("1000"), 0))
	}
	const ballast = "/run/ballast"
	size := pod.Spec.Containers[0].Resources.Limits.Memory().Value()
	// The writer is killed as well.
	_, _ = try(t, "", "sh", "-c", fmt.Sprintf("echo $$ >%s/cgroup.procs && exec head -c %d /dev/zero >%s", cgroup, size, ballast))
	must(t, os.Remove(ballast))
}

func containerID(pod corev1.Pod) string {
	return strings.TrimPrefix(pod.Status.ContainerStatuses[0].ContainerID, "containerd://")
}

func TestBadInputFailsOnceAndSaysWhy(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	causes := map[string]string{"truncated": "truncated.txt", "absent": "absent.tsp", "crowded": "50"}
	must(t, env.store.Put(t.Context(), "instances/truncated.txt", []byte("5 4 2\n1 2 10\n2 3\n")))
	must(t, env.store.Put(t.Context(), "instances/tiny.txt", []byte(tinyGraph)))
	env.apply(env.manifest("study", "retries: 2", instances(easy,
		`{uri: truncated.txt, facilities: ["1,2"]}`,
		`{uri: absent.tsp, facilities: ["1,2"]}`,
		`{name: crowded, uri: tiny.txt, facilities: ["2,50"]}`)))

	status := env.complete("study")
	if status.Counts != (v1.Counts{Total: 4, Optimal: 1, Failed: 3}) || !meta.IsStatusConditionTrue(status.Conditions, v1.ConditionFailed) {
		t.Fatalf("the status is %+v, want three failures beside one optimum", status)
	}
	if pods := env.pods(); len(pods) != 4 {
		t.Errorf("%d pods ran for 4 solves", len(pods))
	}
	for _, solve := range env.solves("study") {
		if cause, bad := causes[solve.Spec.Instance.Name]; bad {
			wantText(t, solve.Status.Message, cause)
			wantText(t, env.kubectl("describe", "nestedsolve", solve.Name), "InvalidInput", solve.Status.Message)
		}
	}
	wantText(t, env.kubectl("describe", "campaign", "study"), "InvalidInput")

	_, err := try(t, env.manifest("misspelt", instances(easy), "paralelism: 2"), "kubectl", "apply", "--namespace", env.namespace, "--filename=-")
	wantText(t, fmt.Sprint(err), `unknown field "spec.paralelism"`)
}

// tinyGraph is a path of five points, in the pmed format.
const tinyGraph = "5 4 2\n1 2 10\n2 3 20\n3 4 30\n4 5 40\n"
