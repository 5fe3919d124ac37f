package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/report/internal/figure"
	"nestsolve.dev/nestsolve/report/internal/page"
)

// shortestTime is what plots round smaller times up to, since their time axes are logarithmic.
const shortestTime = 0.001

// flatTolerance is the relative difference below which two values of a plot count as the same.
const flatTolerance = 1e-9

// maxPlotted is the size from which a value is left out of a plot.
const maxPlotted = 1e100

// sample holds the values of one line of a distribution. +Inf counts toward the total, and is not drawn.
type sample struct {
	figure.Series
	values []float64
}

// plots returns the plots that compare methods, and then those on the effect of nesting.
func (st *study) plots() (methods, nesting []page.Plot) {
	for _, objective := range st.objectives() {
		all, groups := st.groupSolves(objective)
		methods = append(methods, methodPlots(objective, all, groups)...)
	}
	return methods, st.nestingPlots()
}

// nestingPlots draws the distributions of RC and RI over each problem's best plan, with a line for
// each set of instances.
func (st *study) nestingPlots() []page.Plot {
	const maxSets = 6
	sets := map[string]bool{}
	for _, p := range st.problems {
		if best := p.best(); best != nil {
			sets[best.set] = true
		}
	}
	names := slices.Sorted(maps.Keys(sets))
	if len(names) > maxSets {
		names = []string{""}
	}
	var costs, increases []sample
	objectives := st.objectives()
	for colour, set := range names {
		label := cmp.Or(set, "other instances")
		if set == "" && len(names) == 1 {
			label = "all instances"
		}
		increase := sample{Series: figure.Series{Name: label, Colour: colour}}
		counted := map[[2]string]bool{} // The own optima do not depend on the objective.
		for dash, objective := range objectives {
			cost := sample{Series: figure.Series{Name: fmt.Sprintf("%s, %s", label, objective), Colour: colour, Dash: dash}}
			if len(names) == 1 {
				cost.Name, cost.Colour = string(objective), dash
			}
			for _, p := range st.problems {
				best := p.best()
				if best == nil || best.Objective != objective || len(names) > 1 && best.set != set {
					continue
				}
				if best.nestingCost != nil {
					cost.values = append(cost.values, 100**best.nestingCost)
				}
				if key := [2]string{best.Instance.Hash, best.Facilities}; best.siteIncrease != nil && !counted[key] {
					counted[key], increase.values = true, append(increase.values, 100**best.siteIncrease)
				}
			}
			costs = append(costs, cost)
		}
		increases = append(increases, increase)
	}
	return slices.Concat(
		distribution("nesting-cost", figure.Steps{
			Title: "Relative cost of nesting (RC)", Subtitle: "Best plan of each problem",
			X: figure.Axis{Label: "RC [%]", Max: 1}, Y: percentAxis("Problems [%]"),
		}, costs, "How much the sum of the radii exceeds the sum of the periods' own optima."),
		distribution("facility-increase", figure.Steps{
			Title: "Relative increase in open facilities (RI)", Subtitle: "Each period solved by itself",
			X: figure.Axis{Label: "RI [%]", Max: 1}, Y: percentAxis("Problems [%]"),
		}, increases, "How many more sites the own optima use, together, than a nested plan."),
	)
}

func percentAxis(label string) figure.Axis { return figure.Axis{Label: label, Max: 100} }

// distribution draws the share of each sample that is at most x, and widens the x axis to hold
// them all. It returns no plot if every sample is empty. The plot is flat unless it has two
// different finite values. A profile of one method is flat, and so are gaps that are all 0.
func distribution(name string, plot figure.Steps, samples []sample, caption string) []page.Plot {
	samples = slices.DeleteFunc(samples, func(s sample) bool { return len(s.values) == 0 })
	if len(samples) == 0 {
		return nil
	}
	x, least, most := &plot.X, math.Inf(1), math.Inf(-1)
	for _, s := range samples {
		slices.Sort(s.values)
		for _, value := range s.values {
			if value < maxPlotted {
				least, most = min(least, value), max(most, value)
			}
		}
	}
	x.Min, x.Max = min(x.Min, least), max(x.Max, most)
	if x.Max = min(x.Max, maxPlotted) * 1.05; x.Log {
		x.Max *= 1.2
		x.Min = math.Pow(10, math.Floor(math.Log10(min(x.Min, x.Max/2))))
	}
	for _, s := range samples {
		s.Points = cumulative(s.values, *x)
		plot.Series = append(plot.Series, s.Series)
	}
	return []page.Plot{{File: "plots/" + name + ".svg", SVG: plot.SVG(), Caption: caption, Flat: most-least <= flatTolerance*most}}
}

// cumulative returns the steps of the distribution of sorted values, across a whole axis.
func cumulative(values []float64, x figure.Axis) []figure.Point {
	points := []figure.Point{{X: x.Min}}
	for k, value := range values {
		if value < maxPlotted {
			points = append(points, figure.Point{X: value, Y: 100 * float64(k+1) / float64(len(values))})
		}
	}
	return append(points, figure.Point{X: x.Max, Y: points[len(points)-1].Y})
}
