package state

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

func newState(t *testing.T, schedule ...int) *State {
	t.Helper()
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, make([]pcenter.Point, slices.Max(schedule)), nil)
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: schedule}
	return New(search.NewRun(t.Context(), problem, search.Settings{}))
}

// The state drops facts that others imply. It must still decide all that the full lists do.
func TestDroppedFactsAreStillKnown(t *testing.T) {
	for seed := range uint64(50) {
		rng, s := rand.New(rand.NewPCG(seed, 1)), newState(t, 1, 2, 3)
		draw := func() []float64 { return []float64{float64(rng.IntN(5)), float64(rng.IntN(5)), float64(rng.IntN(5))} }
		var solutions, nogoods [][]float64
		for range 20 {
			solution, nogood := draw(), draw()
			nogood[rng.IntN(3)] = []float64{math.NaN(), 2}[rng.IntN(2)]
			s.AddSolution(nil, solution)
			s.AddNogood(Nogood{Entries: nogood})
			solutions, nogoods = append(solutions, solution), append(nogoods, nogood)

			radii := draw()
			feasible := slices.ContainsFunc(solutions, func(r []float64) bool { return r[0] <= radii[0] && r[1] <= radii[1] && r[2] <= radii[2] })
			excluded := slices.ContainsFunc(nogoods, func(n []float64) bool { return !(radii[0] >= n[0] || radii[1] >= n[1] || radii[2] >= n[2]) })
			if _, found := s.SolutionWithin(radii); found != feasible || s.Excluded(radii) != excluded {
				t.Fatalf("seed %d: %v is feasible: %v, want %v; excluded: %v, want %v", seed, radii, found, feasible, s.Excluded(radii), excluded)
			}
		}
		if len(s.Solutions()) == len(solutions) || len(s.Nogoods()) == len(nogoods) {
			t.Fatalf("seed %d: nothing was dropped", seed)
		}
	}
}

func TestOnlyANogoodOfOneStageBoundsItsOwnOptimum(t *testing.T) {
	s, none := newState(t, 1, 2, 2, 3), math.NaN()
	s.AddNogood(Nogood{Entries: []float64{9, none, 8}})
	s.AddNogood(Nogood{Entries: []float64{none, 5, none}})
	if got, want := s.Run.OwnBounds(), []float64{5, 5, 5, 0}; !slices.Equal(got, want) {
		t.Errorf("the own bounds are %v, want %v", got, want)
	}
}
