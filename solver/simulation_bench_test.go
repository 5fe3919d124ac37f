package solver_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

var (
	simulate        = flag.String("simulate", "", "the problems of the simulation, each as FILE:FACILITIES:OBJECTIVE, separated by spaces")
	simulateWorkers = flag.String("workers", "1,2,16,64", "the numbers of workers of the simulation")
)

// The simulation's clock: a unit of work takes 3 ns, as on the machine of the real benchmarks, and a request to the store 100 ms.
const simulatedPace, simulatedLatency, simulatedTick = 3, 100 * time.Millisecond, 20 * time.Millisecond

// TestSimulatedSpeedUp is a benchmark, which make bench-simulation runs. Only a test can have a simulated clock.
// It checks that all numbers of workers give one value, and nothing about their times.
func TestSimulatedSpeedUp(t *testing.T) {
	if *simulate == "" {
		t.Skip("make bench-simulation runs this")
	}
	fmt.Println("| Problem | Workers | Simulated seconds | Speed-up | Nodes | Requests per worker and second | Real CPU seconds |\n|---|--:|--:|--:|--:|--:|--:|")
	for spec := range strings.FieldsSeq(*simulate) {
		problem := loadProblem(t, spec)
		var first *solver.Result
		for count := range strings.SplitSeq(*simulateWorkers, ",") {
			workers, err := strconv.Atoi(count)
			if err != nil {
				t.Fatal(err)
			}
			before := machine.CPUTime()
			result, requests := simulateSolve(t, problem, workers)
			if first == nil {
				first = result
			}
			if result.Status != solver.Optimal || result.Value != first.Value {
				t.Fatalf("%s: %d workers end %s at %v, and the first run at %v", spec, workers, result.Status, result.Value, first.Value)
			}
			seconds := result.Stats.Elapsed.Seconds()
			fmt.Printf("| %s | %d | %.1f | %.2f | %d | %.1f | %.0f |\n", spec, workers, seconds, first.Stats.Elapsed.Seconds()/seconds,
				result.Stats.Nodes, float64(requests)/float64(workers)/seconds, (machine.CPUTime() - before).Seconds())
		}
	}
}

func loadProblem(t *testing.T, spec string) pcenter.Problem {
	t.Helper()
	parts := strings.Split(spec, ":")
	if len(parts) != 3 {
		t.Fatalf("%q is not FILE:FACILITIES:OBJECTIVE", spec)
	}
	data, err := os.ReadFile(filepath.Join(os.Getenv("NESTSOLVE_INSTANCES"), parts[0]))
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := instance.Load(t.Context(), instance.Spec{File: &instance.Source{Name: parts[0], Data: data}})
	if err != nil {
		t.Fatal(err)
	}
	schedule, err := pcenter.ParseSchedule(parts[1], loaded.P)
	if err != nil {
		t.Fatal(err)
	}
	return pcenter.Problem{Instance: loaded.Instance, Schedule: schedule, Objective: pcenter.Objective(parts[2])}
}

// simulateSolve starts all workers at once, and returns the result of the first that ends, with the requests of all.
func simulateSolve(t *testing.T, problem pcenter.Problem, workers int) (first *solver.Result, requests int) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		store := newStore(simulatedLatency)
		var group sync.WaitGroup
		var once sync.Once
		for worker := range workers {
			group.Go(func() {
				access := &view{simulatedStore: store, core: core{pace: simulatedPace, tick: simulatedTick}}
				result, err := solver.Solve(access.core.run(ctx), problem, solver.Options{
					Seed: int64(1 + *firstSeed), Checkpoints: &solver.Checkpoints{Store: access, Worker: worker, Workers: workers},
					Warn: func(err error) { t.Error(err) },
				})
				once.Do(func() {
					if first = result; err != nil {
						t.Error(err)
					}
					cancel()
				})
			})
		}
		group.Wait()
		requests = store.requests
	})
	if t.Failed() {
		t.FailNow()
	}
	return first, requests
}
