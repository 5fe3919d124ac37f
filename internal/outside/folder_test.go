//go:build unix

package outside

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/sparse"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func TestFolder(t *testing.T) {
	problem := road(t)
	problem.Schedule, problem.Objective = pcenter.Schedule{3, 2}, pcenter.MaxRelativeRegret
	in := problem.Instance
	in.SiteIDs, in.Weights, in.Existing = []string{"a", "b", `"c"`, "dé", "e"}, []float64{1, 1, 1, 1, 0.5}, []int{4}
	p := prepare(t, Request{
		Problem: problem, Solver: v1.Solver{Formulation: "RN"},
		Options: solver.Options{Seed: 7, TimeLimit: time.Minute, MemoryLimit: 1 << 30, GapLimit: 0.01},
		Files:   []File{{Role: "demand", Name: "../my towns.csv", Data: []byte("x,y")}, {Role: "sites"}},
	})
	points := [][2]float64{{0, 0}, {1, 0}, {2, 0}, {10, 0}, {20, 0}}
	want := handed{
		Version: 1, Objective: "max-relative-regret", Distances: "distances.csv", Metric: "euclidean", Facilities: []int{3, 2},
		Sites: in.SiteIDs, Customers: []string{"1", "2", "3", "4", "5"}, Existing: []string{"e"}, Optima: []float64{1, 8}, Weights: in.Weights,
		SitePoints: points, CustomerPoints: points, Seed: 7, Model: &modelEntry{Path: "model.mps", Formulation: "RN", Periods: []int{2, 1}},
		Files: []fileEntry{{"demand", "files/1/_my_towns.csv"}, {"sites", "files/2/sites"}},
	}
	want.Limits.Seconds, want.Limits.MemoryBytes, want.Limits.Gap = 60, 1<<30, 0.01
	if diff := cmp.Diff(want, readHanded(p.folder)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	for name, part := range map[string]string{"distances.csv": "\n10,9.5,9,5,0\n", "model.mps": "y_5_2", want.Files[0].Path: "x,y"} {
		if text, err := os.ReadFile(filepath.Join(p.folder, name)); err != nil || !strings.Contains(string(text), part) {
			t.Errorf("%s: %v\n%s", name, err, text)
		}
	}
	p.Close()
	if _, err := os.Stat(p.folder); err == nil {
		t.Error("the folder is left")
	}
}

func TestLargeSparseDistancesAreAListOfPairs(t *testing.T) {
	in := &pcenter.Instance{Weights: []float64{1, 2}, Distances: &sparse.Matrix{Width: 3, Rows: [][]sparse.Entry{{{Site: 2, Distance: 0.1}}, {{Site: 0, Distance: 4}}}}}
	for maxPairs, want := range map[int64]string{6: "distances.csv inf,inf,0.1\n8,inf,inf\n", 5: "pairs.csv 0,2,0.1\n1,0,8\n"} {
		folder := t.TempDir()
		matrix, pairs, err := writeDistances(t.Context(), folder, in, maxPairs)
		text, _ := os.ReadFile(filepath.Join(folder, matrix+pairs))
		if got := matrix + pairs + " " + string(text); err != nil || got != want {
			t.Errorf("%q, %v", got, err)
		}
	}
}

func TestAMillionPointsAreNoMatrix(t *testing.T) {
	t.Parallel()
	r := script(t, `say '"open": [["1000000"], ["1000000", "1"]]'`)
	r.Problem.Instance = scattered(t, 1e6).Instance
	p := prepare(t, r)
	files, _ := os.ReadDir(p.folder)
	if info, err := files[0].Info(); err != nil || len(files) != 1 || info.Size() > 60e6 {
		t.Errorf("the folder has %v, and the first has %d bytes", files, info.Size())
	}
	if o, err := p.Run(t.Context()); err != nil || !slices.Equal(o.Result.Plan, pcenter.Plan{999999, 0}) {
		t.Errorf("%+v, %v", o.Result, err)
	}
	r.Solver.Formulation = "A2-B"
	if _, err := Prepare(t.Context(), r); err == nil || !strings.Contains(err.Error(), "written only for up to 16000000 pairs") {
		t.Error(err)
	}
}
