//go:build e2e

package e2e_test

// These tests put a fault in the middle of a pod with several solves. It must touch only the solve that
// the pod is at.

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// named gives a name to one of the instances easy and hard.
func named(name, instance string) string {
	return strings.Replace(instance, "{", "{name: "+name+", ", 1)
}

// sandwich applies a Campaign whose one pod has the solves before, middle and after. It returns once middle,
// which is hard, has run for some seconds.
func (env *testEnvironment) sandwich(spec ...string) (middle v1.NestedSolve, pod corev1.Pod) {
	env.t.Helper()
	env.apply(env.manifest("study", append(spec, "solvesPerPod: 3", "parallelism: 1", "limits: {time: 25s, memory: 1Gi}",
		instances(named("before", easy), named("middle", hard), named("after", easy)))...))
	middle = env.solving()
	solves := env.solvesByInstance()
	if before, after := solves["before"].Status, solves["after"].Status; before.Outcome != v1.Optimal || before.Pod != middle.Status.Pod || after.Phase != v1.PhasePending {
		env.t.Fatalf("while %s runs in %s, before is %+v and after is %+v", middle.Spec.Instance.Name, middle.Status.Pod, before, after)
	}
	return middle, env.podOf(middle)
}

// wantUntouched checks that the solves of those instances were solved in their first attempt.
func (env *testEnvironment) wantUntouched(names ...string) {
	env.t.Helper()
	solves := env.solvesByInstance()
	for _, name := range names {
		if s := solves[name].Status; s.Outcome != v1.Optimal || s.Reused || s.Resumed || s.Attempts != (v1.Attempts{}) {
			env.t.Errorf("%s is %+v", name, s)
		}
	}
}

var sandwichEnds = v1.Counts{Total: 3, Optimal: 2, TimeLimit: 1}

func TestSharedPodIsInterrupted(t *testing.T) {
	install(t)
	for _, fault := range interruptions(t) {
		t.Run(fault.name, func(t *testing.T) {
			env := newEnvironment(t)
			middle, pod := env.sandwich()
			finished := env.contents("results")
			fault.interrupt(env, &pod)
			env.succeed("study", sandwichEnds)
			env.wantResumed(middle, env.solvesByInstance()["middle"])
			env.wantUntouched("before", "after")
			env.wantUnchanged(finished)
		})
	}
}

func TestSharedPodIsKilled(t *testing.T) {
	install(t)
	for name, c := range map[string]struct {
		kill   func(testing.TB, corev1.Pod)
		reason string
	}{
		"for memory":  {exhaustMemory, "OOMKilled"},
		"by a signal": {func(t testing.TB, pod corev1.Pod) { signal(t, pod, "SIGKILL") }, "Crashed"},
	} {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t)
			_, pod := env.sandwich()
			c.kill(t, pod)
			counts, middle := env.complete("study").Counts, env.solvesByInstance()["middle"].Status
			if counts != (v1.Counts{Total: 3, Optimal: 2, Failed: 1}) || middle.Reason != c.reason || middle.Value == nil || middle.Pod != pod.Name {
				t.Errorf("the counts are %+v, and middle is %+v", counts, middle)
			}
			env.wantUntouched("before", "after")
		})
	}
}

func TestSharedPodOutlastsOutages(t *testing.T) {
	install(t)
	for name, outage := range map[string]func(*testEnvironment){
		"storage": func(env *testEnvironment) {
			env.minio.Stop()
			env.blocked("StorageUnavailable")
			env.minio.Start(env.t)
		},
		"operator": func(env *testEnvironment) {
			_, operator := leader(env.t)
			signal(env.t, operator, "SIGKILL")
		},
		"upgrade": func(env *testEnvironment) {
			tagImage(env.t, strings.TrimSuffix(onNode(env.t, "nestsolve:dev"), "dev")+"next")
			helm(env.t, "upgrade", "charts/nestsolve", "image.tag=next")
		},
	} {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t)
			env.sandwich()
			outage(env)
			env.succeed("study", sandwichEnds)
			env.wantUntouched("before", "after")
			if middle, pods := env.solvesByInstance()["middle"].Status, env.pods(); middle.Resumed || len(pods) != 1 {
				t.Errorf("%d pods ran, and middle is %+v", len(pods), middle)
			}
		})
	}
}

