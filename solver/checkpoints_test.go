package solver_test

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// onCore solves on a simulated core with a store, and returns the warnings too.
func onCore(t *testing.T, store *simulatedStore, problem pcenter.Problem, options solver.Options) (result *solver.Result, warnings []error) {
	t.Helper()
	access := &view{simulatedStore: store, core: core{pace: 1000, tick: 10 * time.Millisecond}}
	options.Checkpoints, options.Warn = &solver.Checkpoints{Store: access}, func(err error) { warnings = append(warnings, err) }
	result, err := solver.SolveWith(access.core.run(t.Context()), problem, options, deepTrees())
	if err != nil {
		t.Fatal(err)
	}
	return result, warnings
}

func TestCheckpointsChangeNoStepAndAKillLosesOneInterval(t *testing.T) {
	t.Parallel()
	problem := scattered(t, 122, 5, 7, 8)
	want, _ := solveFor(t, work.Unlimited, problem, solver.Options{}, deepTrees())
	synctest.Test(t, func(t *testing.T) {
		got, _ := onCore(t, newStore(0), problem, solver.Options{})
		if !slices.Equal(got.Plan, want.Plan) || got.Stats.Nodes != want.Stats.Nodes || got.Stats.Elapsed < 100*time.Second {
			t.Fatalf("%v after %d nodes without checkpoints, and %v after %d in %v with them", want.Plan, want.Stats.Nodes, got.Plan, got.Stats.Nodes, got.Stats.Elapsed)
		}
		// A solve that ends at its limit and saves nothing leaves what a killed one does.
		for killed, kept := range map[time.Duration]time.Duration{time.Second: 0, 7 * time.Second: 4 * time.Second, 91 * time.Second: 62 * time.Second} {
			store := newStore(0)
			onCore(t, store, problem, solver.Options{TimeLimit: killed})
			if next, _ := onCore(t, store, problem, solver.Options{TimeLimit: time.Nanosecond}); next.Stats.Elapsed.Round(time.Second) != kept {
				t.Errorf("killed after %v, the solve has kept %v, want %v", killed, next.Stats.Elapsed, kept)
			}
		}
	})
}

func TestAnUnusableCheckpointYieldsNoBound(t *testing.T) {
	t.Parallel()
	problem := scattered(t, 122, 5, 7, 8)
	first := func(store *simulatedStore, folder string) string {
		names := slices.Sorted(maps.Keys(store.versions))
		return names[slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, folder) })]
	}
	damage := func(folder string) func(*simulatedStore) {
		return func(store *simulatedStore) {
			stored := store.versions[first(store, folder)]
			stored[len(stored)-1].data[100]++
		}
	}
	for name, test := range map[string]struct {
		earlier pcenter.Problem
		proof   bool
		change  func(*simulatedStore)
		want    error
	}{
		"a damaged state":      {problem, true, damage("workers"), solver.ErrUnusableState},
		"a damaged refutation": {problem, true, damage("refutations"), solver.ErrUnusableState},
		"a lost refutation":    {problem, true, func(s *simulatedStore) { delete(s.versions, first(s, "refutations")) }, fs.ErrNotExist},
		"another problem":      {scattered(t, 122, 5, 7, 9), true, func(*simulatedStore) {}, solver.ErrUnusableState},
		"no refutations":       {problem, false, func(*simulatedStore) {}, nil},
	} {
		synctest.Test(t, func(t *testing.T) {
			store := newStore(0)
			earlier, _ := onCore(t, store, test.earlier, solver.Options{Proof: test.proof, TimeLimit: 10 * time.Second})
			test.change(store)
			result, warnings := onCore(t, store, problem, solver.Options{Proof: true, TimeLimit: time.Nanosecond})
			if earlier.Bound == 0 || result.Bound != 0 || len(warnings) != 1 || test.want != nil && !errors.Is(warnings[0], test.want) {
				t.Errorf("%s: the bound was %v and is %v, with the warnings %v", name, earlier.Bound, result.Bound, warnings)
			}
		})
	}
}

func TestAStoreThatFailsAtTheStartIsNotWrittenTo(t *testing.T) {
	access := &view{simulatedStore: newStore(0), fails: func() bool { return true }}
	_, err := solver.Solve(t.Context(), scattered(t, 9, 2), solver.Options{Checkpoints: &solver.Checkpoints{Store: access}})
	if !errors.Is(err, solver.ErrCheckpointStore) || !errors.Is(err, errOutage) {
		t.Errorf("got %v", err)
	}
}

func TestACheckpointHoldsTheRefutationsOfTheStateThatWasResumed(t *testing.T) {
	problem := scattered(t, 122, 5, 7, 8)
	first, _ := solveFor(t, 8e6, problem, solver.Options{Proof: true}, deepTrees())
	resume := readState(t, stateBytes(t, first), problem)
	synctest.Test(t, func(t *testing.T) {
		store := newStore(0)
		onCore(t, store, problem, solver.Options{Proof: true, Resume: resume, TimeLimit: resume.Elapsed() + 5*time.Second})
		result, warnings := onCore(t, store, problem, solver.Options{Proof: true})
		if err := proofs.Check(t.Context(), problem, result); err != nil {
			t.Errorf("%s with the warnings %v: %v", result.Status, warnings, err)
		}
	})
}

// lateList shows objects at once, and lists none yet.
type lateList struct{ *view }

func (lateList) List(context.Context, string) ([]string, error) { return nil, nil }

func TestAWorkerThatIsAloneReadsItsCheckpointThoughTheListIsLate(t *testing.T) {
	problem := scattered(t, 122, 5, 7, 8)
	synctest.Test(t, func(t *testing.T) {
		store := newStore(0)
		onCore(t, store, problem, solver.Options{TimeLimit: 40 * time.Second})
		access := &view{simulatedStore: store, core: core{pace: 1000, tick: 10 * time.Millisecond}}
		options := solver.Options{TimeLimit: time.Nanosecond, Checkpoints: &solver.Checkpoints{Store: lateList{access}}}
		if result, err := solver.SolveWith(access.core.run(t.Context()), problem, options, deepTrees()); err != nil || result.Stats.Others.Processes == 0 {
			t.Errorf("the stored state was not read: %v", err)
		}
	})
}

// hangingPeers answers no read of another worker's checkpoint.
type hangingPeers struct{ *view }

func (h hangingPeers) Get(ctx context.Context, name string, maxBytes int64) ([]byte, error) {
	if name != "workers/0" {
		<-ctx.Done()
	}
	return h.view.Get(ctx, name, maxBytes)
}

func TestAWorkerKeepsWritingWhileAReadHangs(t *testing.T) {
	problem := scattered(t, 122, 5, 7, 8)
	synctest.Test(t, func(t *testing.T) {
		access := &view{simulatedStore: newStore(100 * time.Millisecond), core: core{pace: 1000, tick: 10 * time.Millisecond}}
		options := solver.Options{TimeLimit: 5 * time.Second, Checkpoints: &solver.Checkpoints{Store: hangingPeers{access}, Workers: 2}}
		_, err := solver.SolveWith(access.core.run(t.Context()), problem, options, deepTrees())
		if written := len(access.versions["workers/0"]); err != nil || written < 10 {
			t.Errorf("%d checkpoints were written: %v", written, err)
		}
	})
}
