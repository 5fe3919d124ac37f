package cover_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

var objectives = []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret}

// check solves a problem and holds every claim on the way against the answer.
func check(t *testing.T, problem pcenter.Problem, answer bruteforce.Answer, effort int64, threads int, nets bool) {
	t.Helper()
	run := search.NewRun(problem, 1, 0)
	run.Threads = threads
	run.OnChange(func() {
		if run.Bound() > answer.Value || !search.Within(run.OwnBounds(), answer.Optima) {
			t.Fatalf("%s, %s: the bounds %v and %v exceed %+v", problem.Instance.Name, problem.Objective, run.Bound(), run.OwnBounds(), answer)
		}
	})
	if err := cover.SolveWithEffort(t.Context(), run, effort, nets); err != nil {
		t.Fatal(err)
	}
	if run.Value() != answer.Value {
		t.Fatalf("%s, %s: the value is %v, want %v", problem.Instance.Name, problem.Objective, run.Value(), answer.Value)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for name, test := range map[string]struct {
		size    bruteforce.Size
		seeds   uint64
		threads int
		nets    bool
	}{
		"many rounds":         {bruteforce.Size{Customers: 120, Sites: 14, Open: 5, Periods: 3}, 400, 1, false},
		"threads":             {bruteforce.Size{Customers: 120, Sites: 14, Open: 5, Periods: 3}, 100, 3, false},
		"blocks of customers": {bruteforce.Size{Customers: 8000, Sites: 8, Open: 4, Periods: 3}, 60, 1, false},
		"nets":                {bruteforce.Size{Customers: 60, Sites: 40, Open: 3, Periods: 3}, 300, 1, true},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range test.seeds {
				problem := bruteforce.Problem(seed, test.size, objectives[seed%2])
				slices.Sort(problem.Schedule)
				check(t, problem, bruteforce.Solve(problem), 2000, test.threads, test.nets)
			}
		})
	}
}

// Probes that run out of effort leave boxes half examined, and the sum's bound must hold meanwhile.
func TestSumWithProbesCutShort(t *testing.T) {
	for seed := range uint64(300) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 150, Sites: 13, Open: 6, Periods: 6}, objectives[0])
		slices.Sort(problem.Schedule)
		answer := bruteforce.Solve(problem)
		for _, effort := range []int64{30, 3000} {
			check(t, problem, answer, effort, 1, false)
		}
	}
}

// Brute force cannot take thousands of sites in general, but it can take all pairs of them.
func TestManySitesAgainstAllPairs(t *testing.T) {
	const sites, customers = 2200, 25
	for seed, metric := range []pcenter.Metric{pcenter.Euclidean, pcenter.RoundedEuclidean, pcenter.GreatCircle, pcenter.RoundedManhattan} {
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
		check(t, problem, answer, 1e6, 1, false)
		check(t, problem, answer, 1e6, 1, true)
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
