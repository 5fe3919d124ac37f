package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// valley returns five villages along a road, with one station now and two later.
func valley() pcenter.Problem {
	villages := []pcenter.Point{{X: 0}, {X: 2}, {X: 6}, {X: 10}, {X: 12}}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, villages, nil)
	if err != nil {
		log.Fatal(err)
	}
	in := &pcenter.Instance{Name: "valley", Distances: distances, Layout: &pcenter.Layout{Customers: villages, Sites: villages}}
	return pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{1, 2}}
}

func ExampleMap() {
	problem := valley()
	result, err := solver.Solve(context.Background(), problem, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var svg strings.Builder
	if err := report.Map(&svg, problem.Instance, result); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Split(svg.String(), "\n")[1])
	// Output: <title>valley: the nested plan, and each period by itself</title>
}

func ExampleWrite() {
	ctx, problem := context.Background(), valley()
	result, err := solver.Solve(ctx, problem, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	results, err := store.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	record := store.NewResult(problem, solver.Options{}, result, store.Instance{})
	if err := results.Write(ctx, "results/valley/plan.json", record); err != nil {
		log.Fatal(err)
	}

	summary, err := report.Write(ctx, results, report.Options{Title: "Stations"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Counts.Optimal, "optimal, drawn in", summary.Files[0])
	_ = os.RemoveAll(folder)
	// Output: 1 optimal, drawn in maps/valley_plan.svg
}
