//go:build unix

package outside

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
)

// randomPlan returns a valid plan, and the report that gives it.
func randomPlan(random *rand.Rand, problem pcenter.Problem) (pcenter.Plan, *report) {
	in, r := problem.Instance, &report{}
	plan := pcenter.Plan(slices.Clone(in.Existing))
	for len(plan) < problem.Schedule.Largest() {
		if site := random.IntN(in.Distances.Sites()); !slices.Contains(plan, site) {
			plan = append(plan, site)
		}
	}
	for _, count := range problem.Schedule {
		var ids []string
		for _, site := range plan[:count] {
			ids = append(ids, in.SiteID(site))
		}
		r.open = append(r.open, ids)
	}
	return plan, r
}

func TestNoBetterPlanIsPassedOver(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		objective := []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret}[seed%2]
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 40, Sites: 12, Open: 5, Periods: 4}, objective)
		random, in, best := rand.New(rand.NewPCG(seed, 1)), newIncumbent(problem, nil), math.Inf(1)
		in.optima = slices.Repeat([]float64{0.5}, len(problem.Schedule))
		for line := range 50 {
			plan, r := randomPlan(random, problem)
			evaluation, err := pcenter.Evaluate(problem, plan)
			if err != nil {
				t.Fatal(err)
			}
			best = min(best, objective.Value(evaluation.Radii, in.optima))
			if _, err := in.take(t.Context(), r, line); err != nil || in.value != best {
				t.Fatalf("seed %d, line %d: the value is %v, want %v (%v)", seed, line, in.value, best, err)
			}
		}
	}
}

// counted counts the distances that are read.
type counted struct {
	pcenter.Distances
	reads int
}

func (c *counted) At(customer, site int) float64 {
	c.reads++
	return c.Distances.At(customer, site)
}

func scattered(t testing.TB, n int) pcenter.Problem {
	t.Helper()
	random, points := rand.New(rand.NewPCG(1, 1)), make([]pcenter.Point, n)
	for k := range points {
		points[k] = pcenter.Point{X: float64(random.IntN(1e6)), Y: float64(random.IntN(1e6))}
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{4, 5, 6}}
}

func TestAPlanThatIsNoBetterIsSeldomMeasuredOnAllCustomers(t *testing.T) {
	t.Parallel()
	const customers, plans = 20000, 2000
	problem := scattered(t, customers)
	distances := &counted{Distances: problem.Instance.Distances}
	problem.Instance.Distances = distances
	random, in := rand.New(rand.NewPCG(2, 1)), newIncumbent(problem, nil)
	for line := range plans {
		_, r := randomPlan(random, problem)
		if _, err := in.take(t.Context(), r, line); err != nil {
			t.Fatal(err)
		}
	}
	if distances.reads > customers*plans/10 {
		t.Errorf("%d distances were read", distances.reads)
	}
}

func TestSitesAreFoundByTheirExactIds(t *testing.T) {
	problem := road(t)
	numbered := evaluator{problem: road(t)}
	problem.Instance.SiteIDs = []string{"e", "2", "a", "c", "b"}
	named := evaluator{problem: problem}
	for id, want := range map[string]string{"2": "1 1", "5": "4 -1", "a": "-1 2", "e": "-1 0", "d": "-1 -1", "f": "-1 -1", "0": "-1 -1", "6": "-1 -1", "02": "-1 -1", "+2": "-1 -1"} {
		find := func(e *evaluator) int {
			if site, found := e.findSite(id); found {
				return site
			}
			return -1
		}
		if got := fmt.Sprint(find(&numbered), find(&named)); got != want {
			t.Errorf("%q is %s, want %s", id, got, want)
		}
	}
}

func TestAPlanThatIsNoBetterMustStillBeValid(t *testing.T) {
	problem := road(t)
	problem.Instance.Existing = []int{3}
	in := newIncumbent(problem, nil)
	if _, err := in.take(t.Context(), &report{open: [][]string{{"4"}, {"4", "5"}}}, 1); err != nil {
		t.Fatal(err)
	}
	const want = "the existing site 4 is not open in every period"
	if _, err := in.take(t.Context(), &report{open: [][]string{{"1"}, {"1", "4"}}}, 2); err == nil || err.Error() != want {
		t.Error(err)
	}
}

func BenchmarkRandomPlansOnAMillionPoints(b *testing.B) {
	problem := scattered(b, 1e6)
	random, in := rand.New(rand.NewPCG(2, 1)), newIncumbent(problem, nil)
	for b.Loop() {
		_, r := randomPlan(random, problem)
		if _, err := in.take(b.Context(), r, 1); err != nil {
			b.Fatal(err)
		}
	}
}
