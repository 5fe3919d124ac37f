package solver_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func scattered(t *testing.T, n int, schedule ...int) pcenter.Problem {
	t.Helper()
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	points := make([]pcenter.Point, n)
	for k := range points {
		points[k] = pcenter.Point{X: 1000 * rng.Float64(), Y: 1000 * rng.Float64()}
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: schedule}
}

func solve(t *testing.T, problem pcenter.Problem, options solver.Options, want solver.Status) *solver.Result {
	t.Helper()
	result, err := solver.Solve(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != want {
		t.Fatalf("the status is %s, want %s", result.Status, want)
	}
	return result
}

func TestASeedFixesThePlanAndNothingChangesTheValue(t *testing.T) {
	for _, objective := range objectives {
		problem := scattered(t, 300, 5, 7, 9)
		problem.Objective = objective
		first := solve(t, problem, solver.Options{Seed: 7}, solver.Optimal)
		again := solve(t, problem, solver.Options{Seed: 7, TimeLimit: time.Hour}, solver.Optimal)
		if !slices.Equal(first.Plan, again.Plan) || first.Stats.Nodes != again.Stats.Nodes {
			t.Errorf("%s: one seed gave %v and %v", objective, first.Plan, again.Plan)
		}
		for _, options := range []solver.Options{{Seed: 8}, {Threads: 3}, {Start: first.Plan}} {
			if other := solve(t, problem, options, solver.Optimal); other.Value != first.Value {
				t.Errorf("%s: %+v gives %v, not %v", objective, options, other.Value, first.Value)
			}
		}
	}
}

func TestLimitsLeaveAPlanAndABound(t *testing.T) {
	problem := scattered(t, 3000, 40, 80)
	for status, options := range map[solver.Status]solver.Options{
		solver.TimeLimit:   {TimeLimit: time.Nanosecond},
		solver.MemoryLimit: {MemoryLimit: 1},
	} {
		result := solve(t, problem, options, status)
		if len(result.Plan) != 80 || math.IsInf(result.Value, 1) || result.Bound >= result.Value {
			t.Errorf("%s: got %d sites, the value %v and the bound %v", status, len(result.Plan), result.Value, result.Bound)
		}
	}
}

func TestAStartIsNeverLost(t *testing.T) {
	problem := scattered(t, 200, 3, 5)
	best := solve(t, problem, solver.Options{}, solver.Optimal)
	if got := solve(t, problem, solver.Options{Start: best.Plan, TimeLimit: time.Nanosecond}, solver.TimeLimit); got.Value != best.Value {
		t.Errorf("from a start of %v the value is %v", best.Value, got.Value)
	}
}

func TestInfeasibleSaysWhy(t *testing.T) {
	inf := math.Inf(1)
	for want, values := range map[string][]float64{
		"no site reaches customer 2. Use --skip-unreachable": {1, 1, 1, inf, inf, inf},
		"open more sites; 2 are needed":                      {1, inf, inf, inf, 1, inf},
	} {
		distances, err := pcenter.NewMatrix(2, 3, values)
		if err != nil {
			t.Fatal(err)
		}
		problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1, 2}}
		if result := solve(t, problem, solver.Options{}, solver.Infeasible); !strings.Contains(result.Message, want) || result.Plan != nil {
			t.Errorf("got the plan %v and the message %q, want %q", result.Plan, result.Message, want)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, options := range map[string]solver.Options{
		"unknown method":       {Method: "covr"},
		"must not be negative": {TimeLimit: -1},
		"the gap limit 1:":     {GapLimit: 1},
		"the gap limit -0.1":   {GapLimit: -0.1},
		"the gap limit NaN":    {GapLimit: math.NaN()},
		"from 1 to 256":        {Threads: -1},
		"the starting plan":    {Start: pcenter.Plan{0}},
	} {
		if _, err := solver.Solve(t.Context(), scattered(t, 10, 2), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

// Whatever the order of the points, no two of the first plan's sites are nearer to each other than
// its radius. That is true of a farthest-first plan, and puts it within twice the optimum.
func TestTheFirstPlanIsFarthestFirst(t *testing.T) {
	problem := scattered(t, 100_000, 200, 400)
	points, _ := problem.Instance.Distances.(*pcenter.Coordinates).Points()
	slices.SortFunc(points, func(a, b pcenter.Point) int { return cmp.Compare(a.Y, b.Y) })
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var first *solver.Result
	_, err := solver.Solve(ctx, problem, solver.Options{Progress: func(result *solver.Result) {
		first = cmp.Or(first, result)
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || len(first.Plan) != 400 {
		t.Fatalf("the first report is %+v, and the error %v", first, err)
	}
	for _, period := range first.Periods {
		for k, site := range period.Open {
			if _, d := problem.Instance.Nearest(site, period.Open[:k]); d < period.Radius {
				t.Fatalf("of %d sites two are %v apart, and the radius is %v", period.Facilities, d, period.Radius)
			}
		}
	}
}

func TestAFirstPlanThatDoesNotFitIsReported(t *testing.T) {
	result := solve(t, scattered(t, 200_000, 2), solver.Options{MemoryLimit: 1}, solver.MemoryLimit)
	if want := "too little memory for a farthest-first plan, so 2 of the first plan's 2 sites"; len(result.Plan) != 2 || !strings.Contains(result.Message, want) {
		t.Errorf("got the plan %v and the message %q, want %q", result.Plan, result.Message, want)
	}
	// A deadline that is long past leaves no grace.
	ctx, cancel := context.WithDeadline(t.Context(), time.Now().Add(-time.Hour))
	defer cancel()
	result, err := solver.Solve(ctx, scattered(t, 200_000, 100), solver.Options{})
	if err != nil || result.Status != solver.TimeLimit || result.Plan != nil || !strings.Contains(result.Message, "too little time to evaluate") {
		t.Errorf("got %+v and the error %v", result, err)
	}
}

// slowDistances makes each step of farthest-first take 10 ms, and an evaluation read every pair.
type slowDistances struct{ size int }

func (d slowDistances) Customers() int { return d.size }
func (d slowDistances) Sites() int     { return d.size }
func (d slowDistances) At(customer, site int) float64 {
	if customer == d.size-1 && site == d.size-1 {
		time.Sleep(10 * time.Millisecond)
	}
	return float64(customer + 1)
}

func TestASolveThatIsStoppedDuringItsFirstPlanHasOne(t *testing.T) {
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: slowDistances{2000}}, Schedule: pcenter.Schedule{1000}}
	for limit, want := range map[time.Duration]solver.Status{0: solver.Interrupted, time.Hour: solver.Interrupted, time.Second: solver.TimeLimit} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			time.AfterFunc(2*time.Second, cancel)
			result, _ := solver.Solve(ctx, problem, solver.Options{TimeLimit: limit})
			if result.Status != want || len(result.Plan) != 1000 || !strings.Contains(result.Message, "drawn at random") {
				t.Errorf("under the limit %v: %s with %d sites: %s", limit, result.Status, len(result.Plan), result.Message)
			}
		})
	}
}

func TestNoMethodFitsAnUnknownObjective(t *testing.T) {
	for _, method := range solver.Methods() {
		if err := solver.Check(method, "median"); solver.Fits(method, "median") || err == nil || !strings.Contains(err.Error(), `unknown objective "median"`) {
			t.Errorf("%s: the error is %v", method, err)
		}
	}
}
