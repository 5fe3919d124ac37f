package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

// Brute force cannot take thousands of sites in general, but it can take all pairs of them.
func TestManySitesAgainstAllPairs(t *testing.T) {
	const sites, customers = 2200, 25
	for seed, metric := range []pcenter.Metric{pcenter.Euclidean, pcenter.RoundedEuclidean, pcenter.GreatCircle, pcenter.RoundedManhattan, pcenter.FloorEuclidean} {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		points := make([]pcenter.Point, customers+sites)
		for k := range points {
			points[k] = pcenter.Point{X: 300*rng.Float64() - 150, Y: 160*rng.Float64() - 80}
		}
		distances, err := pcenter.NewCoordinates(metric, points[:customers], points[customers:])
		if err != nil {
			t.Fatal(err)
		}
		in := &pcenter.Instance{Name: string(metric), Distances: distances}
		for range customers {
			in.Weights = append(in.Weights, 1+float64(rng.IntN(2)))
		}
		problem, answer := pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{1, 2}, Objective: objectives[0]}, allPairs(in)
		for _, coarsenFrom := range []int{0, math.MaxInt} {
			thresholds := tuning.Default()
			thresholds.Cover.RoundWork, thresholds.Cover.CoarsenFrom, thresholds.Cover.CoarseSites = 1e6, coarsenFrom, 2
			agree(t, problem, answer, solver.Options{Proof: coarsenFrom > 0}, thresholds)
		}
	}
}

func allPairs(in *pcenter.Instance) bruteforce.Answer {
	columns, alone := make([][]float64, in.Distances.Sites()), make([]float64, in.Distances.Sites())
	for site := range columns {
		for customer := range in.Distances.Customers() {
			columns[site] = append(columns[site], in.Distance(customer, site))
		}
		alone[site] = slices.Max(columns[site])
	}
	answer := bruteforce.Answer{Value: math.Inf(1), Optima: []float64{slices.Min(alone), math.Inf(1)}}
	for a, first := range columns {
		for b, second := range columns[a+1:] {
			both := 0.0
			for customer, d := range first {
				if d > both && second[customer] > both {
					both = min(d, second[customer])
				}
			}
			answer.Optima[1] = min(answer.Optima[1], both)
			answer.Value = min(answer.Value, both+min(alone[a], alone[a+1+b]))
		}
	}
	return answer
}
