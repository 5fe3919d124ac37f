package describe

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// solvedOnLine returns the outcome for five points on a line, stretched by a factor.
func solvedOnLine(t *testing.T, unit string, factor float64, objective pcenter.Objective, weights ...float64) Outcome {
	t.Helper()
	points := []pcenter.Point{{}, {X: 2 * factor}, {X: 10 * factor}, {X: 18 * factor}, {X: 20 * factor}}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Schedule: pcenter.Schedule{1, 2}, Objective: objective, Instance: &pcenter.Instance{
		Name: "line", Distances: distances, Unit: unit, Weights: weights, Layout: &pcenter.Layout{Customers: points, Sites: points},
	}}
	solved, err := solver.Solve(t.Context(), problem, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Outcome{Problem: problem, Solved: solved, Record: store.NewResult(problem, solver.Options{}, solved, store.Instance{})}
}

func TestFiguresAreRoundedAndHaveAUnit(t *testing.T) {
	const sum = pcenter.SumAbsoluteRegret
	wantText(t, Result(solvedOnLine(t, "m", 113.6772883, sum)), "the sum of the radii is 2.27 km,",
		"Radius [km] Own optimum [km] Regret [km]", "2 2 1.14 0.909 0.227 (25.00%)", "is 1.14 km away instead of 0.909 km")
	wantText(t, Result(solvedOnLine(t, "s", 282, sum)), "is 94 min,", "1 1 47 47 0 ")
	wantText(t, Result(solvedOnLine(t, "", 13627, sum)), "is 272540,", "2 2 136270 109016 27254 ")
	wantText(t, Result(solvedOnLine(t, "s", 282, pcenter.MaxRelativeRegret)), "regret is 0.25 (25.00%),", "Radius [min]")
	wantText(t, Result(solvedOnLine(t, "m", 1, sum, 3, 3, 3, 3, 3)), "is 60 weight × m,", "Radius Own optimum",
		"a customer's weight times the distance", "its radius is 30 weight × m instead of 24 weight × m")
}

func TestBoundIsNotRoundedToTheValue(t *testing.T) {
	o := solvedOnLine(t, "m", 1000, pcenter.SumAbsoluteRegret)
	o.Solved.Status, o.Solved.Bound = solver.TimeLimit, 19999.9
	o.Solved.Periods[0].Own = solver.Own{Radius: 10000, Bound: 9999.9}
	wantText(t, Result(o), "is 20 km, and no plan has less than 19.9999 km (gap under 0.01%)", "10 at least 9.9999 at most 0.0001")
	wantText(t, Progress(time.Second, o.Problem.Instance, o.Solved), "best 20 km bound 19.9999 km gap under 0.01%")
}

func TestWideCharactersAreAligned(t *testing.T) {
	o := solvedOnLine(t, "", 1, pcenter.SumAbsoluteRegret)
	o.Problem.Instance.CustomerIDs = []string{"千代田区北", "千代田区南", "千代田区中", "千代田区東", "千代田区西"}
	if text := Result(o); !strings.Contains(text, "Farthest    Change") || !strings.Contains(text, "千代田区北  open") {
		t.Errorf("the last column is not aligned:\n%s", text)
	}
}

func TestSkippedCustomersAreNamed(t *testing.T) {
	o := solvedOnLine(t, "", 1, pcenter.SumAbsoluteRegret)
	if text := Result(o); strings.Contains(text, "Left out") {
		t.Errorf("nobody was left out:\n%s", text)
	}
	o.Record.Instance.Skipped = []string{"Skerry", "Far\x1bHolm"}
	wantText(t, Result(o), "Left out: 2 more customers that no site reaches: Skerry, Far Holm.")
	for k := range 98 {
		o.Record.Instance.Skipped = append(o.Record.Instance.Skipped, fmt.Sprint("rock", k))
	}
	wantText(t, Result(o), "100 more customers", "rock17, and 80 more. With -o json")
}

func TestWorkersAndContinuedRunsAreNamed(t *testing.T) {
	o := solvedOnLine(t, "", 1, pcenter.SumAbsoluteRegret)
	o.Record.Seconds, o.Record.CPUSeconds = 12, 150
	if text := Result(o); !strings.HasSuffix(text, "seed 0, 12.00 s.\n") {
		t.Errorf("one run on one core ends otherwise:\n%s", text)
	}
	o.Record.Workers = &store.Workers{Requested: 16, Joined: 16}
	wantText(t, Result(o), "12.00 s. 16 workers took part in the solve. In total it took 12.00 s of wall-clock time and 150.00 s of CPU time.")
	o.Record.Workers.Joined, o.Record.ContinuedFromSeconds = 14, 5
	wantText(t, Result(o), "14 of 16 workers", "continued one that had stopped after 5.00 s")
}

func TestUnknownObjectiveIsShownWithoutANameOrAUnit(t *testing.T) {
	o := solvedOnLine(t, "m", 1, pcenter.SumAbsoluteRegret)
	o.Solved.Objective = "median"
	wantText(t, Status(o), "Optimal: the value is 20,")
}

// wantText checks that the text holds each part, with any run of white space read as one space.
func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
