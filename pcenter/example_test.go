package pcenter_test

import (
	"fmt"
	"log"

	"nestsolve.dev/nestsolve/pcenter"
)

// Three customers and two sites, of which the second opens first.
func ExampleEvaluate() {
	minutes, err := pcenter.NewMatrix(3, 2, []float64{
		4, 12,
		9, 7,
		15, 3,
	})
	if err != nil {
		log.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: minutes}, Schedule: pcenter.Schedule{1, 2}}
	evaluation, err := pcenter.Evaluate(problem, pcenter.Plan{1, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(evaluation.Radii, pcenter.SumAbsoluteRegret.Value(evaluation.Radii, nil))
	// Output: [12 7] 19
}
