//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// manyPods is the number of pods that a blocked Campaign could start at once.
const manyPods = 12

// aloneAndShared runs a test with one solve in each pod, and with three.
func aloneAndShared(t *testing.T, name string, test func(env *testEnvironment, solvesPerPod int)) {
	for _, size := range []int{1, 3} {
		t.Run(fmt.Sprintf("%s/solvesPerPod=%d", name, size), func(t *testing.T) { test(newEnvironment(t), size) })
	}
}

func TestImageCannotBePulled(t *testing.T) {
	emptyRegistry := httptest.NewServer(http.NotFoundHandler())
	defer emptyRegistry.Close()
	repository := strings.TrimPrefix(emptyRegistry.URL, "http://") + "/nestsolve"
	// The image is on the node for as long as the operator takes to start.
	tagImage(t, repository+":dev")
	install(t, twoAtOnce, "image.repository="+repository)
	aloneAndShared(t, "image missing", func(env *testEnvironment, size int) {
		images(env.t, "remove", repository+":dev")
		env.blockAndFix(size, "ImagePullFailed", repository, func() { tagImage(env.t, repository+":dev") })
	})
}

func TestBlockedCampaignContinuesOnceFixed(t *testing.T) {
	install(t, twoAtOnce)
	aloneAndShared(t, "secret missing", func(env *testEnvironment, size int) {
		env.blockAndFix(size, "SecretMissing", "later", func() { env.createSecret("later") }, env.storage("later"))
	})
	aloneAndShared(t, "quota used up", func(env *testEnvironment, size int) {
		env.kubectl("create", "quota", "allowance", "--hard=requests.cpu=100m")
		env.blockAndFix(size, "QuotaExceeded", "allowance", func() { env.kubectl("delete", "quota", "allowance") })
	})
	aloneAndShared(t, "unschedulable", func(env *testEnvironment, size int) {
		env.blockAndFix(size, "Unschedulable", "selector", func() { env.kubectl("label", "nodes", "--all", "--overwrite", "pool="+env.namespace) },
			"pod: {nodeSelector: {pool: "+env.namespace+"}}")
	})
	aloneAndShared(t, "storage down", func(env *testEnvironment, size int) {
		env.minio.Stop()
		env.blockAndFix(size, "StorageUnavailable", env.minio.Address, func() { env.minio.Start(env.t) })
	})
}

// blockAndFix applies a Campaign that cannot run, checks its status, and fixes the cause.
func (env *testEnvironment) blockAndFix(size int, reason, cause string, fix func(), spec ...string) {
	env.t.Helper()
	env.apply(env.manifest("study", append(spec, instances(easy), seeds(size*manyPods), fmt.Sprint("solvesPerPod: ", size), "parallelism: 500")...))
	wantText(env.t, env.blocked(reason).Message, cause)
	eventually(env.t, "an event names the cause", func() bool {
		return strings.Contains(env.kubectl("get", "events",
			"--field-selector=involvedObject.kind=Campaign,type=Warning,reason="+reason), cause)
	})
	wantText(env.t, env.kubectl("get", "campaign", "study"), "Blocked", reason)
	most := 10
	if size > 1 {
		most = 11 * size // The solves of one more pod are created ahead.
	}
	if jobs, solves := env.jobs(), env.solves("study"); len(jobs) > 10 || len(solves) > most {
		env.t.Errorf("%d Jobs of %d solves are stuck, want at most ten", len(jobs), len(solves))
	}
	for _, solve := range env.solves("study") {
		if solve.Status.Value != nil || solve.Status.Outcome != "" {
			env.t.Errorf("%s was solved or given up while blocked: %+v", solve.Name, solve.Status)
		}
	}

	fix()
	env.succeed("study", allOptimal(int32(size*manyPods)))
	if meta.IsStatusConditionTrue(env.campaign("study").Status.Conditions, v1.ConditionBlocked) {
		env.t.Error("the Campaign is complete and still blocked")
	}
}

// blocked waits until study is blocked for a reason.
func (env *testEnvironment) blocked(reason string) (condition *metav1.Condition) {
	env.t.Helper()
	eventually(env.t, "study is blocked by "+reason, func() bool {
		condition = meta.FindStatusCondition(env.campaign("study").Status.Conditions, v1.ConditionBlocked)
		return condition != nil && condition.Status == metav1.ConditionTrue && condition.Reason == reason
	})
	return condition
}
