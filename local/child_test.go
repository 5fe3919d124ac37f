//go:build unix

package local_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/local"
)

// recordChildren returns a function that lists the process ids of the children started so far, in order.
func (env *testEnvironment) recordChildren() func() []int {
	file := filepath.Join(env.TempDir(), "children")
	env.Setenv(childrenVariable, file)
	return func() (pids []int) {
		text, _ := os.ReadFile(file) // It is missing until a child has started.
		for field := range strings.FieldsSeq(string(text)) {
			pid, _ := strconv.Atoi(field)
			pids = append(pids, pid)
		}
		return pids
	}
}

// wantChildren checks how many children were started, and that each has been waited for.
func (env *testEnvironment) wantChildren(pids []int, want int) {
	env.Helper()
	if len(pids) != want {
		env.Errorf("%d children were started, want %d", len(pids), want)
	}
	for _, pid := range pids {
		if err := syscall.Kill(pid, 0); !errors.Is(err, syscall.ESRCH) {
			env.Errorf("the child %d outlived the run", pid)
		}
	}
}

// afterCheckpoint calls a function once a solve has stored a checkpoint.
func (env *testEnvironment) afterCheckpoint(f func()) {
	go func() {
		for env.Context().Err() == nil {
			if paths, _ := filepath.Glob(filepath.Join(env.options.Out, "checkpoints", "*", "*.json")); len(paths) > 0 {
				f()
				return
			}
			time.Sleep(50 * time.Millisecond)
		}
	}()
}

const hardBetweenEasy = `parallelism: 1, retries: 0, instances: [{uri: a.txt, facilities: ["1,2"]},
	{name: hard, generate: {points: 5000}, facilities: ["60,70,80"]}, {uri: z.txt, facilities: ["1,2"]}]`

func TestChildrenAreReusedAndEndWithTheRun(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path, "short.txt": path[:18]})
	children := env.recordChildren()
	_ = env.run(env.manifest(`parallelism: 1, seeds: [1, 2, 3, 4], instances: [{uri: "{short,a}.txt", facilities: ["1,2"]}]`), "4 run now, 0 already stored, 4 failed")
	env.wantChildren(children(), 1)
}

func TestKillIsChargedToTheRunningSolveAlone(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path, "z.txt": path})
	children := env.recordChildren()
	env.afterCheckpoint(func() { _ = syscall.Kill(children()[0], syscall.SIGKILL) })
	_ = env.run(env.manifest(hardBetweenEasy), "2 run now, 0 already stored, 1 failed", "signal: killed")
	if rows := strings.Join(env.rows("instance", "status"), ", "); rows != "a Optimal, hard Failed, z Optimal" {
		t.Errorf("the results are %s", rows)
	}
	env.wantChildren(children(), 2)
}

func TestNoChildOutlivesAnInterruptedRun(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path, "z.txt": path})
	children := env.recordChildren()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	env.afterCheckpoint(cancel)
	env.options.Parallelism = 2
	_ = env.expect(ctx, local.Run, env.manifest(hardBetweenEasy), "unfinished")
	env.wantChildren(children(), 2)
}

// writerFunc calls a function with each text that is written to it.
type writerFunc func(string)

func (f writerFunc) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestKillBetweenSolvesIsChargedToNone(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	children := env.recordChildren()
	// The child waits for its next task while the line on its first solve is printed.
	env.options.Progress = writerFunc(func(text string) {
		if strings.HasPrefix(text, "[1/2]") {
			_ = syscall.Kill(children()[0], syscall.SIGKILL) // The count of children shows whether it arrived.
		}
	})
	manifest := env.manifest(`parallelism: 1, retries: 0, seeds: [1, 2], instances: [{uri: a.txt, facilities: ["1,2"]}]`)
	must(t, local.Run(t.Context(), manifest, env.options))
	env.wantChildren(children(), 2)
}

func TestNotesOfAChildArePrintedWithoutTheSolvesName(t *testing.T) {
	env := newEnvironment(t, map[string]string{"towns.csv": "id,x,y\na,1000,0\nb,1003,4\n"})
	var notes []string
	env.options.Progress = writerFunc(func(text string) {
		if !strings.HasPrefix(text, "[") {
			notes = append(notes, text)
		}
	})
	must(t, local.Run(t.Context(), env.manifest(`parallelism: 1, seeds: [1, 2], instances: [{demand: {uri: towns.csv}, facilities: ["1"]}]`), env.options))
	if len(notes) == 0 {
		t.Error("no note says how the table was read")
	}
	for _, note := range notes {
		if !strings.HasPrefix(note, "towns: ") {
			t.Errorf("a note is %q", note)
		}
	}
}
