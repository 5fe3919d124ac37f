package report

// This file draws the plots that compare the series of one objective.

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/figure"
	"nestsolve.dev/nestsolve/report/internal/page"
	"nestsolve.dev/nestsolve/solver"
)

func methodPlots(objective pcenter.Objective, all []series, groups []solveGroup) []page.Plot {
	var times, gaps, ratios, cpuTimes, excesses []sample
	longest, claimed := 0.0, false
	for m, line := range lines(all, objective) {
		excesses = append(excesses, sample{line, excessSample(groups, m)})
		if slices.ContainsFunc(groups, func(g solveGroup) bool { return g[m] != nil && g[m].BoundIsClaimed }) {
			line.Name, claimed = line.Name+claimMark, true
		}
		t, g, r := methodSamples(groups, m)
		times, gaps, ratios = append(times, sample{line, t}), append(gaps, sample{line, g}), append(ratios, sample{line, r})
		cpuTimes = append(cpuTimes, sample{line, cpuSample(groups, m)})
		for _, group := range groups {
			if group[m] != nil {
				longest = max(longest, group[m].Seconds)
			}
		}
	}
	name, subtitle, plain := fileName(string(objective)), string(objective), timeNote(all) == ""
	ratioLabel := "Wall-clock time over the fastest run's"
	if plain {
		cpuTimes, ratioLabel = nil, "Time over the fastest method's"
	}
	solvedLabel, proven := "Solved [%]", "proven"
	if slices.ContainsFunc(all, series.hasGapLimit) {
		solvedLabel, proven = "Solved or at the gap limit [%]", "proven or at the gap limit"
	}
	if claimed {
		subtitle, proven = subtitle+". "+claimMark+" By the solver's own claim", strings.Replace(proven, "proven", "solved", 1)
	}
	if !slices.ContainsFunc(all, series.isOutside) {
		excesses = nil
	}
	return slices.Concat(
		distribution("excess-"+name, figure.Steps{
			Title: "Excess over the best plan", Subtitle: string(objective), Y: percentAxis("Solves [%]"), X: figure.Axis{Label: "Excess [%]", Max: 1},
		}, excesses, "The share of a method's solves whose plan is within an excess of the best in this report."),
		distribution("time-"+name, figure.Steps{
			Title: "Run time", Subtitle: subtitle, Y: percentAxis(solvedLabel),
			X: figure.Axis{Label: timeLabel(plain), Log: true, Min: math.Inf(1), Max: max(longest, 10*shortestTime)},
		}, times, "The share of a method's solves that are "+proven+" within a time."),
		distribution("cpu-"+name, figure.Steps{
			Title: "Total CPU time", Subtitle: subtitle, Y: percentAxis(solvedLabel),
			X: figure.Axis{Label: "CPU time of all workers and runs [s]", Log: true, Min: math.Inf(1), Max: max(longest, 10*shortestTime)},
		}, cpuTimes, "The share that is "+proven+" within a total CPU time."),
		distribution("gap-"+name, figure.Steps{
			Title: "Optimality gap", Subtitle: subtitle, Y: percentAxis("Solves [%]"), X: figure.Axis{Label: "Gap [%]", Max: 1},
		}, gaps, "The share that ends at or below a gap. Without a plan the gap is 100%."),
		distribution("profile-"+name, figure.Steps{
			Title: "Performance profile", Subtitle: subtitle, Y: percentAxis(solvedLabel),
			X: figure.Axis{Label: ratioLabel, Log: true, Min: 1, Max: 2},
		}, ratios, "The share that is "+proven+" within a factor of the fastest method."),
	)
}

// timeLabel labels an axis of times. plain says that all are of one run on one core.
func timeLabel(plain bool) string {
	if plain {
		return "Time [s]"
	}
	return "Wall-clock time [s]"
}

// lines returns the name and the style of each series. A method's own style goes to its plain series with the least
// gap limit. The others, and outside solvers, take turns at the colours that no method of this program has.
func lines(all []series, objective pcenter.Objective) []figure.Series {
	const firstFree, free = 4, 3
	var styled []figure.Series
	others := 0
	for m, one := range all {
		if one.Plain() && !one.outside && (m == 0 || all[m-1].method != one.method) {
			line := methodSeries(one.method, objective, m)
			line.Name = one.name()
			styled = append(styled, line)
			continue
		}
		styled = append(styled, figure.Series{Name: one.name(), Colour: firstFree + others%free, Dash: others / free})
		others++
	}
	return styled
}

// cpuSample returns the CPU times of a series, with +Inf for a solve that did not reach its goal.
// It leaves out one that did, if its record is lost.
func cpuSample(groups []solveGroup, m int) (times []float64) {
	for _, group := range groups {
		switch s := group[m]; {
		case s == nil || !s.ended():
		case !s.reachedGoal():
			times = append(times, math.Inf(1))
		case s.cpuSeconds() != nil:
			times = append(times, max(s.CPUSeconds, shortestTime))
		}
	}
	return times
}

// methodSamples returns a method's times, its gaps in percent, and its times divided by the fastest method's.
func methodSamples(groups []solveGroup, m int) (times, gaps, ratios []float64) {
	unfinished := func(s *solve) bool { return s == nil || !s.ended() }
	for _, group := range groups {
		if unfinished(group[m]) {
			continue
		}
		times, gaps = append(times, group[m].timeToGoal()), append(gaps, 100*group[m].finalGap())
		// A profile is fair only on groups in which every method's solve has ended.
		if !slices.ContainsFunc(group, unfinished) {
			ratios = append(ratios, group[m].timeToGoal()/min(max(group.fastest((*solve).reachedGoal), shortestTime), math.MaxFloat64))
		}
	}
	return times, gaps, ratios
}

// timeToGoal is +Inf for a solve that did not reach its goal.
func (s *solve) timeToGoal() float64 {
	if !s.reachedGoal() {
		return math.Inf(1)
	}
	return max(s.Seconds, shortestTime)
}

// finalGap is +Inf for a failure and for a false bound, which have none.
func (s *solve) finalGap() float64 {
	switch {
	case s.solved():
		return 0
	case !s.Status.Finished(), s.refuted:
		return math.Inf(1)
	case s.Gap == nil:
		return 1
	}
	return min(max(*s.Gap, 0), 1)
}

// methodSeries chooses the colour and dashes of a method's line, so that a method of this program
// looks the same in every report. Any other is styled by place, its index among the plot's methods.
func methodSeries(method string, objective pcenter.Objective, place int) figure.Series {
	if method == solver.DefaultMethod {
		return figure.Series{Name: method}
	}
	objective = cmp.Or(objective, pcenter.SumAbsoluteRegret)
	fitting := slices.DeleteFunc(solver.Methods(), func(name string) bool {
		return name == solver.DefaultMethod || !solver.Fits(name, objective)
	})
	if k := slices.Index(fitting, method); k >= 0 {
		// The paper's methods are listed in groups of three settings. The last has the solid line.
		group, setting := k/3, k%3
		switch objective {
		case pcenter.SumAbsoluteRegret: // There is a group for each formulation, with one colour.
			return figure.Series{Name: method, Colour: 1 + group, Dash: 2 - setting}
		case pcenter.MaxRelativeRegret: // There is one group, so each setting has a colour.
			return figure.Series{Name: method, Colour: 1 + setting, Dash: 2 - setting}
		}
	}
	return figure.Series{Name: method, Colour: 5 + place%2, Dash: place / 2}
}
