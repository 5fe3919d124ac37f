package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// faultyCluster runs the workers of one solve until one ends it. Their processes are killed, interrupted,
// stalled and started twice, and see the store late or not at all.
type faultyCluster struct {
	t          *testing.T
	problem    pcenter.Problem
	check      func(*solver.Result) error
	options    solver.Options
	thresholds tuning.Thresholds
	workers    int
	// pace is the time of a unit of work, in nanoseconds.
	pace  float64
	store *simulatedStore
}

// run returns the first final result.
func (c faultyCluster) run(seed uint64) (first *solver.Result) {
	// One process would take about ten seconds, and so many checkpoints.
	_, total := solveFor(c.t, work.Unlimited, c.problem, solver.Options{}, c.thresholds)
	c.pace = float64(10*time.Second) / float64(total+10_000)
	synctest.Test(c.t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		c.t, c.store = t, newStore(100*time.Millisecond)
		var group sync.WaitGroup
		var once sync.Once
		for k := range c.workers + int(seed%3)/2 {
			rng := rand.New(rand.NewPCG(seed, uint64(k)))
			// Any but the first may come late, or never.
			pause := []time.Duration{0, 0, 3 * time.Second, 1000 * time.Hour}[min(k, 1)*rng.IntN(4)]
			group.Go(func() {
				for life := 3 * time.Second; delay.Sleep(ctx, pause); life, pause = life*5/4, time.Duration(rng.Int64N(int64(2*time.Second))) {
					if result := c.process(ctx, k%c.workers, life, rng); result != nil || t.Failed() {
						once.Do(func() { first = result })
						cancel()
					}
				}
			})
		}
		group.Wait()
	})
	if c.t.Failed() {
		c.t.FailNow()
	}
	return first
}

// process runs one process for up to about its life. It checks all its results, and returns a final one.
func (c faultyCluster) process(cluster context.Context, worker int, life time.Duration, rng *rand.Rand) *solver.Result {
	ctx, stop := context.WithCancel(cluster)
	defer stop()
	defer time.AfterFunc(time.Duration(rng.Int64N(int64(2*life))), stop).Stop()
	access := &view{simulatedStore: c.store, late: []time.Duration{0, 0, time.Second, 5 * time.Second}[rng.IntN(4)]}
	access.core.pace, access.core.tick = c.pace*(0.5+2*rng.Float64()), 10*time.Millisecond
	if outages := rand.New(rand.NewPCG(rng.Uint64(), 1)); rng.IntN(3) == 0 {
		access.fails = func() bool { return outages.IntN(8) == 0 }
	}
	verify := func(result *solver.Result, err error) {
		if err == nil {
			err = c.check(result)
		}
		if err != nil {
			c.t.Errorf("%s, %s, worker %d of %d: %v", c.problem.Instance.Name, c.problem.Objective, worker, c.workers, err)
		}
	}
	options, stallAt := c.options, rng.IntN(30)
	options.Checkpoints = &solver.Checkpoints{Store: access, Worker: worker, Workers: c.workers}
	options.Progress = func(result *solver.Result) {
		verify(result, nil)
		if stallAt--; stallAt == 0 {
			delay.Sleep(ctx, 8*time.Second)
		}
	}
	options.Warn = func(err error) {
		if !errors.Is(err, errOutage) {
			verify(nil, err)
		}
	}
	result, err := solver.SolveWith(access.core.run(ctx), c.problem, options, c.thresholds)
	switch {
	case errors.Is(err, solver.ErrCheckpointStore):
		return nil
	case err != nil && !errors.Is(err, context.Canceled):
		verify(nil, err)
		return nil
	}
	c.store.mutex.Lock()
	access.fails = nil
	c.store.mutex.Unlock()
	if verify(result, nil); options.Proof {
		verify(result, proofs.Check(context.WithoutCancel(ctx), c.problem, result))
	}
	if result.Status != solver.Interrupted {
		return result
	}
	if killed := rng.IntN(2) == 0; !killed {
		verify(result, result.State.Save(context.WithoutCancel(ctx)))
	}
	return nil
}

func TestFaultyWorkersAgreeWithBruteForce(t *testing.T) {
	for name, test := range map[string]struct {
		size    bruteforce.Size
		seeds   uint64
		threads int
	}{
		"small":          {bruteforce.Small, 50, 1},
		"many customers": {bruteforce.Size{Customers: 150, Sites: 16, Open: 6, Periods: 3}, 50, 1},
		"many periods":   {bruteforce.Size{Customers: 60, Sites: 12, Open: 12, Periods: 12}, 20, 1},
		"threads":        {bruteforce.Size{Customers: 150, Sites: 16, Open: 6, Periods: 3}, 20, 3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shared, resumed := 0, 0
			eachSeed(test.seeds, func(seed uint64) {
				problem := bruteforce.Problem(seed, test.size, objectives[seed%2])
				answer := bruteforce.Solve(problem)
				others := faultyCluster{
					t: t, problem: problem, check: func(result *solver.Result) error { return answer.Check(problem, result) },
					options: solver.Options{Threads: test.threads, Proof: seed%7 > 1}, thresholds: lowWithRoomForProof(seed), workers: []int{1, 2, 3, 4, 9}[seed%5],
				}.run(seed).Stats.Others
				if shared += min(others.Workers, 1); others.Resumed {
					resumed++
				}
			})
			if least := int(test.seeds / 5); shared < least || resumed < least {
				t.Errorf("%d solves were shared and %d resumed; want at least %d of each", shared, resumed, least)
			}
		})
	}
}

// The trees of problems that brute force can solve are too small to be divided much. These are larger, and their proofs show them right.
func TestFaultyWorkersShareLargeTrees(t *testing.T) {
	for name, schedule := range map[string][]int{"one period": {11}, "nested": {5, 7, 8}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eachSeed(4, func(seed uint64) {
				problem, thresholds := scattered(t, 110+int(seed%50), schedule...), deepTrees()
				problem.Objective, problem.Instance.Name = objectives[seed%2], fmt.Sprint("seed ", seed)
				optimum := solve(t, problem, solver.Options{}, solver.Optimal).Value
				faultyCluster{
					t: t, problem: problem, options: solver.Options{Threads: 1 + int(seed%3)/2, Proof: true}, thresholds: thresholds, workers: []int{4, 1, 2, 8}[seed%4],
					check: func(result *solver.Result) error {
						if result.Bound > optimum || result.Value < optimum {
							return fmt.Errorf("the bound is %v and the value %v, but the optimum is %v", result.Bound, result.Value, optimum)
						}
						return nil
					},
				}.run(seed)
			})
		})
	}
}
