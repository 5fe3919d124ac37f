package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
)

// newTestRun has three plans: 0,1 with the radii 10,10; 1,2 with 20,4; and 0,2 with 10,10.
func newTestRun(t *testing.T, objective pcenter.Objective) *Run {
	t.Helper()
	distances, err := pcenter.NewMatrix(2, 3, []float64{10, 4, 20, 10, 20, 4})
	if err != nil {
		t.Fatal(err)
	}
	instance := &pcenter.Instance{Distances: distances}
	return NewRun(t.Context(), pcenter.Problem{Instance: instance, Schedule: pcenter.Schedule{1, 2}, Objective: objective}, Settings{})
}

func offer(t *testing.T, r *Run, plans ...pcenter.Plan) {
	t.Helper()
	for _, plan := range plans {
		if _, err := r.Offer(plan); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheBestRegretFollowsTheOwnBounds(t *testing.T) {
	r := newTestRun(t, pcenter.MaxRelativeRegret)
	offer(t, r, pcenter.Plan{0, 1}, pcenter.Plan{1, 2})
	r.RaiseOwnBound(1, 4)
	if plan, _ := r.Best(); !slices.Equal(plan, pcenter.Plan{0, 1}) || r.Value() != 1.5 {
		t.Errorf("against the bounds 4,4 the best is %v at %v", plan, r.Value())
	}
	r.RaiseOwnBound(0, 10)
	if plan, _ := r.Best(); !slices.Equal(plan, pcenter.Plan{1, 2}) || r.Value() != 1 || !r.OwnSolved() {
		t.Errorf("against the optima 10,4 the best is %v at %v", plan, r.Value())
	}
}

func TestCheckCatchesABoundThatAPlanBeats(t *testing.T) {
	r := newTestRun(t, pcenter.SumAbsoluteRegret)
	offer(t, r, pcenter.Plan{1, 2})
	if r.RaiseBound(22); r.Check() != nil {
		t.Fatal(r.Check())
	}
	if offer(t, r, pcenter.Plan{0, 1}); r.Check() == nil {
		t.Error("a plan of 20 passes under a bound of 22")
	}
}

func TestOfferRefusesWhatIsNoPlan(t *testing.T) {
	if _, err := newTestRun(t, pcenter.SumAbsoluteRegret).Offer(pcenter.Plan{1, 1}); err == nil {
		t.Error("a repeated site is accepted")
	}
}

func TestABoundAboveTheValueIsNotHidden(t *testing.T) {
	r := newTestRun(t, pcenter.SumAbsoluteRegret)
	offer(t, r, pcenter.Plan{0, 1})
	if r.RaiseBound(21); r.Check() == nil || r.CheckClosed() == nil {
		t.Error("a bound of 21 passes beside a plan of 20")
	}
}

func TestAProofNeedsTheBoundAtTheValue(t *testing.T) {
	r := newTestRun(t, pcenter.SumAbsoluteRegret)
	if r.CheckClosed() == nil {
		t.Error("no plan and no bound pass as a proof that there is no plan")
	}
	offer(t, r, pcenter.Plan{0, 1})
	if r.RaiseBound(math.Nextafter(20, 0)); r.CheckClosed() == nil {
		t.Error("a bound just under the value passes as a proof")
	}
	if r.RaiseBound(20); r.CheckClosed() != nil {
		t.Error(r.CheckClosed())
	}
}

func TestAProofOfARegretNeedsTheOwnOptima(t *testing.T) {
	r := newTestRun(t, pcenter.MaxRelativeRegret)
	offer(t, r, pcenter.Plan{1, 2})
	r.RaiseOwnBound(1, 4)
	if r.RaiseBound(r.Value()); r.CheckClosed() == nil {
		t.Error("a regret against a mere bound passes as proven")
	}
}

// Plans come in any order while the own bounds rise to the optima. In the end the best of all is left.
func TestNoPlanThatTurnsOutBestIsDropped(t *testing.T) {
	const customers, sites, plans = 60, 40, 400
	most := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		values := make([]float64, customers*sites)
		for k := range values {
			values[k] = 1 + 99*rng.Float64()
		}
		distances, err := pcenter.NewMatrix(customers, sites, values)
		if err != nil {
			t.Fatal(err)
		}
		problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Objective: pcenter.MaxRelativeRegret}
		for count := 1; count <= 30; count++ {
			problem.Schedule = append(problem.Schedule, count)
		}
		r := NewRun(t.Context(), problem, Settings{})
		var offered [][]float64
		for range plans {
			radii, err := r.Offer(rng.Perm(sites)[:30])
			if err != nil {
				t.Fatal(err)
			}
			offered, most = append(offered, radii), max(most, len(r.candidates))
			r.RaiseOwnBound(rng.IntN(30), rng.Float64())
		}
		optima, want := r.ownRadii(), math.Inf(1)
		for _, h := range rng.Perm(30) {
			r.RaiseOwnBound(h, optima[h])
		}
		for _, radii := range offered {
			want = min(want, problem.Objective.Value(radii, optima))
		}
		if r.Value() != want || len(r.candidates) != 1 {
			t.Fatalf("seed %d: %d plans are left, the best at %v; want one at %v", seed, len(r.candidates), r.Value(), want)
		}
	}
	if most < plans/2 {
		t.Errorf("at most %d plans were in contention", most)
	}
}
