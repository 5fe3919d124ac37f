package report

import (
	"bytes"
	"fmt"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func placed(t *testing.T, metric pcenter.Metric, points ...pcenter.Point) *pcenter.Instance {
	distances, err := pcenter.NewCoordinates(metric, points, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &pcenter.Instance{Distances: distances, Layout: &pcenter.Layout{Customers: points, Sites: points, Geographic: metric == pcenter.GreatCircle}}
}

func TestMap(t *testing.T) {
	type point = pcenter.Point
	line := placed(t, pcenter.Euclidean, point{}, point{X: 5}, point{X: 12})
	built := towns(t, "built", 30, 1)
	built.Existing = []int{4}
	for name, c := range map[string]struct {
		in       *pcenter.Instance
		schedule pcenter.Schedule
		want     []string
	}{
		"a line": {line, pcenter.Schedule{1, 2}, []string{
			"Sum of the radii 12, proven optimal", "Period 1: 1 site, radius 7, worst-served customer 3", "Period 2: optimal radius 5",
		}},
		"one place":      {placed(t, pcenter.Euclidean, point{X: 3}, point{X: 3}), pcenter.Schedule{1}, []string{"radius 0"}},
		"closing":        {line, pcenter.Schedule{2, 1}, []string{"a site's last period"}},
		"existing sites": {built, pcenter.Schedule{2, 3}, []string{"E: existing"}},
		"many periods":   {towns(t, "", 12, 1), pcenter.Schedule{2, 2, 2, 2, 2, 2, 2, 2, 2, 3}, []string{"Periods 7 to 9", "Period 10: 3 sites"}},
		"many sites":     {towns(t, "", 50, 1), pcenter.Schedule{48}, []string{"48 sites in all"}},
		"the poles":      {placed(t, pcenter.GreatCircle, point{Y: 90}, point{X: 100, Y: -90}, point{X: -170}), pcenter.Schedule{1, 2}, []string{"Period 2"}},
	} {
		t.Run(name, func(t *testing.T) {
			result, err := solver.Solve(t.Context(), pcenter.Problem{Instance: c.in, Schedule: c.schedule}, solver.Options{})
			if err != nil {
				t.Fatal(err)
			}
			var svg bytes.Buffer
			if err := Map(&svg, c.in, result); err != nil {
				t.Fatal(err)
			}
			wantText(t, svgText(t, svg.Bytes()), c.want...)
		})
	}
}

func TestMapNeedsCoordinatesAndAPlan(t *testing.T) {
	in := towns(t, "town", 10, 1)
	var svg bytes.Buffer
	wantText(t, fmt.Sprint(Map(&svg, in, &solver.Result{})), "no plan")
	in.Layout = nil
	wantText(t, fmt.Sprint(Map(&svg, in, &solver.Result{})), "town has no coordinates")
	if svg.Len() > 0 {
		t.Error("a map that failed wrote something")
	}
}

func TestMapOfManyPointsStaysSmall(t *testing.T) {
	in := towns(t, "many", 300_000, 1)
	result := &solver.Result{Periods: []solver.Period{{Facilities: 1, Open: []int{0}, Radius: 5000, Own: solver.Own{Open: []int{0}, Radius: 5000}}}}
	var svg bytes.Buffer
	if err := Map(&svg, in, result); err != nil || svg.Len() > 1<<20 {
		t.Errorf("the map has %d bytes (%v)", svg.Len(), err)
	}
}