func TestSharedPodIsEdited(t *testing.T) {
	install(t)
	t.Run("a waiting solve is removed", func(t *testing.T) {
		env := newEnvironment(t)
		env.sandwich()
		env.patch(`{solvesPerPod: 1, ` + instances(named("before", easy), named("middle", hard), named("added", easy)) + `}`)
		env.succeed("study", sandwichEnds)
		env.wantUntouched("before", "added")
		if middle := env.solvesByInstance()["middle"].Status; middle.Resumed {
			t.Errorf("the edit disturbed middle: %+v", middle)
		}
	})
	t.Run("the running solve is removed", func(t *testing.T) {
		env := newEnvironment(t)
		_, pod := env.sandwich()
		env.patch(`{` + instances(named("before", easy), named("after", easy)) + `}`)
		env.kubectl("wait", "pod/"+pod.Name, "--for=delete", timeout)
		env.succeed("study", allOptimal(2))
		env.wantUntouched("before", "after")
	})
	t.Run("the Campaign is deleted and applied again", func(t *testing.T) {
		env := newEnvironment(t)
		env.sandwich()
		finished := env.contents("results")
		env.kubectl("delete", "campaign", "study", timeout)
		eventually(t, "its children have gone", func() bool { return len(env.solves("study"))+len(env.jobs())+len(env.pods()) == 0 })
		env.sandwich()
		env.succeed("study", sandwichEnds)
		if solves := env.solvesByInstance(); !solves["before"].Status.Reused || !solves["middle"].Status.Resumed {
			t.Errorf("before is %+v, and middle is %+v", solves["before"].Status, solves["middle"].Status)
		}
		env.wantUnchanged(finished)
	})
}

func TestSharedPodWithBadInput(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.injectSidecars()
	env.apply(env.manifest("study", "solvesPerPod: 4", instances(named("before", easy), `{uri: absent.tsp, facilities: ["1,2"]}`,
		`{name: mapped, configMapRef: {name: graphs, key: path.txt}, facilities: ["1,2"]}`, named("after", easy))))
	wantText(t, env.blocked("ConfigMapMissing").Message, "graphs")
	env.wantUntouched("before", "after")
	env.kubectl("create", "configmap", "graphs", "--from-literal=path.txt="+tinyGraph)

	counts, absent := env.complete("study").Counts, env.solvesByInstance()["absent"].Status
	if counts != (v1.Counts{Total: 4, Optimal: 3, Failed: 1}) || absent.Reason != "InvalidInput" || absent.Failures != 1 {
		t.Errorf("the counts are %+v, and absent is %+v", counts, absent)
	}
	eventually(t, "the pods that a sidecar keeps running have gone", func() bool { return len(env.jobs())+len(env.pods()) == 0 })
}

// The model of A1 has a variable for each pair of points and period.
func TestSolveAfterOneAtItsMemoryLimit(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.apply(env.manifest("study", "solvesPerPod: 2", "methods: [A1-B]", "limits: {time: 4m, memory: 192Mi}",
		instances(`{name: large, generate: {points: 300}, facilities: ["4,5,6"]}`, `{name: small, generate: {points: 8}, facilities: ["1,2"]}`)))
	env.succeed("study", v1.Counts{Total: 2, Optimal: 1, MemoryLimit: 1})
	solves := env.solvesByInstance()
	if large, small := env.result(solves["large"]), env.result(solves["small"]); small.PeakMemoryBytes >= large.PeakMemoryBytes {
		t.Errorf("the peaks are %d and then %d bytes", large.PeakMemoryBytes, small.PeakMemoryBytes)
	}
}

// The hard solve never ends, and half of the easy ones are behind it.
func TestShortSolvesDoNotWaitBehindALongOne(t *testing.T) {
	install(t, twoAtOnce)
	env := newEnvironment(t)
	list := []string{named("long", hard)}
	for k := range 9 {
		list = append(list, named(fmt.Sprint("short", k), easy))
	}
	env.apply(env.manifest("study", "solvesPerPod: auto", "parallelism: 2", instances(list...)))
	eventually(t, "the short solves have ended", func() bool {
		return env.campaign("study").Status.Counts == v1.Counts{Total: 10, Optimal: 9, Running: 1}
	})
	long := env.solving()
	if pods := env.pods(); long.Status.Restarts > 0 || !slices.ContainsFunc(pods, func(pod corev1.Pod) bool {
		return pod.Name == long.Status.Pod && strings.Contains(pod.Annotations["nestsolve.dev/solves"], "short")
	}) {
		t.Errorf("long was disturbed, or had no solve behind it: %+v", long.Status)
	}
	env.wantUntouched("short0", "short3", "short8")
}
