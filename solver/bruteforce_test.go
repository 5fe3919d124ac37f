package solver_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"nestsolve.dev/nestsolve/internal/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

var objectives = []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret}

func TestCoverAgreesWithBruteForce(t *testing.T) {
	for name, test := range map[string]struct {
		size  bruteforce.Size
		seeds uint64
	}{
		"small":          {bruteforce.Small, 3000},
		"many customers": {bruteforce.Size{Customers: 150, Sites: 13, Open: 5, Periods: 3}, 300},
		"many sites":     {bruteforce.Size{Customers: 80, Sites: 40, Open: 3, Periods: 3}, 100},
		"many periods":   {bruteforce.Size{Customers: 40, Sites: 8, Open: 7, Periods: 9}, 150},
	} {
		t.Run(name, func(t *testing.T) {
			statuses := map[solver.Status]int{}
			for seed := range test.seeds {
				for _, objective := range objectives {
					problem := bruteforce.Problem(seed, test.size, objective)
					answer := bruteforce.Solve(problem)
					check := func(result *solver.Result) {
						if err := answer.Check(problem, result); err != nil {
							t.Fatalf("seed %d, %s: %v", seed, objective, err)
						}
					}
					result, err := solver.Solve(t.Context(), problem, solver.Options{Seed: int64(seed), Progress: check})
					if err != nil {
						t.Fatalf("seed %d, %s: %v", seed, objective, err)
					}
					check(result)
					statuses[result.Status]++
				}
			}
			if statuses[solver.Optimal] == 0 || statuses[solver.Infeasible] == 0 || len(statuses) != 2 {
				t.Errorf("the statuses are %v; want some Optimal, some Infeasible and no other", statuses)
			}
		})
	}
}

func TestCoverCutShortKeepsValidBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	interrupted := 0
	for seed := range uint64(600) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 150, Sites: 12, Open: 5, Periods: 4}, objectives[seed%2])
		ctx, cancel := context.WithCancel(t.Context())
		left := rng.IntN(12)
		result, err := solver.Solve(ctx, problem, solver.Options{Progress: func(*solver.Result) {
			if left--; left < 0 {
				cancel()
			}
		}})
		cancel()
		if errors.Is(err, context.Canceled) {
			interrupted++
		} else if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if err := bruteforce.Solve(problem).Check(problem, result); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if interrupted < 20 {
		t.Errorf("only %d solves were cut short", interrupted)
	}
}
