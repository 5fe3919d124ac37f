package pcenter_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// line returns an instance whose customers and sites are at these places on a line.
func line(t *testing.T, places ...float64) *pcenter.Instance {
	t.Helper()
	var points []pcenter.Point
	for _, x := range places {
		points = append(points, pcenter.Point{X: x})
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &pcenter.Instance{Name: "line", Distances: distances}
}

func TestEvaluateFollowsTheDefinition(t *testing.T) {
	for seed := range uint64(2000) {
		problem := bruteforce.Problem(seed, bruteforce.Small, pcenter.SumAbsoluteRegret)
		in := problem.Instance
		others := slices.DeleteFunc(rand.New(rand.NewPCG(seed, 1)).Perm(in.Distances.Sites()),
			func(site int) bool { return slices.Contains(in.Existing, site) })
		plan := pcenter.Plan(slices.Concat(in.Existing, others)[:problem.Schedule.Largest()])
		got, err := pcenter.Evaluate(problem, plan)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for h, count := range problem.Schedule {
			nearest := slices.Repeat([]float64{math.Inf(1)}, in.Distances.Customers())
			for customer := range nearest {
				for _, site := range plan[:count] {
					nearest[customer] = min(nearest[customer], in.Distance(customer, site))
				}
			}
			if radius := slices.Max(nearest); got.Radii[h] != radius || got.Worst[h] != slices.Index(nearest, radius) {
				t.Fatalf("seed %d, period %d: got %+v for the distances %v", seed, h+1, got, nearest)
			}
		}
	}
}

func TestEvaluateRefusesBadPlans(t *testing.T) {
	problem := pcenter.Problem{Instance: line(t, 0, 1, 2), Schedule: pcenter.Schedule{1, 2}}
	problem.Instance.Existing = []int{2}
	for text, plan := range map[string]pcenter.Plan{
		"has 1 sites and must have 2": {2},
		"site 3 is listed twice":      {2, 2},
		"not between 0 and 2":         {2, 3},
		"existing site 3 is not open": {0, 2},
	} {
		_, err := pcenter.Evaluate(problem, plan)
		wantError(t, err, text)
	}
}

func TestNewPlan(t *testing.T) {
	problem := pcenter.Problem{Instance: line(t, 0, 1, 2, 3), Schedule: pcenter.Schedule{3, 1}}
	if plan, err := pcenter.NewPlan(problem, [][]int{{0, 1, 3}, {3}}); err != nil || !slices.Equal(plan, pcenter.Plan{3, 0, 1}) {
		t.Errorf("got %v, %v", plan, err)
	}
	for text, open := range map[string][][]int{
		"site 3 is open in period 2 and not in period 1": {{0, 1, 3}, {2}},
		"period 1 has 2 open sites":                      {{0, 1}, {1}},
		"has 1 periods":                                  {{0, 1, 2}},
	} {
		_, err := pcenter.NewPlan(problem, open)
		wantError(t, err, text)
	}
}

func TestObjectivesAndGap(t *testing.T) {
	inf := math.Inf(1)
	for name, test := range map[string]struct{ got, want float64 }{
		"sum":                {pcenter.SumAbsoluteRegret.Value([]float64{22, 21, 18}, nil), 61},
		"relative":           {pcenter.MaxRelativeRegret.Value([]float64{22, 20, 17}, []float64{22, 16, 16}), 0.25},
		"zero over zero":     {pcenter.RelativeRegret(0, 0), 0},
		"more over zero":     {pcenter.RelativeRegret(1, 0), inf},
		"gap":                {pcenter.Gap(8, 6), 0.25},
		"gap at zero":        {pcenter.Gap(0, 0), 0},
		"gap without a plan": {pcenter.Gap(inf, 3), 1},
	} {
		if test.got != test.want {
			t.Errorf("%s: got %v, want %v", name, test.got, test.want)
		}
	}
}
