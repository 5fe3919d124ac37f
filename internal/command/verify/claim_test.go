package verify

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// withProof returns the result of a solve as a store would give it back, and its proof.
func withProof(t *testing.T, problem pcenter.Problem) (*store.Result, []byte) {
	t.Helper()
	solved, err := solver.Solve(t.Context(), problem, solver.Options{Proof: true})
	if err != nil {
		t.Fatal(err)
	}
	var proof bytes.Buffer
	if err := solved.Proof.Write(t.Context(), &proof); err != nil {
		t.Fatal(err)
	}
	return stored(t, problem, solved), proof.Bytes()
}

// proves checks a proof against a result, whose plans must pass.
func proves(t *testing.T, proof []byte, r *store.Result, in *pcenter.Instance) error {
	t.Helper()
	if mismatches := Check(r, in, hash); mismatches != nil {
		t.Fatalf("the plans do not pass: %q", mismatches)
	}
	problem := ProblemOf(r, in)
	claim, err := claimOf(r, problem)
	if err == nil {
		_, err = check.Proof(t.Context(), bytes.NewReader(proof), problem, claim)
	}
	return err
}

func TestProofsOfTheSolverPass(t *testing.T) {
	kinds := map[string]int{}
	for seed := range uint64(600) {
		problem := bruteforce.Problem(seed, bruteforce.Small, pcenter.Objectives()[seed%2])
		r, proof := withProof(t, problem)
		if err := proves(t, proof, r, problem.Instance); err != nil {
			t.Errorf("seed %d, %s: %v", seed, r.Status, err)
		}
		kinds[string(r.Status)]++
		for _, period := range r.Periods {
			if period.Own.Bound == nil {
				kinds["infinite own bound"]++
			}
		}
	}
	if len(kinds) != 3 {
		t.Errorf("the results were only %v", kinds)
	}
}

// onePeriod returns the result that calls the first site the best single one, for one customer.
func onePeriod(t *testing.T, problem pcenter.Problem, status solver.Status) *store.Result {
	const site = 0
	radius := problem.Instance.Distance(0, site)
	value := problem.Objective.Value([]float64{radius}, []float64{radius})
	return stored(t, problem, &solver.Result{
		Status: status, Objective: problem.Objective, Plan: pcenter.Plan{site}, Value: value, Bound: value,
		Periods: []solver.Period{{Facilities: 1, Open: []int{site}, Radius: radius, Own: solver.Own{Open: []int{site}, Radius: radius, Bound: radius, Proven: true}}},
	})
}

// The second site is worse by the last bit. A result that opens it and states the figures of the first
// passes Check, by its tolerance.
func TestNoWorsePlanPassesWithinTheTolerance(t *testing.T) {
	distances, err := pcenter.NewMatrix(1, 2, []float64{1, math.Nextafter(1, 2)})
	if err != nil {
		t.Fatal(err)
	}
	for _, objective := range pcenter.Objectives() {
		problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1}, Objective: objective}
		_, proof := withProof(t, problem)
		for _, status := range []solver.Status{solver.Optimal, solver.TimeLimit} {
			for name, c := range map[string]struct {
				change func(*store.Result)
				valid  bool
			}{
				"nothing":        {change: func(*store.Result) {}, valid: true},
				"the plan":       {change: func(r *store.Result) { r.Periods[0].Open = []string{"2"} }},
				"the own plan":   {change: func(r *store.Result) { r.Periods[0].Own.Open = []string{"2"} }},
				"the own bound":  {change: func(r *store.Result) { *r.Periods[0].Own.Bound = math.Nextafter(1, 2) }},
				"the root bound": {change: func(r *store.Result) { r.Stats.RootBound = new(*r.Bound + 1) }},
				"a past value":   {change: func(r *store.Result) { r.History = []store.Improvement{{Value: new(*r.Bound - 1)}} }},
				"the history":    {change: func(r *store.Result) { r.History = []store.Improvement{{Bound: new(*r.Bound + 1)}} }},
			} {
				r := onePeriod(t, problem, status)
				c.change(r)
				if err := proves(t, proof, r, problem.Instance); (err == nil) != c.valid {
					t.Errorf("%s, %s, with %s changed: %v", objective, status, name, err)
				}
			}
		}
	}
}

func TestFalseInfinitiesAreRejected(t *testing.T) {
	// One site cannot reach both customers, and two can.
	distances, err := pcenter.NewMatrix(2, 2, []float64{1, math.Inf(1), math.Inf(1), 1})
	if err != nil {
		t.Fatal(err)
	}
	in := &pcenter.Instance{Distances: distances}
	r, proof := withProof(t, pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{1, 2}})
	if err := proves(t, proof, r, in); err != nil || r.Status != store.Infeasible {
		t.Fatalf("%s: %v", r.Status, err)
	}
	r.Periods[1] = store.Period{Facilities: 2}
	if err := proves(t, proof, r, in); err == nil || !strings.Contains(err.Error(), "period 2") {
		t.Errorf("an absent own bound says that two sites cannot reach all, and the check gives %v", err)
	}

	r, proof = withProof(t, pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{2}})
	r.Status, r.Value, r.Gap, r.Regret = store.Infeasible, nil, nil, nil
	r.Periods[0].Open, r.Periods[0].Radius = nil, nil
	if err := proves(t, proof, r, in); err == nil {
		t.Error("Infeasible passed with the proof of a finite bound")
	}
}

// The sample was written by the first release with proofs, and never changes.
func TestFrozenProofStillPasses(t *testing.T) {
	const sample = "../../../store/testdata/v1/proven.json"
	v := Verifier{RequireProof: true}
	if err := v.Run(t.Context(), sample, io.Discard); err != nil {
		t.Error(err)
	}
}

func TestAValidProofOverridesErrata(t *testing.T) {
	const folder = "../../../store/testdata/v1"
	r, _, err := Read(t.Context(), filepath.Join(folder, "proven.json"))
	if err != nil {
		t.Fatal(err)
	}
	// This release's results for the relative regret are in doubt, unless the history shows their bound.
	r.Versions["nestsolve"], r.History = "v0.1.0", nil
	proof, err := os.ReadFile(filepath.Join(folder, filepath.Base(r.Proof.Key)))
	if err != nil {
		t.Fatal(err)
	}
	s, err := store.Open(t.TempDir())
	if err == nil {
		err = s.Put(t.Context(), r.Proof.Key, proof)
	}
	if err != nil {
		t.Fatal(err)
	}
	const key = "results/a/a.json"
	for _, r.Proof = range []*store.Proof{r.Proof, nil} {
		if err := s.Write(t.Context(), key, r); err != nil {
			t.Fatal(err)
		}
		for _, location := range []string{s.String(), s.Locate(key)} {
			var out strings.Builder
			if err := new(Verifier).Run(t.Context(), location, &out); err != nil || strings.Contains(out.String(), "WARNING") != (r.Proof == nil) {
				t.Errorf("%s with the proof %+v: %v\n%s", location, r.Proof, err, &out)
			}
		}
	}
}
