// Package paper tests the default method on the paper's 180 problems, against the published values, and checks
// their proofs.
package paper

import (
	"testing"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/test/paper/published"
)

func TestPublishedProblemsEndOptimal(t *testing.T) {
	problems, err := published.Read(testenv.Root(t))
	if err != nil {
		t.Fatal(err)
	}
	proven, byInstance := 0, map[string][]published.Problem{}
	for _, problem := range problems {
		byInstance[problem.Instance] = append(byInstance[problem.Instance], problem)
		if problem.Proven {
			proven++
		}
	}
	if open := len(problems) - proven; proven != 167 || open != 13 {
		t.Fatalf("the paper has %d proven and %d open problems, want 167 and 13", proven, open)
	}

	folder := testenv.Instances(t)
	for name, problems := range byInstance {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			in, _, err := instance.ReadFile(problems[0].File(folder))
			if err != nil {
				t.Fatal(err)
			}
			for _, known := range problems {
				t.Run(string(known.Objective), func(t *testing.T) { checkOptimal(t, in, known) })
			}
		})
	}
}

func checkOptimal(t *testing.T, in *pcenter.Instance, known published.Problem) {
	problem := pcenter.Problem{Instance: in, Schedule: known.Schedule, Objective: known.Objective}
	result, err := solver.Solve(t.Context(), problem, solver.Options{TimeLimit: 5 * time.Minute, Proof: true})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != solver.Optimal {
		t.Fatalf("the solve ends as %s, with the value %v and the bound %v", result.Status, result.Value, result.Bound)
	}
	if err := known.Check(result.Value); err != nil {
		t.Error(err)
	}
	if err := proofs.Check(t.Context(), problem, result); err != nil {
		t.Errorf("the proof: %v", err)
	}
}
