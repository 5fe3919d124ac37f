//go:build e2e

package e2e_test

import (
	"math"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/minio/minio-go/v7"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
)

// TestCampaign installs the chart and runs Campaigns as a new user would. The manifests name no
// storage, so the cluster uses the chart's default and the same files run locally.
func TestCampaign(t *testing.T) {
	env := newEnvironment(t)
	env.upload("pmed/pmed1.txt", "pmed/pmed2.txt", "tsplib/eil51.tsp", "tsplib/pr1002.tsp", "tsplib/berlin52.tsp")
	install(t, twoAtOnce, "defaultStorage.endpoint="+env.minio.Endpoint, "defaultStorage.bucket="+env.minio.Bucket,
		"defaultStorage.prefix="+prefix, "defaultStorage.secretRef.name=s3", "outsideSolvers.allowedImages={busybox:*}")

	t.Run("benchmarks", func(t *testing.T) {
		env := env.in(t)
		env.kubectl("apply", "--filename", manifestFile("benchmarks"))
		env.checkStudy("benchmarks", 8)
		wantText(t, env.kubectl("get", "campaign", "benchmarks"), "Complete", "8/8")
		if pods := env.pods(); len(pods) >= 8 {
			t.Errorf("8 solves had %d pods, and shared none", len(pods))
		}
	})
	t.Run("methods", func(t *testing.T) {
		env := env.in(t)
		env.kubectl("apply", "--filename", manifestFile("methods"))
		for _, result := range env.checkStudy("methods", 2) {
			if result.Versions["HiGHS"] == "" {
				t.Errorf("%s ran with %v, and not on HiGHS", result.Method, result.Versions)
			}
		}
	})
	t.Run("planning", func(t *testing.T) {
		env := env.in(t)
		env.nestsolve("submit", manifestFile("planning"), "--namespace", env.namespace, "--instances", testenv.Instances(t))
		want := map[string]float64{"sum-absolute-regret": 22537.110157, "max-relative-regret": 0.010916}
		for _, result := range env.checkStudy("planning", 2) {
			if want := want[string(result.Objective)]; math.Abs(*result.Value-want) > 1e-6 {
				t.Errorf("%s is %v, want %v", result.Objective, *result.Value, want)
			}
		}
	})
	t.Run("layers", func(t *testing.T) {
		env := env.in(t)
		env.nestsolve("submit", manifestFile("layers"), "--namespace", env.namespace, "--instances", "test/testdata/input")
		env.succeed("layers", allOptimal(1))
		if result := env.result(env.solves("layers")[0]); math.Abs(*result.Value-102674.842657) > 1e-6 {
			t.Errorf("the value is %v", *result.Value)
		}
	})
	t.Run("two pods, one deleted", testDeletedWorker)
	t.Run("outside solvers", func(t *testing.T) { testOutsideSolvers(newEnvironment(t)) })
	// Shared pods wrote the proofs of the benchmarks, and a pod of its own that of the layers.
	verified := env.nestsolve("verify", env.location())
	t.Log(verified)
	wantText(t, verified, "whose bound was checked, by its proof: 9\n")
	show(t, "--namespace", env.namespace, "get", "campaigns,solves")
}

func manifestFile(name string) string { return "test/e2e/testdata/" + name + ".yaml" }

// checkStudy waits for n optima, and returns them once the pods, the statuses, the stored
// results, the report and a local run all agree.
func (env *testEnvironment) checkStudy(name string, n int32) (results []*store.Result) {
	env.t.Helper()
	env.succeed(name, allOptimal(n))
	table := env.reportFile(name, "results.csv")
	for _, solve := range env.solves(name) {
		result := env.result(solve)
		results = append(results, result)
		if diff := cmp.Diff(result.Summary(), solve.Status.Summary); diff != "" {
			env.t.Errorf("%s: -stored +status:\n%s", solve.Name, diff)
		}
		wantText(env.t, table, result.Instance.Name)
		env.checkPod(solve)
	}
	if rows := strings.Count(table, ",Optimal,"); rows != int(n) || len(results) != int(n) {
		env.t.Errorf("%d solves and %d rows of results.csv, want %d", len(results), rows, n)
	}
	wantText(env.t, env.reportFile(name, "report.html"), "<html", "<table", results[0].Instance.Name)
	wantText(env.t, env.reportFile(name, "plots/time-"+string(results[0].Objective)+".svg"), "<svg")
	wantText(env.t, env.reportFile(name, "summary.json"), results[0].Method)
	env.checkMethodSummaries(env.campaign(name), results)
	env.checkLocalRun(name, results)
	return results
}

