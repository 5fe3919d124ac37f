package solver_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/solver"
)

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

// The search of a coarse instance is in no checkpoint.
func TestAResumedSolveGoesOnWithItsCoarseInstance(t *testing.T) {
	const part, parts = 20_000_000, 45
	problem, thresholds := scattered(t, 4000, 9), deepTrees()
	thresholds.Cover.CoarsenFrom, thresholds.Cover.CoarseSites = 0, 100
	whole, _ := solveFor(t, part*parts*2/3, problem, solver.Options{}, thresholds)
	var result *solver.Result
	var options solver.Options
	for range parts {
		result, _ = solveFor(t, part, problem, options, thresholds)
		options.Resume = result.State
	}
	if result.Bound < whole.Bound {
		t.Errorf("the bound is %v in one go, and %v after 1.5 times that work in parts", whole.Bound, result.Bound)
	}
}
