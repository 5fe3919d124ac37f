package instance_test

import (
	"context"
	"fmt"
	"log"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// A table of travel times, in which one pair is unreachable and one site is already built.
func ExampleLoad() {
	minutes := &instance.Source{Name: "minutes.csv", Data: []byte(`village;Harbour;Market;Quarry
Alderby;4,5;12;30
Fernwick;25;9;6,5
Mossholm;;14;11
`)}
	ctx := context.Background()
	loaded, err := instance.Load(ctx, instance.Spec{Matrix: minutes, Options: instance.Options{Existing: []string{"Market"}}})
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range loaded.Notes {
		fmt.Println(note)
	}
	result, err := solver.Solve(ctx, pcenter.Problem{Instance: loaded.Instance, Schedule: pcenter.Schedule{1, 2}}, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for h, site := range result.Plan {
		fmt.Println(loaded.Instance.SiteID(site), result.Periods[h].Radius)
	}
	// Output:
	// minutes.csv: 3 customers and 3 sites; a row for each customer and a column for each site ("Harbour", "Market", "Quarry"), demand="village"
	// 1 of the 9 pairs of a customer and a site are unreachable
	// Market 14
	// Quarry 12
}

// Points from files, with each customer's distance weighted by a column.
func ExampleReadSource() {
	villages, err := instance.ReadSource("../examples/planning/villages.csv")
	if err != nil {
		log.Fatal(err)
	}
	loaded, err := instance.Load(context.Background(), instance.Spec{Demand: villages, Options: instance.Options{Weight: "population"}})
	if err != nil {
		log.Fatal(err)
	}
	in := loaded.Instance
	fmt.Println(in.Name, in.Distances.Customers(), in.CustomerID(0), in.Weights[0])
	// Output: villages 48 Alderby 2720
}

func ExampleGenerator() {
	loaded, err := instance.Load(context.Background(), instance.Spec{Generate: &instance.Generator{Points: 500, Clusters: 8, Seed: 1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Instance.Name, loaded.Instance.Distances.Sites())
	// Output: random-500-c8-s1 500
}
