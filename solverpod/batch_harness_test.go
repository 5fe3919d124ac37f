package solverpod_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
)

// batchOf returns a task for the solves, which it names s0, s1 and so on.
func batchOf(task solverpod.Task, solves ...v1.Solve) solverpod.Task {
	task.Solve, task.Batch = solves[0], &batch.Spec{Name: "s0"}
	for k := 1; k < len(solves); k++ {
		task.Batch.Append(solves[k-1], batch.Solve{Name: fmt.Sprint("s", k), Solve: solves[k]})
	}
	return task
}

func withSeed(solve v1.Solve, seed int64) v1.Solve {
	solve.Seed = seed
	return solve
}

func withSource(solve v1.Solve, source v1.Source) v1.Solve {
	solve.Instance.Source = source
	return solve
}

// generated returns a solve with few sites to open among random points.
func generated(solve v1.Solve, points int32) v1.Solve {
	solve.Instance, solve.Facilities = v1.Instance{Name: fmt.Sprint("random", points), Generate: &v1.Generate{Points: points, Seed: 1}}, "2,3,4"
	return solve
}

func placeOn(server *testenv.MinIOServer) solverpod.Place {
	return solverpod.Place{
		Storage: &v1.Storage{Endpoint: server.Endpoint, Bucket: server.Bucket},
		Keys:    &solverpod.Keys{Access: server.AccessKey, Secret: server.SecretKey},
	}
}

// batchOutput reads summaries and notes from one stream, as a runner does.
type batchOutput struct {
	mu      sync.Mutex
	partial string
	onLine  func(batch.Line)
	lines   []batch.Line
	notes   []string
	exit    int
}

func (o *batchOutput) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	texts := strings.Split(o.partial+string(p), "\n")
	o.partial = texts[len(texts)-1]
	for _, text := range texts[:len(texts)-1] {
		if l, ok := batch.ParseLine(text); !ok {
			o.notes = append(o.notes, text)
		} else if o.lines = append(o.lines, l); o.onLine != nil {
			o.onLine(l)
		}
	}
	return len(p), nil
}

// runBatch runs a task in this process, which waits for each call of onLine.
func runBatch(ctx context.Context, t *testing.T, task solverpod.Task, onLine func(batch.Line)) *batchOutput {
	t.Helper()
	out := &batchOutput{onLine: onLine}
	out.exit = solverpod.Run(ctx, task, out, out)
	return out
}

// want checks the latest line of each solve that was announced.
func (o *batchOutput) want(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	for k, l := range o.lines {
		if k+1 < len(o.lines) && o.lines[k+1].Index == l.Index {
			continue
		}
		text := fmt.Sprintf("%s %s %s", l.Solve, l.Outcome, l.Reason)
		if l.Exit == nil {
			text += " running"
		} else if *l.Exit != solverpod.ExitStored {
			text += fmt.Sprint(" exit ", *l.Exit)
		}
		if l.Last {
			text += " last"
		}
		got = append(got, strings.Join(strings.Fields(text), " "))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("%s\nThe notes are %q", diff, o.notes)
	}
}
