package probe

import (
	"math/rand/v2"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// The checkpoint of a lost worker never changes, so it shows its search as open for the rest of the solve.
func TestTheSearchOfALostWorkerDoesNotStopRowGeneration(t *testing.T) {
	const n, open, radius, interval = 3000, 12, 205, 1000
	rng, points := rand.New(rand.NewPCG(n, 1)), make([]pcenter.Point, n)
	for k := range points {
		points[k] = pcenter.Point{X: 1000 * rng.Float64(), Y: 1000 * rng.Float64()}
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: []int{open}, Objective: pcenter.SumAbsoluteRegret}
	thresholds := tuning.Default()
	// Most rounds reach their tree and are stored, as those of a hard probe are.
	thresholds.Cover.SharedWork, thresholds.SetCover.RootLocalSearch = 0, 0

	// probe runs one worker of two, which calls exchange in every interval.
	probe := func(worker int, budget int64, exchange func(*state.State, *work.Meter)) (setcover.Status, int64) {
		known, meter := state.New(search.NewRun(t.Context(), problem, search.Settings{Thresholds: thresholds, Threads: 1})), work.NewMeter(t.Context())
		known.Team = state.Team{Worker: worker, Size: 2}
		known.Offer(rand.New(rand.NewPCG(1, 1)).Perm(n)[:open], meter)
		p, err := New(t.Context(), known, meter, rand.New(rand.NewPCG(uint64(worker), 1)))
		if err != nil {
			t.Fatal(err)
		}
		due := int64(interval)
		meter.Limit, meter.OnYield = budget, func() bool {
			if meter.Spent < due {
				return false
			}
			due = meter.Spent + interval
			exchange(known, meter)
			return true
		}
		return p.Probe([]float64{radius}, Infeasibility).Status, meter.Spent
	}
	var last state.Facts
	probe(1, work.Unlimited, func(known *state.State, meter *work.Meter) {
		if last = known.Snapshot().Facts; len(last.Searches) > 0 {
			meter.Limit = 0
		}
	})
	reading := func(times int) func(*state.State, *work.Meter) {
		return func(known *state.State, _ *work.Meter) {
			if times--; times >= 0 {
				if _, err := known.Merge(t.Context(), &last); err != nil {
					t.Fatal(err)
				}
			}
			known.Snapshot()
		}
	}
	want, needed := probe(0, work.Unlimited, reading(1))
	got, spent := probe(0, 20*needed, reading(1<<30))
	if got != want {
		t.Errorf("the probe takes %d units of work if the lost worker's state is read once, and is undecided after %d if it is read in every interval", needed, spent)
	}
}