func (env *testEnvironment) checkPod(solve v1.NestedSolve) {
	env.t.Helper()
	pod := env.podOf(solve)
	resources := pod.Spec.Containers[0].Resources
	if !cmp.Equal(resources.Requests, resources.Limits) || resources.Limits.Cpu().MilliValue() != 1000 ||
		!resources.Limits.Memory().Equal(solve.Spec.Limits.Memory) {
		env.t.Errorf("%s has the resources %v", pod.Name, &resources)
	}
	wantText(env.t, env.kubectl("logs", solve.Status.Pod), solve.Status.Key)
	if pod.Labels[v1.SolveLabel] != "" {
		wantText(env.t, pod.Status.ContainerStatuses[0].State.Terminated.Message, solve.Status.Key)
	}
}

// checkMethodSummaries recomputes the status from results that are all optimal.
func (env *testEnvironment) checkMethodSummaries(campaign *v1.Campaign, results []*store.Result) {
	env.t.Helper()
	covered := 0
	for _, got := range campaign.Status.Methods {
		var n int32
		var logs float64
		for _, result := range results {
			if result.Method == string(got.Method) && string(result.Objective) == string(got.Objective) {
				n++
				logs += math.Log1p(result.Seconds)
			}
		}
		covered += int(n)
		want := v1.MethodSummary{
			Method: got.Method, Objective: got.Objective, Total: n, Finished: n, Solved: n,
			MeanGap: new(0.0), MaxGap: new(0.0), ShiftedGeometricMeanSeconds: new(math.Expm1(logs / float64(n))),
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-3, 1e-3)); diff != "" {
			env.t.Errorf("-from the results +status:\n%s", diff)
		}
	}
	if covered != len(results) || campaign.Status.ObservedGeneration != campaign.Generation {
		env.t.Errorf("the status of generation %d covers %d of %d results", campaign.Status.ObservedGeneration, covered, len(results))
	}
}

// checkLocalRun runs the manifest without the cluster, and expects the same plans under the same keys.
func (env *testEnvironment) checkLocalRun(name string, results []*store.Result) {
	env.t.Helper()
	out := filepath.Join(env.t.TempDir(), "out")
	env.nestsolve("run", manifestFile(name), "--instances", testenv.Instances(env.t), "--out", out)
	local, err := store.Open(out)
	must(env.t, err)
	answer := func(r *store.Result) []any { return []any{r.Status, r.Value, r.Bound, r.Regret, r.Periods} }
	for _, result := range results {
		twin, err := local.Read(env.t.Context(), result.Key)
		must(env.t, err)
		if diff := cmp.Diff(answer(twin), answer(result)); diff != "" {
			env.t.Errorf("%s: -local +cluster:\n%s", result.Key, diff)
		}
	}
}

// reportFile returns a file that the report Job of a Campaign wrote.
func (env *testEnvironment) reportFile(campaign, name string) string {
	env.t.Helper()
	data, err := env.store.Get(env.t.Context(), path.Join("campaigns", env.namespace, campaign, name), math.MaxInt32)
	must(env.t, err)
	return string(data)
}

// bucket returns every key in the bucket, under the test's prefix or not.
func (env *testEnvironment) bucket() (keys []string) {
	env.t.Helper()
	for object := range env.minio.Client.ListObjectsIter(env.t.Context(), env.minio.Bucket, minio.ListObjectsOptions{Recursive: true}) {
		must(env.t, object.Err)
		keys = append(keys, object.Key)
	}
	return keys
}
