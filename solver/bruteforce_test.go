package solver_test

import (
	"context"
	"errors"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

var objectives = []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret}

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the property tests")
	effort    = flag.Uint64("effort", 1, "multiplies the number of seeds in the property tests")
)

// eachSeed calls check for that many seeds, times -effort.
func eachSeed(count uint64, check func(seed uint64)) {
	for k := range count * *effort {
		check(*firstSeed + k)
	}
}

// agree solves a problem to its end, and compares every report of progress with the answer. It checks
// the proof, if one is asked for.
func agree(t *testing.T, problem pcenter.Problem, answer bruteforce.Answer, options solver.Options, thresholds tuning.Thresholds) solver.Status {
	t.Helper()
	check := func(result *solver.Result, err error) {
		if err == nil {
			err = answer.Check(problem, result)
		}
		if err != nil {
			t.Fatalf("%s, %s: %v", problem.Instance.Name, problem.Objective, err)
		}
	}
	options.Progress = func(result *solver.Result) { check(result, nil) }
	result, err := solver.SolveWith(t.Context(), problem, options, thresholds)
	if err == nil && options.Proof {
		err = proofs.Check(t.Context(), problem, result)
	}
	check(result, err)
	if result.Status != solver.Optimal && result.Status != solver.Infeasible || len(result.History) > thresholds.History {
		t.Fatalf("%s, %s: the status is %s, after %d improvements", problem.Instance.Name, problem.Objective, result.Status, len(result.History))
	}
	return result.Status
}

// lowWithRoomForProof returns low thresholds at which no proof is given up.
func lowWithRoomForProof(seed uint64) tuning.Thresholds {
	thresholds := tuning.Low(seed)
	thresholds.ProofBytes = tuning.Default().ProofBytes
	return thresholds
}

// randomStart returns any plan for a third of the seeds, and otherwise nil.
func randomStart(problem pcenter.Problem, seed uint64) pcenter.Plan {
	if seed%3 != 0 {
		return nil
	}
	in := problem.Instance
	others := slices.DeleteFunc(rand.New(rand.NewPCG(seed, 3)).Perm(in.Distances.Sites()), func(site int) bool { return slices.Contains(in.Existing, site) })
	return slices.Concat(in.Existing, others)[:problem.Schedule.Largest()]
}

func TestCoverAgreesWithBruteForce(t *testing.T) {
	for name, test := range map[string]struct {
		size    bruteforce.Size
		seeds   uint64
		threads int
	}{
		"small":               {bruteforce.Small, 2000, 1},
		"many customers":      {bruteforce.Size{Customers: 150, Sites: 14, Open: 5, Periods: 3}, 300, 1},
		"threads":             {bruteforce.Size{Customers: 150, Sites: 14, Open: 5, Periods: 3}, 100, 3},
		"blocks of customers": {bruteforce.Size{Customers: 8000, Sites: 8, Open: 4, Periods: 3}, 20, 1},
		"many sites":          {bruteforce.Size{Customers: 80, Sites: 40, Open: 3, Periods: 3}, 150, 1},
		"many periods":        {bruteforce.Size{Customers: 60, Sites: 12, Open: 12, Periods: 30}, 150, 1},
		"longest schedules":   {bruteforce.Size{Customers: 30, Sites: 7, Open: 7, Periods: pcenter.MaxPeriods}, 20, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			statuses := map[solver.Status]int{}
			eachSeed(test.seeds, func(seed uint64) {
				for _, objective := range objectives {
					problem := bruteforce.Problem(seed, test.size, objective)
					answer := bruteforce.Solve(problem)
					options := solver.Options{Seed: int64(seed), Threads: test.threads, Start: randomStart(problem, seed), Proof: true}
					for _, thresholds := range []tuning.Thresholds{tuning.Default(), lowWithRoomForProof(seed)} {
						statuses[agree(t, problem, answer, options, thresholds)]++
					}
					// Coarsening is the one step that a solve with a proof leaves out.
					if _, coordinates := problem.Instance.Distances.(*pcenter.Coordinates); coordinates && tuning.Low(seed).Cover.CoarsenFrom == 0 {
						options.Proof = false
						agree(t, problem, answer, options, tuning.Low(seed))
					}
				}
			})
			if statuses[solver.Optimal] == 0 || statuses[solver.Infeasible] == 0 && test.seeds >= 100 {
				t.Errorf("the statuses are %v; want some Optimal and some Infeasible", statuses)
			}
		})
	}
}

// test/methods has the tests with the default thresholds.
func TestThePapersMethodsAgreeWithBruteForceAtLowThresholds(t *testing.T) {
	for _, method := range solver.Methods()[1:] {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			objective := objectives[0]
			if !solver.Fits(method, objective) {
				objective = objectives[1]
			}
			if err := solver.Check(method, objective); err != nil {
				testenv.Missing(t, err.Error())
			}
			// HiGHS's MIP solver, on which A1 and A3 rest, is slow to start.
			seeds := uint64(60)
			if strings.HasPrefix(method, "A1") || strings.HasPrefix(method, "A3") {
				seeds = 12
			}
			eachSeed(seeds, func(seed uint64) {
				size := bruteforce.Size{Customers: 20, Sites: 10, Open: 4, Periods: 3}
				if seed%4 == 0 {
					size = bruteforce.Size{Customers: 8, Sites: 7, Open: 7, Periods: 14}
				}
				problem := bruteforce.Problem(seed, size, objective)
				options := solver.Options{Method: method, Seed: int64(seed), Start: randomStart(problem, seed)}
				agree(t, problem, bruteforce.Solve(problem), options, tuning.Low(seed))
			})
		})
	}
}

func TestCoverCutShortKeepsValidBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	interrupted := 0
	for seed := range uint64(600) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 150, Sites: 12, Open: 5, Periods: 4}, objectives[seed%2])
		answer, reports := bruteforce.Solve(problem), rng.IntN(12)
		// Without a proof, the solve may be cut short on a coarse instance.
		for _, proof := range []bool{true, false} {
			ctx, cancel := context.WithCancel(t.Context())
			left := reports
			result, err := solver.SolveWith(ctx, problem, solver.Options{Proof: proof, Progress: func(*solver.Result) {
				if left--; left < 0 {
					cancel()
				}
			}}, lowWithRoomForProof(seed))
			cancel()
			if errors.Is(err, context.Canceled) {
				interrupted++
			} else if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if err = answer.Check(problem, result); err == nil && proof {
				err = proofs.Check(t.Context(), problem, result)
			}
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
	if interrupted < 40 {
		t.Errorf("only %d solves were cut short", interrupted)
	}
}
