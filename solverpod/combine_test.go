package solverpod

import (
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/base/downsample"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// intermediateStates returns every state through which a solve passes before its end.
func intermediateStates(t *testing.T, problem pcenter.Problem, options solver.Options) []*solver.Result {
	t.Helper()
	states := []*solver.Result{initialState(problem, solver.DefaultMethod)}
	options.Progress = func(state *solver.Result) { states = append(states, state) }
	if _, err := solver.Solve(t.Context(), problem, options); err != nil {
		t.Fatal(err)
	}
	return states
}

func throughStorage(t *testing.T, problem pcenter.Problem, state *solver.Result) *checkpoint {
	t.Helper()
	data, err := store.NewResult(problem, solver.Options{}, state, store.Instance{}).Encode()
	if err != nil {
		t.Fatal(err)
	}
	record, err := store.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	restored, err := restore.Result(problem, record)
	if err != nil {
		t.Fatal(err)
	}
	return &checkpoint{record: record, state: restored}
}

func TestResumedSolvesAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(1000) {
		objective := pcenter.Objectives()[seed%2]
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 14, Sites: 8, Open: 4, Periods: 3}, objective)
		answer, random := bruteforce.Solve(problem), rand.New(rand.NewPCG(seed, 1))
		states := intermediateStates(t, problem, solver.Options{})
		first := states[random.IntN(len(states))]
		earlier := throughStorage(t, problem, first)
		for _, second := range intermediateStates(t, problem, solver.Options{Seed: 2, Start: earlier.state.Plan}) {
			total := earlier.combine(second)
			if err := answer.Check(problem, total); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if earlier.record.Bound == nil {
				continue // An infinite bound is not stored.
			}
			if total.Value > min(first.Value, second.Value) || total.Bound < max(first.Bound, second.Bound) {
				t.Fatalf("seed %d: %v to %v and %v to %v became %v to %v",
					seed, first.Bound, first.Value, second.Bound, second.Value, total.Bound, total.Value)
			}
		}
	}
}

func TestDroppedBoundsAddNothingToAResumedSolve(t *testing.T) {
	for seed := range uint64(200) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 14, Sites: 8, Open: 4, Periods: 3}, pcenter.Objectives()[seed%2])
		answer := bruteforce.Solve(problem)
		first, err := solver.Solve(t.Context(), problem, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		earlier := throughStorage(t, problem, first)
		earlier.dropBounds()
		for _, second := range intermediateStates(t, problem, solver.Options{Seed: 2, Start: earlier.state.Plan}) {
			total := earlier.combine(second)
			if err := answer.Check(problem, total); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			sameOwnBounds := slices.EqualFunc(total.Periods, second.Periods, func(a, b solver.Period) bool { return a.Own.Bound == b.Own.Bound })
			if end := total.History[len(total.History)-1]; total.Bound != second.Bound || !sameOwnBounds || end.Bound != total.Bound || end.Value != total.Value {
				t.Fatalf("seed %d: %+v became %+v", seed, second, total)
			}
		}
	}
}

func TestDownsampleKeepsBothEnds(t *testing.T) {
	history := make([]solver.Improvement, 3*downsample.MaxHistory)
	for k := range history {
		history[k].Bound = float64(k + 1)
	}
	if kept := downsample.History(history); len(kept) > downsample.MaxHistory || kept[0].Bound != 1 || kept[len(kept)-1].Bound != 3*downsample.MaxHistory {
		t.Errorf("%d entries, from %v to %v", len(kept), kept[0], kept[len(kept)-1])
	}
}
