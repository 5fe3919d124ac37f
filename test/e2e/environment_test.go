//go:build e2e

package e2e_test

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
)

// prefix is the folder of the bucket in which every test works.
const prefix = "or-lab"

// testEnvironment is one user's namespace, with a MinIO server whose keys are in the Secret s3.
type testEnvironment struct {
	t         testing.TB
	namespace string
	minio     *testenv.MinIOServer
	store     *store.Store
}

func newEnvironment(t testing.TB) *testEnvironment {
	t.Helper()
	env := &testEnvironment{t: t, namespace: "test-" + strings.ToLower(rand.Text()[:6]), minio: testenv.MinIOAt(t, nodeIP)}
	var err error
	env.store, err = store.OpenS3(env.location(), store.S3{
		Endpoint: env.minio.Endpoint, AccessKey: env.minio.AccessKey, SecretKey: env.minio.SecretKey,
	})
	must(t, err)
	restrictedNamespace(t, env.namespace)
	t.Cleanup(env.close)
	env.createSecret("s3")
	return env
}

func (env *testEnvironment) close() {
	if _, isBenchmark := env.t.(*testing.B); isBenchmark {
		return // It has a cluster of its own, and deleting thousands of solves takes minutes.
	}
	if env.t.Failed() {
		show(env.t, "--namespace", env.namespace, "get", "campaigns,solves,jobs,pods,events", "--output=wide")
		show(env.t, "--namespace", env.namespace, "get", "campaigns", "--output=jsonpath={.items[*].status}")
		show(env.t, "--namespace", env.namespace, "logs", "--selector", v1.RoleLabel, "--prefix", "--tail=5", "--ignore-errors")
	}
	// The next test needs the cores.
	env.kubectl("delete", "campaigns,solves,jobs,pods", "--all", timeout)
	env.kubectl("delete", "namespace", env.namespace, "--wait=false")
}

// in returns a copy of the environment for a subtest.
func (env *testEnvironment) in(t testing.TB) *testEnvironment {
	shared := *env
	shared.t = t
	return &shared
}

func (env *testEnvironment) location() string { return "s3://" + env.minio.Bucket + "/" + prefix }

func (env *testEnvironment) createSecret(name string) {
	env.t.Helper()
	env.kubectl("create", "secret", "generic", name,
		"--from-literal=AWS_ACCESS_KEY_ID="+env.minio.AccessKey, "--from-literal=AWS_SECRET_ACCESS_KEY="+env.minio.SecretKey)
}

func (env *testEnvironment) kubectl(args ...string) string {
	env.t.Helper()
	return run(env.t, "kubectl", append([]string{"--namespace", env.namespace}, args...)...)
}

// nestsolve runs the program on this machine, with the keys of the test's MinIO.
func (env *testEnvironment) nestsolve(args ...string) string {
	env.t.Helper()
	env.t.Setenv("AWS_ENDPOINT_URL", env.minio.Endpoint)
	env.t.Setenv("AWS_ACCESS_KEY_ID", env.minio.AccessKey)
	env.t.Setenv("AWS_SECRET_ACCESS_KEY", env.minio.SecretKey)
	return run(env.t, filepath.Join(testenv.Root(env.t), "bin", "nestsolve"), args...)
}

func (env *testEnvironment) apply(manifest string) {
	env.t.Helper()
	_, err := try(env.t, manifest, "kubectl", "apply", "--namespace", env.namespace, "--filename=-")
	must(env.t, err)
}

// manifest returns a Campaign with those lines in its spec. Unless they say otherwise it
// uses the test's storage, and allows no retry, so that a retry cannot hide a fault.
func (env *testEnvironment) manifest(name string, spec ...string) string {
	for _, line := range []string{env.storage("s3"), "retries: 0", "limits: {memory: 512Mi}"} {
		field, _, _ := strings.Cut(line, " ")
		if !slices.ContainsFunc(spec, func(given string) bool { return strings.HasPrefix(given, field) }) {
			spec = append(spec, line)
		}
	}
	return fmt.Sprintf("apiVersion: nestsolve.dev/v1\nkind: Campaign\nmetadata: {name: %s}\nspec:\n  %s\n",
		name, strings.Join(spec, "\n  "))
}

func (env *testEnvironment) storage(secret string) string {
	return fmt.Sprintf("storage: {endpoint: %q, bucket: %s, prefix: %s, secretRef: {name: %s}}",
		env.minio.Endpoint, env.minio.Bucket, prefix, secret)
}

