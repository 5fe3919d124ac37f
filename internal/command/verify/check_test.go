package verify

import (
	"math"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

const hash = "the hash"

// stored returns a result as a store would give it back.
func stored(t *testing.T, problem pcenter.Problem, result *solver.Result) *store.Result {
	data, err := store.NewResult(problem, solver.Options{}, result, store.Instance{Hash: hash}).Encode()
	if err != nil {
		t.Fatal(err)
	}
	r, err := store.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The random problems have weights, existing sites, unreachable pairs, zero optima and falling
// schedules. Every state that a solve passes through is checked, as if a limit had stopped it there.
func TestResultsOfTheSolverPass(t *testing.T) {
	statuses := map[store.Status]int{}
	for seed := range uint64(600) {
		problem := bruteforce.Problem(seed, bruteforce.Small, pcenter.Objectives()[seed%2])
		check := func(result *solver.Result) {
			r := stored(t, problem, result)
			statuses[r.Status]++
			if mismatches := Check(r, problem.Instance, hash); mismatches != nil {
				t.Errorf("seed %d, %s: %q", seed, r.Status, mismatches)
			}
		}
		result, err := solver.Solve(t.Context(), problem, solver.Options{Progress: check})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		check(result)
	}
	if statuses[store.Optimal] == 0 || statuses[store.Infeasible] == 0 || statuses[store.Interrupted] == 0 {
		t.Errorf("the results were only %v", statuses)
	}
}

// The plan's relative regret is infinite while its period's own bound is 0.
func TestAGapWithoutAValueIsChecked(t *testing.T) {
	distances, err := pcenter.NewMatrix(1, 1, []float64{5})
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1}, Objective: pcenter.MaxRelativeRegret}
	r := stored(t, problem, &solver.Result{
		Status: solver.TimeLimit, Objective: problem.Objective, Plan: pcenter.Plan{0}, Value: math.Inf(1),
		Periods: []solver.Period{{Facilities: 1, Open: []int{0}, Radius: 5, Own: solver.Own{Open: []int{0}, Radius: 5}}},
	})
	before := Check(r, problem.Instance, hash)
	r.Gap = new(0.0)
	if after := Check(r, problem.Instance, hash); before != nil || len(after) != 1 || !strings.HasPrefix(after[0], "gap:") {
		t.Errorf("the mismatches are %q, and with a gap of 0 %q", before, after)
	}
}

func TestEveryChangeIsFound(t *testing.T) {
	loaded, err := instance.Load(t.Context(), instance.Spec{Generate: &instance.Generator{Points: 40, Seed: 1}, Options: instance.Options{Existing: []string{"7"}}})
	if err != nil {
		t.Fatal(err)
	}
	// replace puts a site that the plan does not use in place of one that it does.
	replace := func(r *store.Result, site string, periods ...int) {
		unused := 1
		for slices.Contains(r.Periods[2].Open, loaded.Instance.SiteID(unused)) {
			unused++
		}
		for _, h := range periods {
			r.Periods[h].Open[slices.Index(r.Periods[h].Open, site)] = loaded.Instance.SiteID(unused)
		}
	}
	changes := map[string]func(r *store.Result){
		"hash:":                              func(r *store.Result) { r.Instance.Hash = "another" },
		"size:":                              func(r *store.Result) { r.Instance.Customers++ },
		"existing sites:":                    func(r *store.Result) { r.Instance.Existing = nil },
		"problem:":                           func(r *store.Result) { r.Problem = "another" },
		"unknown objective":                  func(r *store.Result) { r.Objective = "" },
		"counts:":                            func(r *store.Result) { r.Periods = r.Periods[:2] },
		"has 4 open sites and must have 3":   func(r *store.Result) { r.Periods[1].Open = r.Periods[2].Open },
		"listed twice":                       func(r *store.Result) { r.Periods[2].Open[3] = r.Periods[2].Open[0] },
		"no site has the id":                 func(r *store.Result) { r.Periods[2].Open[3] = "0" },
		"not nested":                         func(r *store.Result) { replace(r, r.Periods[1].Open[2], 1) },
		"existing site 7 is not open":        func(r *store.Result) { replace(r, "7", 0, 1, 2) },
		"radius of period 3":                 func(r *store.Result) { replace(r, r.Periods[2].Open[3], 2) },
		"radius of period 1":                 func(r *store.Result) { *r.Periods[0].Radius -= 1e-6 },
		"worst-served customer of period 2":  func(r *store.Result) { r.Periods[1].Worst = "7" },
		"optimum of period 2":                func(r *store.Result) { *r.Periods[1].Optimum-- },
		"own plan of period 1: ":             func(r *store.Result) { r.Periods[0].Own.Open = []string{"7"} },
		"radius of the own plan of period 3": func(r *store.Result) { *r.Periods[2].Own.Radius++ },
		"own bound of period 1":              func(r *store.Result) { *r.Periods[0].Own.Bound++ },
		"value:":                             func(r *store.Result) { *r.Value *= 0.999; *r.Bound = *r.Value },
		"valueIsUpperBound":                  func(r *store.Result) { r.ValueIsUpperBound = true },
		"regret:":                            func(r *store.Result) { *r.Regret++ },
		"is not proven":                      func(r *store.Result) { r.Periods[0].Optimum = nil },
		"exceeds the value":                  func(r *store.Result) { *r.Bound++ },
		"does not prove":                     func(r *store.Result) { *r.Bound *= 0.5 },
		"no bound":                           func(r *store.Result) { r.Bound = nil },
		"gap:":                               func(r *store.Result) { r.Status = store.TimeLimit; *r.Bound *= 0.5 },
		"has no gap limit":                   func(r *store.Result) { r.Status = store.GapLimit },
		"exceeds the limit":                  func(r *store.Result) { r.Status, r.Limits.Gap, r.Gap = store.GapLimit, 0.49, new(0.5); *r.Bound *= 0.5 },
		"GapLimit and has no plan": func(r *store.Result) {
			r.Status, r.Periods[0].Open, r.Periods[1].Open, r.Periods[2].Open = store.GapLimit, nil, nil, nil
		},
		"Infeasible and has a plan":     func(r *store.Result) { r.Status = store.Infeasible },
		"is not the status of a result": func(r *store.Result) { r.Status = "Solved" },
		"Optimal and has no plan":       func(r *store.Result) { r.Periods[0].Open, r.Periods[1].Open, r.Periods[2].Open = nil, nil, nil },
		"is not one of them":            func(r *store.Result) { r.Unreachable = []string{"3"} },
		"workers:":                      func(r *store.Result) { r.Workers = &store.Workers{Requested: 2, Joined: 3} },
		"continuedFromSeconds:":         func(r *store.Result) { r.ContinuedFromSeconds = r.Seconds + 1 },
		"unreachable customers": func(r *store.Result) {
			r.Status, r.Unreachable, r.Periods = store.Infeasible, []string{"3"}, []store.Period{{Facilities: 2}, {Facilities: 3}, {Facilities: 4}}
		},
	}
	for _, objective := range pcenter.Objectives() {
		problem := pcenter.Problem{Instance: loaded.Instance, Schedule: pcenter.Schedule{2, 3, 4}, Objective: objective}
		result, err := solver.Solve(t.Context(), problem, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for want, change := range changes {
			r := stored(t, problem, result)
			change(r)
			if got := strings.Join(Check(r, problem.Instance, hash), "\n"); !strings.Contains(got, want) {
				t.Errorf("%s: want %q among the mismatches:\n%s", objective, want, got)
			}
		}
	}
}
