package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// solveOnLine returns the outcome for the points of solveLine, stretched by a factor.
func solveOnLine(t *testing.T, unit string, factor float64, objective pcenter.Objective, weights ...float64) solveOutcome {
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
	return solveOutcome{problem: problem, solved: solved, record: store.NewResult(problem, solver.Options{}, solved, store.Instance{})}
}

func TestSolveTextGivesFewFiguresAndAUnit(t *testing.T) {
	const sum = pcenter.SumAbsoluteRegret
	solveWant(t, solveText(solveOnLine(t, "m", 113.6772883, sum)), "the sum of the radii is 2.27 km,",
		"Radius [km] Own optimum [km] Regret [km]", "2 2 1.14 0.909 0.227 (25.00%)", "is 1.14 km away instead of 0.909 km")
	solveWant(t, solveText(solveOnLine(t, "s", 282, sum)), "is 94 min,", "1 1 47 47 0 ")
	solveWant(t, solveText(solveOnLine(t, "", 13627, sum)), "is 272540,", "2 2 136270 109016 27254 ")
	solveWant(t, solveText(solveOnLine(t, "s", 282, pcenter.MaxRelativeRegret)), "regret is 0.25 (25.00%),", "Radius [min]")
	solveWant(t, solveText(solveOnLine(t, "m", 1, sum, 3, 3, 3, 3, 3)), "is 60 weight × m,", "Radius Own optimum",
		"a customer's weight times the distance", "its radius is 30 weight × m instead of 24 weight × m")
}

func TestSolveTextTellsABoundFromItsValue(t *testing.T) {
	o := solveOnLine(t, "m", 1000, pcenter.SumAbsoluteRegret)
	o.solved.Status, o.solved.Bound = solver.TimeLimit, 19999.9
	o.solved.Periods[0].Own = solver.Own{Radius: 10000, Bound: 9999.9}
	solveWant(t, solveText(o), "is 20 km, and no plan has less than 19.9999 km (gap under 0.01%)", "10 at least 9.9999 at most 0.0001")
	solveWant(t, solveProgressLine(time.Second, o.problem.Instance, o.solved), "best 20 km bound 19.9999 km gap under 0.01%")
}

func TestSolveTextAlignsWideCharacters(t *testing.T) {
	o := solveOnLine(t, "", 1, pcenter.SumAbsoluteRegret)
	o.problem.Instance.CustomerIDs = []string{"千代田区北", "千代田区南", "千代田区中", "千代田区東", "千代田区西"}
	if text := solveText(o); !strings.Contains(text, "Farthest    Change") || !strings.Contains(text, "千代田区北  open") {
		t.Errorf("the last column is not aligned:\n%s", text)
	}
}

func TestSolveNamesTheCustomersLeftOut(t *testing.T) {
	o := solveOnLine(t, "", 1, pcenter.SumAbsoluteRegret)
	if text := solveText(o); strings.Contains(text, "Left out") {
		t.Errorf("nobody was left out:\n%s", text)
	}
	o.record.Instance.Skipped = []string{"Skerry", "Far\x1bHolm"}
	solveWant(t, solveText(o), "Left out: 2 more customers that no site reaches: Skerry, Far Holm.")
	for k := range 98 {
		o.record.Instance.Skipped = append(o.record.Instance.Skipped, fmt.Sprint("rock", k))
	}
	solveWant(t, solveText(o), "100 more customers", "rock17, and 80 more. With -o json")

	o.problem.Instance.Skipped = o.record.Instance.Skipped
	var plan, notes, svg strings.Builder
	if err := (&solveOutput{format: "csv"}).print(&plan, &notes, o); err != nil {
		t.Fatal(err)
	}
	solveWant(t, notes.String(), "Left out: 100 more customers")
	if err := (solveFile{flag: "plot"}).write(&svg, o); err != nil {
		t.Fatal(err)
	}
	solveWant(t, svg.String(), "Left out: 100 customers that no site reaches.")
}

func TestShowTakesAMissingUnitFromTheInstance(t *testing.T) {
	solveInExamples(t)
	r := solveJSON(t, "solve --demand villages.csv --sites stations.csv --facilities 2,4,6")
	r.Instance.Unit = ""
	data, err := r.Encode()
	if err == nil {
		err = os.WriteFile("result.json", data, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	stdout, _ := solveRun(t, exitOK, "show result.json --plot map.svg")
	solveWant(t, stdout, "the sum of the radii is 44.4 km,")
	solveWant(t, solveRead(t, "map.svg"), "Sum of the radii 44.4 km,", "radius 13.5 km,", "optimal radius 12.8 km")
}
