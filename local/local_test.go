package local_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/local"
	"nestsolve.dev/nestsolve/store"
)

func (env *testEnvironment) wantRows(want ...string) {
	env.Helper()
	got := env.rows("instance", "status", "value")
	slices.Sort(got)
	if diff := cmp.Diff(want, got); diff != "" {
		env.Error(diff)
	}
}

func TestQuickstart(t *testing.T) {
	manifest, err := campaign.Load(filepath.Join(testenv.Root(t), "examples", "quickstart.yaml"))
	must(t, err)
	env := newEnvironment(t, nil)
	env.options.Out = ""
	t.Chdir(env.options.Instances)
	must(t, env.run(manifest, "8 run now"))
	env.options.Out = "out"
	if statuses := slices.Compact(env.rows("status")); !slices.Equal(statuses, []string{"Optimal"}) || len(env.stored("results")) != 8 {
		t.Errorf("the statuses are %q", statuses)
	}
	for _, name := range []string{"summary.json", "report.html"} {
		_, err := os.Stat(filepath.Join("out", name))
		must(t, err)
	}
}

func TestSolvesOnlyWhatIsMissing(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path, "b.txt": path, "c.txt": path})
	manifest := env.manifest(`instances: [{uri: "{a,b,c}.txt", facilities: ["p,p+1"]}]`)
	must(t, env.run(manifest, "3 run now"))

	env.options.Executable = filepath.Join(t.TempDir(), "never-started")
	must(t, env.run(manifest, "0 run now, 3 already stored"))

	env.options.Executable = ""
	must(t, os.Remove(env.stored("results")[0]))
	env.write("b.txt", "2 1 1\n1 2 7\n")
	must(t, env.run(manifest, "2 run now, 1 already stored"))
	env.wantRows("a Optimal 10", "b Optimal 7", "c Optimal 10")
}

func TestBadInstanceFailsOnlyItsOwnSolves(t *testing.T) {
	env := newEnvironment(t, map[string]string{"good.txt": path, "short.txt": path[:18]})
	manifest := env.manifest(`seeds: [1, 2], instances: [{uri: "{short,good,missing}.txt", facilities: ["1,2"]},
		{configMapRef: {name: absent, key: unmapped}, facilities: ["1"]}]`)
	if env.run(manifest, "6 of 8 solves failed", "short.txt", "missing.txt", `"absent" is not in the manifest`, "and 1 more") == nil {
		t.Error("the run succeeded")
	}
	env.wantRows("good Optimal 10", "good Optimal 10", "missing Failed", "missing Failed", "short Failed", "short Failed", "unmapped Failed", "unmapped Failed")

	env.write("short.txt", path)
	_ = env.run(manifest, "2 run now, 2 already stored, 4 failed")
	if failures := env.stored("failures"); len(failures) != 4 {
		t.Errorf("the recorded failures are %q", failures)
	}
}

func TestInfeasibleSolvesNameTheCustomers(t *testing.T) {
	env := newEnvironment(t, map[string]string{"times.csv": "customer,site,minutes\nAlderby,S,5\nElderby,S,Inf\n"})
	manifest := env.manifest(`instances: [{matrix: {uri: times.csv}, facilities: ["1"]}]`)
	must(t, env.run(manifest, "1 run now", "Infeasible:\n", "Elderby"))
	must(t, env.run(manifest, "1 already stored", "Infeasible:\n", "Elderby"))
}

func TestBareYNamesAColumn(t *testing.T) {
	env := newEnvironment(t, map[string]string{"towns.csv": "id,Ost,Nord\na,0,0\nb,3,4\n"})
	must(t, env.run(env.manifest(`instances: [{demand: {uri: towns.csv}, columns: {x: Ost, y: Nord}, facilities: ["1"]}]`), `y="Nord"`))
	env.wantRows("towns Optimal 5")
}

func TestEveryKindOfSource(t *testing.T) {
	var downloads atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		downloads.Add(1)
		fmt.Fprint(w, path)
	}))
	defer server.Close()
	env := newEnvironment(t, map[string]string{"times.csv": "to,from,minutes\na,01,5\na,02,2\nb,01,3\nb,02,9\n"})
	manifest := env.manifest(fmt.Sprintf(`instances: [
		{name: inline, inline: %q, facilities: ["1,2"]},
		{uri: "%s/web.txt", facilities: ["1", "1,2"]},
		{configMapRef: {name: data, key: mapped.txt}, facilities: ["1,2"]},
		{matrix: {uri: times.csv}, columns: {demand: to, site: from, distance: minutes}, existing: ["02"], facilities: ["1,2"]}]`, path, server.URL),
		fmt.Sprintf(`{apiVersion: v1, kind: ConfigMap, metadata: {name: data}, data: {mapped.txt: %q}}`, path),
		fmt.Sprintf(`{apiVersion: nestsolve.dev/v1, kind: NestedSolve, metadata: {name: one}, spec: {instance: {name: lone, inline: %q}, facilities: "2"}}`, path))
	must(t, env.run(manifest, "minutes"))
	env.wantRows("inline Optimal 10", "lone Optimal 4", "mapped Optimal 10", "times Optimal 12", "web Optimal 10", "web Optimal 5")
	if downloads.Load() != 1 {
		t.Errorf("two solves made %d downloads", downloads.Load())
	}
}

