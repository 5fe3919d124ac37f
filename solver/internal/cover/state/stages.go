package state

// Stages and radius vectors. Periods with the same number of sites have the same open sites, and so
// the same radius, in every plan. They are merged into one stage, and a radius vector has one entry
// for each stage. Stages are in rising order of their sites, so a plan's radii never rise.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// Stage stands for the periods that have the same number of sites.
type Stage struct {
	// Period is the first of them, and Periods their number.
	Period, Periods int
	// Sites is the number of open sites.
	Sites int
}

// Stages lists the stages of a schedule.
type Stages []Stage

// StagesOf returns the stages of a schedule that never falls.
func StagesOf(schedule pcenter.Schedule) (stages Stages) {
	for period, sites := range schedule {
		if period == 0 || sites > schedule[period-1] {
			stages = append(stages, Stage{Period: period, Sites: sites})
		}
		stages[len(stages)-1].Periods++
	}
	return stages
}

// MostSites returns the number of sites of the last stage.
func (s Stages) MostSites() int { return s[len(s)-1].Sites }

// Unconstrained returns the radius vector that every plan is within.
func (s Stages) Unconstrained() []float64 { return slices.Repeat([]float64{math.Inf(1)}, len(s)) }

// radiiOf returns the radius vector of a plan, given the radius of each period.
func (s Stages) radiiOf(periodRadii []float64) []float64 {
	radii := make([]float64, len(s))
	for k, stage := range s {
		radii[k] = periodRadii[stage.Period]
	}
	return radii
}

// Sum adds, over all periods, radii that never rise. It adds from the smallest up, as the objective
// does, so that both round alike.
func (s Stages) Sum(radii []float64) float64 { return Sum{Stages: s}.Of(radii) }