// patch changes the Campaign named study.
func (env *testEnvironment) patch(spec string) {
	env.t.Helper()
	env.kubectl("patch", "campaign", "study", "--type=merge", "--patch", "spec: "+spec)
}

// upload puts benchmark files where relative uris find them.
func (env *testEnvironment) upload(paths ...string) {
	env.t.Helper()
	for _, path := range paths {
		data, err := os.ReadFile(filepath.Join(testenv.Instances(env.t), path))
		must(env.t, err)
		must(env.t, env.store.Put(env.t.Context(), "instances/"+path, data))
	}
}

func (env *testEnvironment) campaign(name string) *v1.Campaign {
	env.t.Helper()
	campaign := new(v1.Campaign)
	must(env.t, kube.Get(env.t.Context(), client.ObjectKey{Namespace: env.namespace, Name: name}, campaign))
	return campaign
}

// complete waits for the end of a Campaign.
func (env *testEnvironment) complete(name string) v1.CampaignStatus {
	env.t.Helper()
	env.kubectl("wait", "campaign/"+name, "--for=condition=Complete", timeout)
	return env.campaign(name).Status
}

// succeed waits for the end of a Campaign, and checks its counts and that it was reported.
func (env *testEnvironment) succeed(name string, want v1.Counts) {
	env.t.Helper()
	status := env.complete(name)
	if status.Counts != want || status.Alarm != "" || !meta.IsStatusConditionTrue(status.Conditions, v1.ConditionReported) {
		env.t.Fatalf("%s ended with %+v\nwant the counts %+v, a report and no alarm", name, status, want)
	}
}

func allOptimal(n int32) v1.Counts { return v1.Counts{Total: n, Optimal: n} }

// solves returns the NestedSolves of the Campaign with that name.
func (env *testEnvironment) solves(name string) []v1.NestedSolve {
	env.t.Helper()
	var list v1.NestedSolveList
	must(env.t, kube.List(env.t.Context(), &list, client.InNamespace(env.namespace)))
	return slices.DeleteFunc(list.Items, func(solve v1.NestedSolve) bool { return solve.OwnerReferences[0].Name != name })
}

// solving waits for a running solve of study that has a plan and has run for some seconds.
func (env *testEnvironment) solving() (found v1.NestedSolve) {
	env.t.Helper()
	eventually(env.t, "a solve runs and has a plan", func() bool {
		return slices.ContainsFunc(env.solves("study"), func(solve v1.NestedSolve) bool {
			found = solve
			return solve.Status.Phase == v1.PhaseRunning && solve.Status.Value != nil && solve.Status.Seconds >= 4
		})
	})
	return found
}

// pods returns the solver pods, oldest first.
func (env *testEnvironment) pods() []corev1.Pod {
	env.t.Helper()
	var list corev1.PodList
	must(env.t, kube.List(env.t.Context(), &list, client.InNamespace(env.namespace), client.MatchingLabels{v1.RoleLabel: "solver"}))
	slices.SortFunc(list.Items, func(a, b corev1.Pod) int { return a.CreationTimestamp.Compare(b.CreationTimestamp.Time) })
	return list.Items
}

// podOf returns the newest pod of a solve.
func (env *testEnvironment) podOf(solve v1.NestedSolve) corev1.Pod {
	env.t.Helper()
	for _, pod := range slices.Backward(env.pods()) {
		if pod.Name == solve.Status.Pod || pod.Labels[v1.SolveLabel] == solve.Name {
			return pod
		}
	}
	env.t.Fatalf("%s has no pod", solve.Name)
	return corev1.Pod{}
}

func (env *testEnvironment) jobs() []batchv1.Job {
	env.t.Helper()
	var list batchv1.JobList
	must(env.t, kube.List(env.t.Context(), &list, client.InNamespace(env.namespace)))
	return list.Items
}

// result reads the stored result that a solve's status points to.
func (env *testEnvironment) result(solve v1.NestedSolve) *store.Result {
	env.t.Helper()
	result, err := env.store.Read(env.t.Context(), solve.Status.Key)
	must(env.t, err)
	return result
}

func (env *testEnvironment) keys(folder string) []string {
	env.t.Helper()
	keys, err := env.store.List(env.t.Context(), folder)
	must(env.t, err)
	return keys
}

func wantText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.4000s", part, text)
		}
	}
}
