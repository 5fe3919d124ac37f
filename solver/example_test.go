package solver_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// Five villages along a road get one station now and a second one later.
func ExampleSolve() {
	villages := []pcenter.Point{{X: 0}, {X: 2}, {X: 9}, {X: 17}, {X: 20}}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, villages, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1, 2}}

	result, err := solver.Solve(context.Background(), problem, solver.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Value)
	for _, period := range result.Periods {
		fmt.Printf("%d open: radius %v, at best %v without nesting\n", period.Facilities, period.Radius, period.Own.Radius)
	}
	// Output:
	// Optimal 20
	// 1 open: radius 11, at best 11 without nesting
	// 2 open: radius 9, at best 7 without nesting
}