func TestMethodsAreCheckedBeforeAnyWork(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	t.Setenv("NESTSOLVE_HIGHS", filepath.Join(t.TempDir(), "absent"))
	err := env.run(env.manifest(`methods: [cover, A3-PH], instances: [{uri: a.txt, facilities: ["1,2"]}]`), "A3-PH", "HiGHS")
	if _, statErr := os.Stat(env.options.Out); err == nil || !errors.Is(statErr, fs.ErrNotExist) {
		t.Errorf("got %v, and the output: %v", err, statErr)
	}
}

func TestInterruptedRunResumes(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path, "z.txt": path})
	manifest := env.manifest(`parallelism: 1, instances: [{uri: a.txt, facilities: ["1,2"]},
		{name: hard, generate: {points: 5000}, facilities: ["60,70,80"]}, {uri: z.txt, facilities: ["1,2"]}]`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		for ctx.Err() == nil && len(env.stored("checkpoints")) == 0 {
			time.Sleep(50 * time.Millisecond)
		}
		cancel()
	}()
	if err := env.expect(ctx, local.Run, manifest, "1 run now", "2 unfinished"); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if len(env.stored("results")) != 1 || len(env.stored("failures")) != 0 {
		t.Errorf("stored %q and %q", env.stored("results"), env.stored("failures"))
	}

	// Without a search state, the record's time counts. It says that the hour is up, so the resumed solve ends at once.
	data, err := os.ReadFile(env.stored("checkpoints")[0])
	must(t, err)
	checkpoint, err := store.Decode(data)
	must(t, err)
	checkpoint.Seconds, checkpoint.Checkpoint = 3600, nil
	data, err = checkpoint.Encode()
	must(t, err)
	must(t, os.WriteFile(env.stored("checkpoints")[0], data, 0o600))
	must(t, env.run(manifest, "2 run now, 1 already stored", "TimeLimit"))
}

func TestOnS3(t *testing.T) {
	server := testenv.MinIO(t)
	for _, name := range []string{"AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"} {
		t.Setenv(name, "")
	}
	env := newEnvironment(t, map[string]string{"a.txt": path})
	spec := fmt.Sprintf(`instances: [{uri: a.txt, facilities: ["1,2"]}],
		storage: {endpoint: %q, bucket: %s, prefix: lab, secretRef: {name: s3}}`, server.Endpoint, server.Bucket)
	must(t, env.run(env.manifest(spec), "1 run now", env.options.Out))

	env.options.Out = ""
	if env.run(env.manifest(spec), "credentials", "--out") == nil {
		t.Error("it ran without credentials")
	}
	must(t, env.run(env.manifest(spec, fmt.Sprintf(`{apiVersion: v1, kind: Secret, metadata: {name: s3},
		stringData: {AWS_ACCESS_KEY_ID: %q, AWS_SECRET_ACCESS_KEY: %q}}`, server.AccessKey, server.SecretKey)), "1 run now", "s3://solves/lab/report.html"))

	t.Setenv("AWS_ENDPOINT_URL", server.Endpoint)
	t.Setenv("AWS_ACCESS_KEY_ID", server.AccessKey)
	t.Setenv("AWS_SECRET_ACCESS_KEY", server.SecretKey)
	s, err := store.Open("s3://solves/lab")
	must(t, err)
	must(t, s.Put(t.Context(), "instances/a.txt", []byte(path)))
	env.options.Out, env.options.Instances = s.String(), s.Locate("instances")
	must(t, env.run(env.manifest(`instances: [{uri: a.txt, facilities: ["1,2", "1"]}]`), "1 run now, 1 already stored"))
	env.options.Parallelism = 2
	must(t, env.run(env.manifest(`podsPerSolve: 2, instances: [{uri: a.txt, facilities: ["1,2"]}]`), "1 run now"))
	if there, err := s.Has(t.Context(), "results.csv"); !there {
		t.Errorf("results.csv is not in the bucket: %v", err)
	}
}

func TestDryRun(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	env.options.Parallelism = 2
	manifest := env.manifest(`limits: {time: 30m}, seeds: [1, 2, 3], instances: [{uri: "{a,missing}.txt", facilities: ["1,2"]}]`)
	must(t, env.expect(t.Context(), local.DryRun, manifest, "6 solves, 0 already", "3 core-hours", "1.5 hours", "missing.txt"))
	if _, err := os.Stat(env.options.Out); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a dry run made the output folder: %v", err)
	}
	must(t, env.run(env.manifest(`limits: {time: 30m}, instances: [{uri: a.txt, facilities: ["1,2"]}]`)))
	must(t, env.expect(t.Context(), local.DryRun, manifest, "6 solves, 1 already", "2.5 core-hours"))

	shared := env.manifest(`limits: {time: 30m}, podsPerSolve: 4, seeds: [1, 2, 3], instances: [{uri: a.txt, facilities: ["1,2"]}]`)
	must(t, env.expect(t.Context(), local.DryRun, shared, "3 solves, 0 already", "3 core-hours", "1.5 hours", "cover (podsPerSolve 4)"))
	env.options.Parallelism = 8
	must(t, env.expect(t.Context(), local.DryRun, shared, "6 core-hours", "0.75 hours"))
}
