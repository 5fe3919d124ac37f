package planfile_test

import (
	"log"
	"os"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/planfile"
)

// road returns three villages on a line, each a site too.
func road(schedule ...int) pcenter.Problem {
	points, ids := []pcenter.Point{{X: 0}, {X: 3}, {X: 10}}, []string{"West", "007", "East"}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	if err != nil {
		log.Fatal(err)
	}
	in := &pcenter.Instance{Distances: distances, CustomerIDs: ids, SiteIDs: ids, Layout: &pcenter.Layout{Customers: points, Sites: points}}
	return pcenter.Problem{Instance: in, Schedule: schedule}
}

func ExampleSites() {
	table, err := planfile.Sites(road(1, 2), pcenter.Plan{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// site,opening_period,last_period,existing,x,y
	// 007,1,2,false,3,0
	// East,2,2,false,10,0
}

func ExampleAssignments() {
	table, err := planfile.Assignments(road(1, 2), pcenter.Plan{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// customer,period,site,distance,x,y
	// West,1,007,3,0,0
	// West,2,007,3,0,0
	// 007,1,007,0,3,0
	// 007,2,007,0,3,0
	// East,1,007,7,10,0
	// East,2,East,0,10,0
}
