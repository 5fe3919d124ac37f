//go:build e2e

package e2e_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/report"
)

// TestUpgradeFromEachRelease installs a release's own chart and image, and upgrades to this
// checkout under three Campaigns: a complete, a suspended and a running one.
func TestUpgradeFromEachRelease(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		images(t, "import", release.Image(t))
		// Another test may have left today's CRDs.
		run(t, "kubectl", "delete", "crd", "campaigns.nestsolve.dev", "nestedsolves.nestsolve.dev", "--ignore-not-found", timeout)
		installChart(t, filepath.Join(release.Root, "charts", "nestsolve"), "image.tag="+release.Name)

		complete, suspended, running := beginComplete(newEnvironment(t)), beginSuspended(newEnvironment(t)), beginRunning(newEnvironment(t), release)
		helm(t, "upgrade", "charts/nestsolve")
		eventually(t, "today's operator is the only one", func() bool {
			return run(t, "kubectl", "--namespace", system, "get", "pods", "--output=jsonpath={.items[*].spec.containers[0].image}") == "nestsolve:dev"
		})
		t.Run("running", running)
		t.Run("suspended", suspended)
		t.Run("complete", complete)
	})
}

// beginRunning takes a Campaign to where one solve has finished, one has failed, one runs and one
// waits. It returns the check to make after the upgrade.
func beginRunning(env *testEnvironment, release testenv.Release) func(*testing.T) {
	env.apply(env.manifest("study", hardLimits, "parallelism: 1", keepJobs, instances(
		`{name: finished, generate: {points: 40}, facilities: ["2,3"]}`,
		`{name: failed, uri: absent.tsp, facilities: ["2,3"]}`,
		named("running", hard),
		`{name: waiting, generate: {points: 50}, facilities: ["2,3"]}`)))
	oldPod := env.podOf(env.solving())
	// However long the upgrade takes, this pod outlasts it.
	signal(env.t, oldPod, "SIGSTOP")
	before, stored := env.solvesByInstance(), env.contents("results", "failures")

	return func(t *testing.T) {
		env := env.in(t)
		signal(t, oldPod, "SIGCONT")
		counts := v1.Counts{Total: 4, Optimal: 2, TimeLimit: 1, Failed: 1}
		if status := env.complete("study"); status.Counts != counts {
			t.Fatalf("the Campaign ended with %+v, want the counts %+v", status, counts)
		}
		after := env.solvesByInstance()
		for _, name := range []string{"finished", "failed"} {
			if diff := cmp.Diff(before[name].Status.Summary, after[name].Status.Summary); diff != "" || before[name].Status.Outcome == "" {
				t.Errorf("the %s solve had the outcome %q (-before +after):\n%s", name, before[name].Status.Outcome, diff)
			}
		}
		for name, want := range map[string]string{"finished": release.Name, "running": release.Name, "waiting": version.String()} {
			if result := env.result(after[name]); result.Versions["nestsolve"] != want || result.Resumed {
				t.Errorf("the %s solve was solved by %v, resumed %t; want one attempt by %s", name, result.Versions, result.Resumed, want)
			}
		}
		if pods, checkpoints := env.pods(), env.keys("checkpoints"); len(pods) != 4 || len(checkpoints) > 0 {
			t.Errorf("%d pods ran for 4 solves, and left the checkpoints %q", len(pods), checkpoints)
		}
		newPod := env.podOf(after["waiting"])
		for label := range oldPod.Labels {
			if _, found := newPod.Labels[label]; !found {
				t.Errorf("solver pods no longer have the label %s", label)
			}
		}
		env.wantUnchanged(stored)
		wantSummary(t, env.reportFile("study", "summary.json"), counts)
		wantText(t, env.reportFile("study", "results.csv"), after["finished"].Status.Key, after["running"].Status.Key, after["waiting"].Status.Key)

		// Both releases have recorded the failure. A report on the whole store counts it once.
		out := t.TempDir()
		env.nestsolve("report", env.location(), "--out", out)
		wantSummary(t, run(t, "cat", filepath.Join(out, "summary.json")), counts)
		wantText(t, env.nestsolve("verify", env.location()), "match their instances: 3")
	}
}

