//go:build e2e

package e2e_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	coordinationv1 "k8s.io/api/coordination/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// keepJobs leaves every pod in place to be counted.
const keepJobs = "ttlSecondsAfterFinished: 3600"

func TestKilledLeaderLosesAndRepeatsNothing(t *testing.T) {
	const total = 12
	install(t, twoAtOnce, "replicas=2")
	env := newEnvironment(t)
	env.apply(env.manifest("study", instances(easy), seeds(total), "parallelism: 2", keepJobs))
	for _, pods := range []int{1, 7} {
		eventually(t, "more pods have been made", func() bool { return len(env.pods()) >= pods })
		holder, pod := leader(t)
		run(t, "ctr", "--namespace=k8s.io", "tasks", "kill", "--signal=SIGKILL", containerID(pod))
		eventually(t, "another process leads", func() bool {
			next, _ := leader(t)
			return next != holder
		})
	}
	env.succeed("study", allOptimal(total))
	env.wantEachSolvedOnce(total)
}

// leader returns the identity of the process that holds the operator's lease, and its pod.
func leader(t testing.TB) (holder string, pod corev1.Pod) {
	t.Helper()
	var lease coordinationv1.Lease
	must(t, kube.Get(t.Context(), client.ObjectKey{Namespace: system, Name: "nestsolve-operator"}, &lease))
	name, _, _ := strings.Cut(*lease.Spec.HolderIdentity, "_")
	must(t, kube.Get(t.Context(), client.ObjectKey{Namespace: system, Name: name}, &pod))
	return *lease.Spec.HolderIdentity, pod
}

func (env *testEnvironment) wantEachSolvedOnce(total int) {
	env.t.Helper()
	if pods, results := env.pods(), env.keys("results"); len(pods) != total || len(results) != total {
		env.t.Errorf("%d pods stored %d results, want %d", len(pods), len(results), total)
	}
	for _, solve := range env.solves("study") {
		if status := solve.Status; status.Reused || status.Resumed || status.Restarts > 0 || status.Failures > 0 {
			env.t.Errorf("%s ran more than once: %+v", solve.Name, status)
		}
	}
}

func TestUpgradeDuringACampaign(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.apply(env.manifest("study", instances(hard), seeds(2), hardLimits, "parallelism: 1", keepJobs))
	env.solving()

	tagImage(t, strings.TrimSuffix(onNode(t, "nestsolve:dev"), "dev")+"next")
	helm(t, "upgrade", nextChart(t), "image.tag=next")
	wantText(t, env.kubectl("get", "crd", "campaigns.nestsolve.dev", "--output=jsonpath={.spec.names.shortNames}"), "next")
	// Whenever it starts, this solve is started by the new operator.
	env.patch(`{"seeds": [1, 2, 3]}`)

	env.succeed("study", v1.Counts{Total: 3, TimeLimit: 3})
	env.wantEachSolvedOnce(3)
	pods := env.pods()
	if first, last := pods[0].Spec.Containers[0].Image, pods[2].Spec.Containers[0].Image; first != "nestsolve:dev" || last != "nestsolve:next" {
		t.Errorf("the first pod ran %s and the last %s", first, last)
	}

	uninstall(t)
	wantText(t, env.kubectl("get", "campaign", "study"), "Complete")
}

// nextChart returns a copy of the chart in which a CRD has changed.
func nextChart(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(t), "charts", "nestsolve"))))
	crd := filepath.Join(dir, "files", "crds", "nestsolve.dev_campaigns.yaml")
	text, err := os.ReadFile(crd)
	must(t, err)
	const plural = "    plural: campaigns\n"
	must(t, os.WriteFile(crd, bytes.Replace(text, []byte(plural), []byte(plural+"    shortNames: [next]\n"), 1), 0o600))
	return dir
}
