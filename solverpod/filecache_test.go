package solverpod_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// countingServer serves a folder. requests returns how often each path was asked for.
func countingServer(t *testing.T, folder string) (url string, requests func() map[string]int) {
	var mu sync.Mutex
	counts := map[string]int{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		counts[r.URL.Path]++
		mu.Unlock()
		http.FileServer(http.Dir(folder)).ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, func() map[string]int {
		server.Close()
		return counts
	}
}

func TestBatchDownloadsAFileOnceAndKeepsItUntilItsLastUse(t *testing.T) {
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS(filepath.Join(testenv.Root(t), "test", "testdata", "input", "binary-gis"))))
	writeFile(t, folder, "twice.tsp", line)
	writeFile(t, folder, "once.tsp", line)
	url, requests := countingServer(t, folder)
	task := newTask(t, v1.Source{URI: url + "/twice.tsp"})
	twice, once, shapes := task.Solve, withSource(task.Solve, v1.Source{URI: url + "/once.tsp"}), task.Solve
	shapes.Instance = v1.Instance{Name: "shapes", Demand: &v1.Table{Source: v1.Source{URI: url + "/p.shp"}}}
	task = batchOf(task, twice, withSeed(once, 2), shapes, withSeed(twice, 3), withSeed(shapes, 2))
	task.Batch.Scratch = t.TempDir()

	var copies []int
	out := runBatch(t.Context(), t, task, func(l batch.Line) {
		if files, err := os.ReadDir(task.Batch.Scratch); err == nil && l.Exit != nil {
			copies = append(copies, len(files))
		}
	})
	out.want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal", "s3 Optimal", "s4 Optimal last")
	if want := []int{1, 1, 2, 1, 0}; !slices.Equal(copies, want) {
		t.Errorf("the copies after each solve are %v, want %v", copies, want)
	}
	want := map[string]int{"/twice.tsp": 1, "/once.tsp": 1, "/p.shp": 1, "/p.dbf": 1, "/p.prj": 1, "/p.cpg": 1}
	if diff := cmp.Diff(want, requests()); diff != "" {
		t.Error(diff)
	}
	recorded := map[string]*v1.Instance{}
	for _, result := range records(t, task, "results") {
		if source, found := recorded[result.Instance.Source.URI]; found && !cmp.Equal(source, result.Instance.Source) {
			t.Errorf("a file is recorded as %+v, and its copy as %+v", source, result.Instance.Source)
		}
		recorded[result.Instance.Source.URI] = result.Instance.Source
	}
}

func TestBatchReadsAnObjectOnce(t *testing.T) {
	task := newTask(t, v1.Source{URI: "line.tsp"})
	task.Place = placeOn(testenv.MinIO(t))
	s := storeOf(t, task)
	keys := []string{"instances/line.tsp", "elsewhere/line.tsp"}
	for _, key := range keys {
		must(t, s.Put(t.Context(), key, []byte(line)))
	}
	relative, absolute := task.Solve, withSource(task.Solve, v1.Source{URI: s.Locate(keys[1])})
	task = batchOf(task, relative, withSeed(absolute, 2), withSeed(relative, 3), withSeed(absolute, 4))
	task.Batch.Scratch = t.TempDir()
	// Each object is deleted after its first use, so a second read would fail.
	runBatch(t.Context(), t, task, func(l batch.Line) {
		if l.Exit != nil && l.Index < len(keys) {
			must(t, s.Delete(t.Context(), keys[l.Index]))
		}
	}).want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal", "s3 Optimal last")
}

func TestAFileWithoutACopyIsFetchedAgain(t *testing.T) {
	url, requests := countingServer(t, filepath.Dir(writeFile(t, t.TempDir(), "line.tsp", line)))
	task := newTask(t, v1.Source{URI: url + "/line.tsp"})
	task = batchOf(task, task.Solve, withSeed(task.Solve, 2), withSeed(task.Solve, 3))
	task.Batch.Scratch = t.TempDir()
	// The second solve finds the copy gone, and cannot make another.
	runBatch(t.Context(), t, task, func(l batch.Line) {
		if l.Exit != nil {
			must(t, os.RemoveAll(task.Batch.Scratch))
		}
	}).want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal last")
	if got := requests()["/line.tsp"]; got != 3 {
		t.Errorf("the file was asked for %d times", got)
	}
}
