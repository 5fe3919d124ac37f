//go:build unix

package local_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/local"
	"nestsolve.dev/nestsolve/store"
)

const endlessForTwo = `podsPerSolve: 2, limits: {time: 3s}, instances: [{name: hard, generate: {points: 1500}, facilities: ["60,70,80"]}]`

// afterBothWorkers calls a function once two workers have stored a search state.
func (env *testEnvironment) afterBothWorkers(f func()) {
	go func() {
		for env.Context().Err() == nil {
			if paths, _ := filepath.Glob(filepath.Join(env.options.Out, "checkpoints", "*", "*", "workers", "[01]")); len(paths) == 2 {
				f()
				return
			}
			time.Sleep(10 * time.Millisecond)
		}
	}()
}

// onlyResult returns the one result, and checks that nothing is left beside it.
func (env *testEnvironment) onlyResult() *store.Result {
	env.Helper()
	left, _ := filepath.Glob(filepath.Join(env.options.Out, "checkpoints", "*", "*"))
	results := env.stored("results")
	if left = append(left, env.stored("failures")...); len(results) != 1 || len(left) > 0 {
		env.Fatalf("the results are %q, beside %q", results, left)
	}
	data, err := os.ReadFile(results[0])
	must(env.T, err)
	result, err := store.Decode(data)
	must(env.T, err)
	return result
}

func TestWorkersRunInAnyNumberOfSlots(t *testing.T) {
	const three = `{apiVersion: nestsolve.dev/v1, kind: NestedSolve, metadata: {name: three}, spec: {instance: {uri: a.txt}, facilities: "2", podsPerSolve: 3}}`
	for _, slots := range []int{1, 2, 5} {
		env := newEnvironment(t, map[string]string{"a.txt": path})
		env.options.Parallelism = slots
		manifest := env.manifest(`podsPerSolve: 2, seeds: [1, 2], instances: [{uri: a.txt, facilities: ["1,2"]}]`, three,
			`{apiVersion: nestsolve.dev/v1, kind: NestedSolve, metadata: {name: one}, spec: {instance: {uri: a.txt}, facilities: "2"}}`)
		must(t, env.run(manifest, "[4/4]", "4 run now", "cover (podsPerSolve 3)"))
		env.wantRows("a Optimal 10", "a Optimal 10", "a Optimal 4", "a Optimal 4")
		env.options.Executable = filepath.Join(t.TempDir(), "never-started")
		must(t, env.run(manifest, "0 run now, 4 already stored"))
	}
}

func TestParallelismCountsWorkers(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	children := env.recordChildren()
	must(t, env.run(env.manifest(`parallelism: 1, podsPerSolve: 4, instances: [{uri: a.txt, facilities: ["1,2"]}]`), "only that many workers"))
	env.wantChildren(children(), 1)
	if workers := *env.onlyResult().Workers; workers != (store.Workers{Requested: 4, Joined: 1}) {
		t.Errorf("the result has %+v", workers)
	}
}

func TestTheOthersGoOnWhenAWorkerIsKilled(t *testing.T) {
	for retries, want := range map[string]struct {
		note     string
		children int
	}{"1": {"trying worker", 3}, "0": {"going on without worker", 2}} {
		t.Run("retries "+retries, func(t *testing.T) {
			env := newEnvironment(t, nil)
			env.options.Parallelism = 2
			env.planExits()
			children := env.recordChildren()
			env.afterBothWorkers(func() { _ = syscall.Kill(children()[0], syscall.SIGKILL) })
			must(t, env.run(env.manifest(endlessForTwo+", retries: "+retries), want.note, "signal: killed", "1 run now"))
			env.wantChildren(children(), want.children)
			if r := env.onlyResult(); r.Status != store.TimeLimit || r.Workers.Joined != 2 {
				t.Errorf("the result is %s with %+v", r.Status, r.Workers)
			}
		})
	}
}

func TestASolveFailsOnceWhenAllItsWorkersDo(t *testing.T) {
	env := newEnvironment(t, map[string]string{"short.txt": path[:18]})
	env.options.Parallelism = 2
	manifest := env.manifest(`podsPerSolve: 2, retries: 0, instances: [{uri: short.txt, facilities: ["1,2"]}]`)
	_ = env.run(manifest, "1 of 1 solve failed", "short.txt")
	env.options.Executable = filepath.Join(t.TempDir(), "absent")
	_ = env.run(manifest, "1 of 1 solve failed", "ended unexpectedly")
	if failures := env.stored("failures"); len(failures) != 1 {
		t.Errorf("the recorded failures are %q", failures)
	}
}

func TestInterruptedWorkersResume(t *testing.T) {
	env := newEnvironment(t, nil)
	env.options.Parallelism = 2
	children := env.recordChildren()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	env.afterBothWorkers(cancel)
	if err := env.expect(ctx, local.Run, env.manifest(endlessForTwo), "1 unfinished"); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	env.wantChildren(children(), 2)
	must(t, env.run(env.manifest(endlessForTwo), "1 run now"))
	if r := env.onlyResult(); !r.Resumed || r.Attempts < 3 || r.Workers.Joined != 2 {
		t.Errorf("the result is resumed %t after %d attempts, with %+v", r.Resumed, r.Attempts, r.Workers)
	}
}
