package main

import (
	"fmt"
	"math"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
)

// largeProblem is a problem with more points, open sites or periods than the paper's.
type largeProblem struct {
	problem
	limit time.Duration
	// knownRadius is the best published radius on unrounded distances, or 0 if there is none.
	knownRadius float64
}

// bestKnown holds the radii for p = 10, 20, 30 and so on, on unrounded distances. They are
// Pullan's, as listed by timothy-ch-cheung/k-center and HUST-Smart/NPBenchmark-PCenter. Those of u1817 and pcb3038 are from
// Zhang, Lü, Su and others, IJCAI 2020.
var bestKnown = []struct {
	instance string
	scale    int
	limit    time.Duration
	radii    []float64
}{
	{"u1060", 0, time.Minute, []float64{2273.08, 1580.8, 1207.77, 1020.56, 904.92, 781.17, 710.75, 652.16, 607.87, 570.01, 538.84, 510.27, 499.65, 452.46, 447.01}},
	{"rl1323", 0, time.Minute, []float64{3077.3, 2016.4, 1631.5, 1352.36, 1187.27, 1063.01, 971.93, 895.06, 832, 787.1}},
	{"u1817", 100, 2 * time.Minute, []float64{457.91, 309.01, 240.99, 209.45, 184.91, 162.64, 148.11, 136.77, 129.51, 126.99, 109.25, 107.76, 104.73, 101.6, 91.6}},
	{"pcb3038", 100, 10 * time.Minute, []float64{728.54, 493.04}},
}

func largeProblems() (all []largeProblem) {
	bothObjectives := func(limit time.Duration, name string, schedule ...int) {
		for _, objective := range pcenter.Objectives() {
			all = append(all, largeProblem{problem: problem{Instance: name, Schedule: schedule, Objective: objective}, limit: limit})
		}
	}
	for _, name := range []string{"pcb3038", "usa13509", "d18512"} {
		bothObjectives(10*time.Second, name, 4, 5, 6)
	}
	bothObjectives(2*time.Minute, "pla85900", 4, 5, 6)

	bothObjectives(time.Minute, "kroA200", 2, 4, 6, 8, 10)
	bothObjectives(time.Minute, "eil101", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
	bothObjectives(time.Minute, "u1060", 10, 11, 12)
	bothObjectives(time.Minute, "pr439", 5, 10, 15)
	bothObjectives(time.Minute, "pmed15", 25, 50, 75)
	for _, known := range bestKnown {
		for k, radius := range known.radii {
			p := problem{Instance: known.instance, Scale: known.scale, Schedule: pcenter.Schedule{10 * (k + 1)}, Objective: sum}
			all = append(all, largeProblem{problem: p, limit: known.limit, knownRadius: radius})
		}
	}

	for _, p := range []problem{
		{Instance: "ring600", Schedule: pcenter.Schedule{2}}, {Instance: "square3000", Schedule: pcenter.Schedule{2900}},
		{Instance: "300-repeated", Schedule: pcenter.Schedule{10, 20, 30}}, {Instance: "line3000", Schedule: pcenter.Schedule{10, 20, 30}},
	} {
		p.Objective = sum
		all = append(all, largeProblem{problem: p, limit: time.Minute})
	}
	bothObjectives(time.Minute, "pcb3038", 50, 100, 150)

	million := &instance.Generator{Points: 1_000_000, Seed: 1}
	p := problem{Instance: million.Name(), Generate: million, Schedule: pcenter.Schedule{4, 5, 6}, Objective: sum}
	return append(all, largeProblem{problem: p, limit: 5 * time.Minute})
}

// compareWithKnown returns the table's cell for the best known radius. A bound above that
// radius is an error, because a plan with that radius exists.
func (p largeProblem) compareWithKnown(m measurement) (string, error) {
	if p.knownRadius == 0 {
		return "", nil
	}
	cell := fmt.Sprint(p.knownRadius)
	// Rounding keeps the order of distances, so the rounded optimum is the optimum of the
	// rounded ones. A radius that is listed as x.50 may lie on either side of the half.
	const lastDigit = 0.005
	scale := float64(max(p.Scale, 1))
	switch {
	case m.Bound > math.Round(scale*(p.knownRadius+lastDigit)):
		return cell + ", below the bound", fmt.Errorf("the bound %v is above the best known radius, %v", m.Bound, p.knownRadius)
	case m.Value < math.Round(scale*(p.knownRadius-lastDigit)):
		return cell + ", improved", nil
	}
	return cell, nil
}
