package search

import (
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
	return NewRun(pcenter.Problem{Instance: instance, Schedule: pcenter.Schedule{1, 2}, Objective: objective}, 1, 0)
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
	if plan, _ := r.Best(); !slices.Equal(plan, pcenter.Plan{1, 2}) || r.Value() != 1 || !r.OwnClosed() {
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
