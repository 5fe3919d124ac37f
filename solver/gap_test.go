package solver_test

import (
	"math"
	"slices"
	"testing"
	"testing/synctest"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

var gapLimits = []float64{0.001, 0.05, 0.2, 0.5, 0.9}

// solveToGap returns a result that agrees with brute force, is within the gap limit, and has a valid proof if one is asked for.
func solveToGap(t *testing.T, problem pcenter.Problem, answer bruteforce.Answer, options solver.Options) *solver.Result {
	t.Helper()
	result, err := solver.SolveWith(t.Context(), problem, options, lowWithRoomForProof(uint64(options.Seed)))
	if err == nil {
		err = answer.Check(problem, result)
	}
	if err == nil && options.Proof {
		err = proofs.Check(t.Context(), problem, result)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", options.Seed, err)
	}
	want := solver.GapLimit
	if math.IsInf(answer.Value, 1) {
		want = solver.Infeasible
	} else if result.Gap() == 0 && !result.ValueIsUpperBound {
		want = solver.Optimal
	}
	if result.Status != want || result.Gap() > options.GapLimit {
		t.Fatalf("seed %d: %s with the gap %v, want %s within %v", options.Seed, result.Status, result.Gap(), want, options.GapLimit)
	}
	return result
}

func TestCoverAtAGapLimitAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	statuses := map[solver.Status]int{}
	eachSeed(300, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 100, Sites: 14, Open: 5, Periods: 4}, objectives[seed%2])
		answer := bruteforce.Solve(problem)
		options := solver.Options{
			Seed: int64(seed), GapLimit: gapLimits[seed%5], Start: randomStart(problem, seed), Proof: seed%7 > 1, KeepState: true, Threads: 1 + int(seed%11)/9,
		}
		result := solveToGap(t, problem, answer, options)
		if statuses[result.Status]++; result.Status != solver.GapLimit {
			return
		}
		options.Resume = readState(t, stateBytes(t, result), problem)
		if again := solveToGap(t, problem, answer, options); again.Stats.Nodes != result.Stats.Nodes || again.Gap() > result.Gap() {
			t.Errorf("seed %d: a state within the gap %v is searched further, to %v", seed, result.Gap(), again.Gap())
		}
		options.Resume, options.GapLimit = readState(t, stateBytes(t, result), problem), 0
		agree(t, problem, answer, options, lowWithRoomForProof(seed))
	})
	if statuses[solver.GapLimit] < 30 || statuses[solver.Optimal] < 30 || statuses[solver.Infeasible] == 0 {
		t.Errorf("the statuses are only %v", statuses)
	}
}

func TestThePapersMethodsAtAGapLimitAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	for _, method := range solver.Methods()[1:] {
		objective := objectives[slices.IndexFunc(objectives, func(o pcenter.Objective) bool { return solver.Fits(method, o) })]
		if err := solver.Check(method, objective); err != nil {
			testenv.Missing(t, err.Error())
		}
		// Most small problems close in one step, so this goes on until two have not.
		for seed, stopped := uint64(0), 0; stopped < 2; seed++ {
			if seed == 500 {
				t.Fatalf("%s does not stop at the gap limit", method)
			}
			problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 30, Sites: 12, Open: 5, Periods: 4}, objective)
			if solveToGap(t, problem, bruteforce.Solve(problem), solver.Options{Method: method, Seed: int64(seed), GapLimit: 0.9}).Status == solver.GapLimit {
				stopped++
			}
		}
	}
}

func TestFaultyWorkersStopAtAGapLimit(t *testing.T) {
	t.Parallel()
	stopped := 0
	eachSeed(30, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 150, Sites: 16, Open: 6, Periods: 3}, objectives[seed%2])
		answer, limit := bruteforce.Solve(problem), gapLimits[2+seed%3]
		result := faultyCluster{
			t: t, problem: problem, check: func(result *solver.Result) error { return answer.Check(problem, result) },
			options: solver.Options{GapLimit: limit, Proof: true}, thresholds: lowWithRoomForProof(seed), workers: 3,
		}.run(seed)
		if result.Gap() > limit {
			t.Errorf("seed %d: %s with the gap %v", seed, result.Status, result.Gap())
		} else if result.Status == solver.GapLimit {
			stopped++
		}
	})
	if stopped < 3 {
		t.Errorf("only %d solves stopped at the gap limit", stopped)
	}
}

// Under the fake clock no method is abandoned, however busy the machine is.
func TestASeedFixesWhereAGapLimitStopsASolve(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		problem, options := scattered(t, 400, 10, 15, 20), solver.Options{GapLimit: 0.25}
		first, second := solve(t, problem, options, solver.GapLimit), solve(t, problem, options, solver.GapLimit)
		if !slices.Equal(first.Plan, second.Plan) || first.Bound != second.Bound {
			t.Errorf("one solve ends with %v and the bound %v, and the other with %v and %v", first.Plan, first.Bound, second.Plan, second.Bound)
		}
	})
}
