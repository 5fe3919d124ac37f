//go:build e2e

package e2e_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
)

// testOutsideSolvers needs an operator that allows the image busybox.
func testOutsideSolvers(env *testEnvironment) {
	t := env.t
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), manifestFile("outside")))
	must(t, err)
	env.createSecret("own")
	manifest := string(text) + "  " + env.storage("own") + "\n"

	env.apply(strings.Replace(manifest, "busybox:dev", "minio:dev", 1))
	env.kubectl("wait", "campaign/study", "--for=condition=Blocked", timeout)
	blocked := meta.FindStatusCondition(env.campaign("study").Status.Conditions, v1.ConditionBlocked)
	wantText(t, blocked.Reason+": "+blocked.Message, "SolverNotAllowed: the outside solver curious has the image minio:dev")
	if pods := env.pods(); len(pods) > 0 {
		t.Errorf("a blocked Campaign has %d pods", len(pods))
	}

	// The licence shows that the solver's search finds a Secret that it is given.
	const licence = "licensed-to-the-lab"
	env.kubectl("create", "secret", "generic", "keys-and-licence", "--from-literal=license="+licence, "--from-literal=AWS_SECRET_ACCESS_KEY="+env.minio.SecretKey)
	env.apply(manifest)
	env.succeed("study", v1.Counts{Total: 4, Optimal: 1, Feasible: 1, MemoryLimit: 1, TimeLimit: 1})
	results := map[string]*store.Result{}
	for _, solve := range env.solves("study") {
		result := env.result(solve)
		if results[result.Method] = result; result.Value == nil {
			t.Fatalf("%s has lost its plan", result.Method)
		}
		if result.Method == "curious" {
			wantText(t, solve.Status.Display.Gap, "(claimed)")
			wantText(t, env.kubectl("logs", solve.Status.Pod, "--container=solver"), "wrote to /tmp")
		}
	}

	log, err := env.store.Get(t.Context(), results["curious"].Log, math.MaxInt32)
	must(t, err)
	wantText(t, string(log), "user 65534\n", licence, "GREETING=hello from /nestsolve/shared/problem", `"facilities":[1,2]`, "wrote to /tmp", "Read-only file system")
	for _, secret := range []string{env.minio.SecretKey, env.minio.Endpoint, "AWS_", "serviceaccount"} {
		if strings.Contains(string(log), secret) {
			t.Errorf("the solver has read %q:\n%s", secret, log)
		}
	}
	if hungry := results["hungry"]; hungry.Status != store.MemoryLimit {
		t.Errorf("hungry is %s", hungry.Status)
	}
	// Its two processes share one core.
	if r := results["stubborn"]; r.Status != store.TimeLimit || r.Seconds < 8 || r.CPUSeconds == 0 || r.CPUSeconds > 1.1*r.Seconds || r.PeakMemoryBytes > 16<<20 {
		t.Errorf("stubborn is %s after %v s, with %v s of processor time and %d bytes", r.Status, r.Seconds, r.CPUSeconds, r.PeakMemoryBytes)
	}
	wantText(t, env.reportFile("study", "report.html"), "cover", "curious", "Feasible")
	env.nestsolve("verify", env.location())
}
