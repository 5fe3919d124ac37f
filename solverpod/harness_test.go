package solverpod_test

import (
	"bytes"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// TestMain lets the test binary run as a solver pod.
func TestMain(m *testing.M) {
	if os.Getenv(solverpod.TaskVariable) != "" || os.Getenv(stdinVariable) != "" {
		os.Exit(podMain())
	}
	os.Exit(m.Run())
}

// line has five points on a line. With 1,2 the least sum of radii is 10.
const line = `NAME: line
TYPE: TSP
DIMENSION: 5
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 0
3 5 0
4 9 0
5 10 0
EOF
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newTask returns a task that solves a file with the schedule 1,2, into a new folder.
func newTask(t *testing.T, source v1.Source) solverpod.Task {
	task := solverpod.Task{
		Solve: v1.Solve{
			Instance:   v1.Instance{Name: "line", Source: source},
			Facilities: "1,2", Objective: v1.SumAbsoluteRegret, Method: "cover", Seed: 1,
		},
		Place:          solverpod.Place{Out: t.TempDir()},
		TerminationLog: filepath.Join(t.TempDir(), "termination-log"),
	}
	task.Solve.Limits.Time.Duration, task.Solve.Limits.Memory = time.Hour, resource.MustParse("4Gi")
	return task
}

// endlessTask returns a task that soon has a plan, and no proof before any test ends.
func endlessTask(t *testing.T) solverpod.Task {
	task := newTask(t, v1.Source{})
	task.Solve.Instance, task.Solve.Facilities = v1.Instance{Name: "hard", Generate: &v1.Generate{Points: 5000, Seed: 1}}, "60,70,80"
	return task
}

// attemptEnd is how an attempt ended.
type attemptEnd struct {
	v1.Summary
	exit int
	log  string
}

// listener calls a function with each summary that is written to it.
type listener struct {
	mu        sync.Mutex
	partial   string
	onSummary func(v1.Summary)
}

func (l *listener) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	lines := strings.Split(l.partial+string(p), "\n")
	l.partial = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		if summary, ok := solverpod.LastSummary(line); ok && l.onSummary != nil {
			l.onSummary(summary)
		}
	}
	return len(p), nil
}

func run(t *testing.T, task solverpod.Task) attemptEnd {
	t.Helper()
	return runListening(t.Context(), t, task, nil)
}

func runListening(ctx context.Context, t *testing.T, task solverpod.Task, onSummary func(v1.Summary)) attemptEnd {
	t.Helper()
	var log bytes.Buffer
	exit := solverpod.Run(ctx, task, &listener{onSummary: onSummary}, &log)
	return attemptEnd{Summary: terminationMessage(t, task), exit: exit, log: log.String()}
}

func terminationMessage(t *testing.T, task solverpod.Task) v1.Summary {
	t.Helper()
	text, err := os.ReadFile(task.TerminationLog)
	must(t, err)
	summary, ok := solverpod.LastSummary(string(text))
	if !ok || len(text) > 4096 || len([]rune(summary.Message)) > v1.MaxMessageLength {
		t.Fatalf("the termination message has %d bytes: %s", len(text), text)
	}
	return summary
}

func (e attemptEnd) wantOptimal(t *testing.T, value float64) {
	t.Helper()
	if e.exit != solverpod.ExitStored || e.Outcome != v1.Optimal || e.Reason != "" || *e.Value != value {
		t.Fatalf("want Optimal at %v, got %+v", value, e)
	}
}

func (e attemptEnd) wantFailure(t *testing.T, exit int, reason, text string) {
	t.Helper()
	if e.exit != exit || e.Reason != reason || e.Outcome.HasResult() || !strings.Contains(e.Message, text) {
		t.Errorf("want exit %d, %s and %q, got %+v", exit, reason, text, e)
	}
}

func storeOf(t *testing.T, task solverpod.Task) *store.Store {
	t.Helper()
	s, err := task.Open()
	must(t, err)
	return s
}

// keysIn returns the keys in a folder of the task's store.
func keysIn(t *testing.T, task solverpod.Task, folder string) []string {
	t.Helper()
	keys, err := storeOf(t, task).List(t.Context(), folder)
	must(t, err)
	return keys
}

// records returns the records in a folder of the task's store.
func records(t *testing.T, task solverpod.Task, folder string) []*store.Result {
	t.Helper()
	keys := slices.DeleteFunc(keysIn(t, task, folder), func(key string) bool { return !strings.HasSuffix(key, ".json") })
	found, damaged, err := storeOf(t, task).ReadAll(t.Context(), keys)
	if err != nil || len(damaged) > 0 {
		t.Fatal(err, damaged)
	}
	return found
}

func only(t *testing.T, task solverpod.Task, folder string) *store.Result {
	t.Helper()
	found := records(t, task, folder)
	if len(found) != 1 {
		t.Fatalf("%s holds %d records", folder, len(found))
	}
	return found[0]
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	must(t, os.MkdirAll(filepath.Dir(path), fs.ModePerm))
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
