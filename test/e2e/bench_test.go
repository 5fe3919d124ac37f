//go:build e2e

package e2e_test

// These benchmarks run whole Campaigns on the real kubelet. The control plane, MinIO, the operator and
// the pods share the machine's cores.

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
)

// oneForEachCore is the parallelism that fills the node.
var oneForEachCore = fmt.Sprint("parallelism: ", runtime.NumCPU())

// timeCampaign applies a Campaign and returns the time until its report is stored.
func (env *testEnvironment) timeCampaign(name, manifest string, want v1.Counts) time.Duration {
	start := time.Now()
	env.apply(manifest)
	for env.campaign(name).Status.CompletionTime == nil {
		time.Sleep(250 * time.Millisecond)
	}
	took := time.Since(start)
	env.succeed(name, want)
	return took
}

// values returns the value of each result in a store, by its key.
func values(t testing.TB, from *store.Store) map[string]float64 {
	keys, err := from.List(t.Context(), "results")
	must(t, err)
	results, _, err := from.ReadAll(t.Context(), keys)
	must(t, err)
	byKey := map[string]float64{}
	for _, result := range results {
		byKey[result.Key] = *result.Value
	}
	return byKey
}

// BenchmarkQuickStudy runs the example with nestsolve run, and then on the cluster in three ways.
func BenchmarkQuickStudy(b *testing.B) {
	install(b, twoAtOnce)
	example, out := filepath.Join(testenv.Root(b), "examples", "paper", "quick.yaml"), b.TempDir()
	text, err := os.ReadFile(example)
	must(b, err)
	study := regexp.MustCompile(`(?m)^  solvesPerPod:.*\n`).ReplaceAllString(string(text), "")

	start := time.Now()
	run(b, "bin/nestsolve", "run", example, "--instances", testenv.Instances(b), "--out", out)
	took := map[string]time.Duration{"run": time.Since(start)}
	local, err := store.Open(out)
	must(b, err)
	want := values(b, local)

	for _, way := range []struct{ name, spec string }{
		{"auto", "solvesPerPod: auto"},
		{"auto-a-pod-a-core", "solvesPerPod: auto\n  " + oneForEachCore},
		{"one", "solvesPerPod: 1"},
	} {
		b.Run(way.name, func(b *testing.B) {
			env := newEnvironment(b)
			for _, set := range []string{"pmed", "tsplib"} {
				files, err := fs.Glob(os.DirFS(testenv.Instances(b)), set+"/*")
				must(b, err)
				env.upload(files...)
			}
			took[way.name] = env.timeCampaign("paper-quick", study+"  "+way.spec+"\n  "+env.storage("s3")+"\n", allOptimal(int32(len(want))))
			if diff := cmp.Diff(want, values(b, env.store)); diff != "" {
				b.Errorf("-run +cluster:\n%s", diff)
			}
			b.ReportMetric(float64(took[way.name]), "ns/op")
			b.ReportMetric(float64(len(env.pods())), "pods")
			b.ReportMetric(took["run"].Seconds(), "run-s")
			b.ReportMetric(float64(took[way.name])/float64(took["run"]), "x-run")
			if took["auto"] > 0 {
				b.ReportMetric(float64(took[way.name])/float64(took["auto"]), "x-auto")
			}
		})
	}
}

// BenchmarkShortSolves measures how many solves of a few milliseconds the cluster gets through.
func BenchmarkShortSolves(b *testing.B) {
	for _, solves := range []int{5000, 10000} {
		b.Run(fmt.Sprint(solves), func(b *testing.B) {
			install(b, twoAtOnce)
			env, n := newEnvironment(b), float64(solves)
			before := measure(b)
			took := env.timeCampaign("study", env.manifest("study", instances(easy), seeds(solves), "solvesPerPod: auto", oneForEachCore), allOptimal(int32(solves)))
			after := measure(b)
			b.ReportMetric(float64(took), "ns/op")
			b.ReportMetric(n/took.Seconds(), "solves/s")
			b.ReportMetric((after.operatorWrites-before.operatorWrites)/n, "operator-writes/solve")
			b.ReportMetric((after.operatorReads-before.operatorReads)/n, "operator-reads/solve")
			b.ReportMetric((after.writes-before.writes)/n, "all-writes/solve")
			b.ReportMetric(after.operatorPeakMiB, "operator-peak-MiB")
			for name, seconds := range after.cpu {
				b.ReportMetric(1000*(seconds-before.cpu[name])/n, name+"-cpu-ms/solve")
			}
		})
	}
}

// BenchmarkMixedLengths runs 200 short solves with two of a minute. No packing ends before the longest
// solve, nor before the total solving time divided by the cores.
func BenchmarkMixedLengths(b *testing.B) {
	install(b, twoAtOnce)
	short := func(from, to int) (list []string) {
		for k := from; k < to; k++ {
			list = append(list, fmt.Sprintf(`{generate: {points: 200, seed: %d}, facilities: ["4,5,6"]}`, k))
		}
		return list
	}
	long, other := []string{hard}, []string{strings.Replace(hard, "4000", "4001", 1)}
	for _, order := range []struct {
		name  string
		parts [][]string
	}{
		{"long-first", [][]string{long, other, short(0, 200)}},
		{"long-apart", [][]string{short(0, 30), long, short(30, 170), other, short(170, 200)}},
		{"long-last", [][]string{short(0, 200), long, other}},
	} {
		b.Run(order.name, func(b *testing.B) {
			env := newEnvironment(b)
			manifest := env.manifest("study", instances(slices.Concat(order.parts...)...), "solvesPerPod: auto", "parallelism: 2", "limits: {time: 1m, memory: 4Gi}")
			took := env.timeCampaign("study", manifest, v1.Counts{Total: 202, Optimal: 200, TimeLimit: 2})
			var total, longest float64
			for _, solve := range env.solves("study") {
				total, longest = total+solve.Status.Seconds, max(longest, solve.Status.Seconds)
			}
			best := max(total/2, longest)
			b.ReportMetric(float64(took), "ns/op")
			b.ReportMetric(best, "best-s")
			b.ReportMetric(100*(took.Seconds()/best-1), "%-over-best")
			b.ReportMetric(float64(len(env.pods())), "pods")
		})
	}
}