// beginSuspended leaves a Campaign's one solve with a checkpoint and no pod.
func beginSuspended(env *testEnvironment) func(*testing.T) {
	env.apply(env.manifest("study", instances(hard), hardLimits))
	pod := env.podOf(env.solving())
	env.patch(`{"suspend": true}`)
	env.kubectl("wait", "pod/"+pod.Name, "--for=delete", timeout)
	checkpoints := env.keys("checkpoints")

	return func(t *testing.T) {
		env := env.in(t)
		if pods := env.pods(); len(pods) > 0 || len(checkpoints) != 1 {
			t.Fatalf("suspended, the solve has %d pods and the checkpoints %q", len(pods), checkpoints)
		}
		wantText(t, env.nestsolve("verify", env.location()+"/"+checkpoints[0]), "OK")
		env.patch(`{"suspend": false}`)
		env.succeed("study", v1.Counts{Total: 1, TimeLimit: 1})
	}
}

// beginComplete runs a Campaign to its end.
func beginComplete(env *testEnvironment) func(*testing.T) {
	env.apply(env.manifest("study", instances(easy)))
	env.succeed("study", allOptimal(1))
	before, results, reports := env.solves("study")[0], env.contents("results"), env.contents("campaigns")

	return func(t *testing.T) {
		env := env.in(t)
		env.succeed("study", allOptimal(1))
		env.wantUnchanged(reports)
		if after := env.solves("study")[0]; after.UID != before.UID || !cmp.Equal(after.Status.Summary, before.Status.Summary) {
			t.Errorf("the solve was %+v, and is %+v", before, after)
		}

		// This is how a result of the earlier release is solved again.
		env.kubectl("delete", "solve", before.Name, timeout)
		eventually(t, "the report has today's result", func() bool {
			solves := env.solves("study")
			return len(solves) == 1 && solves[0].Status.Key != "" && strings.Contains(env.reportFile("study", "results.csv"), solves[0].Status.Key)
		})
		env.succeed("study", allOptimal(1))
		if result := env.result(env.solves("study")[0]); result.Versions["nestsolve"] != version.String() || *result.Value != *before.Status.Value {
			t.Errorf("%v gave the value %v, where it was %v", result.Versions, *result.Value, *before.Status.Value)
		}
		env.wantUnchanged(results)
	}
}

func signal(t testing.TB, pod corev1.Pod, name string) {
	t.Helper()
	run(t, "ctr", "--namespace=k8s.io", "tasks", "kill", "--signal="+name, containerID(pod))
}

func (env *testEnvironment) solvesByInstance() map[string]v1.NestedSolve {
	env.t.Helper()
	solves := map[string]v1.NestedSolve{}
	for _, solve := range env.solves("study") {
		solves[solve.Spec.Instance.Name] = solve
	}
	return solves
}

// contents returns the objects in some folders of the store, by their keys.
func (env *testEnvironment) contents(folders ...string) map[string][]byte {
	env.t.Helper()
	objects := map[string][]byte{}
	for _, folder := range folders {
		for _, key := range env.keys(folder) {
			data, err := env.store.Get(env.t.Context(), key, math.MaxInt32)
			must(env.t, err)
			objects[key] = data
		}
	}
	if len(objects) < len(folders) {
		env.t.Fatalf("%q hold only %d objects", folders, len(objects))
	}
	return objects
}

func (env *testEnvironment) wantUnchanged(objects map[string][]byte) {
	env.t.Helper()
	for key, before := range objects {
		if after, err := env.store.Get(env.t.Context(), key, math.MaxInt32); !slices.Equal(before, after) {
			env.t.Errorf("%s has changed (%v)", key, err)
		}
	}
}

func wantSummary(t *testing.T, text string, counts v1.Counts) {
	t.Helper()
	var summary report.Summary
	must(t, json.Unmarshal([]byte(text), &summary))
	if summary.Counts != counts || len(summary.Warnings)+len(summary.Disagreements) > 0 {
		t.Errorf("want the counts %+v and no warning or alarm in\n%s", counts, text)
	}
}
