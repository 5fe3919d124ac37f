// Package radiussearch finds optimal radii, by choosing which radius vectors to probe.
//
// A solve has several objectives to minimise: the radius of each stage by itself, which a result
// reports and the relative regret is measured against, and the objective of the nested problem. A sum over many
// stages also has tails, whose bounds it builds on. Each has an objective search. This file runs them in turns, in rounds of growing budgets, so that a hard
// one cannot starve the others. It ends only when the bound of each but the tails has reached its incumbent.
package radiussearch

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Options holds the settings of Solve.
type Options struct {
	// Tolerance is the gap, for each radius, at which a search ends. At 0 the optimum is proven.
	Tolerance float64
	// BeforeNested, if set, is called before each turn of the nested problem.
	BeforeNested func()
}

// Solve reports true once every gap is within the tolerance, or no plan can reach every customer.
// It reports false if the meter fails first.
func Solve(known *state.State, prober *probe.Prober, meter *work.Meter, rng *rand.Rand, options Options) bool {
	hints := &known.Hints
	objectives := nestedObjectives(known, prober, meter, rng, options.Tolerance)
	if count := len(known.Stages) + len(objectives); len(hints.Objectives) != count {
		hints.Objectives = make([]state.ObjectiveHints, count)
	}
	newSearch := func(index int, o objective) *objectiveSearch {
		return &objectiveSearch{objective: o, index: index, known: known, prober: prober, meter: meter, exact: options.Tolerance == 0, ObjectiveHints: &hints.Objectives[index]}
	}
	// The largest stage comes first, since a bound on its radius holds for the smaller ones too.
	var owns []*objectiveSearch
	for stage := range slices.Backward(known.Stages) {
		owns = append(owns, newSearch(stage, ownRadius{known: known, prober: prober, stage: stage, tolerance: options.Tolerance}))
	}
	nested := newSearch(len(known.Stages), objectives[0])
	var tails []*objectiveSearch
	for k, tail := range objectives[1:] {
		tails = append(tails, newSearch(len(known.Stages)+1+k, tail))
	}

	customers, sites := prober.Places()
	thresholds := known.Run.Cover
	hints.Budget = max(hints.Budget, thresholds.RoundWork+thresholds.RoundWorkPerPoint*int64(customers+sites))
	for ; meter.Err() == nil; hints.Round, hints.Budget = hints.Round+1, nextBudget(hints.Budget, known) {
		// The unsolved own problems together get as much as the nested one.
		share := hints.Budget / int64(max(len(owns), 1))
		owns = slices.DeleteFunc(owns, func(own *objectiveSearch) bool { return own.round(share) })
		if math.IsInf(known.Own(0).Bound, 1) {
			return true
		}
		if meter.Err() == nil && options.BeforeNested != nil {
			options.BeforeNested()
		}
		if hints.Round >= firstRounds && nested.lower() < nested.upper() {
			share := work.Scale(hints.Budget, tailShare) / int64(max(len(tails), 1))
			tails = slices.DeleteFunc(tails, func(tail *objectiveSearch) bool { return tail.round(share) })
		}
		// With one stage, the nested problem is that stage's own.
		if (len(known.Stages) == 1 || nested.round(hints.Budget)) && ownSolved(known, options.Tolerance) {
			return true
		}
	}
	return false
}

// nextBudget returns the budget of the round after one with this budget. Several workers skip the short rounds,
// whose phases would end before they had heard of each other's work in them.
func nextBudget(budget int64, known *state.State) int64 {
	return min(max(work.Scale(budget, roundGrowth), teamRoundDelays*newsDelay(known)), maxRoundWork)
}

// newsDelay returns about the work that a worker does before all others know what it has found. It is 0 for one that is alone.
func newsDelay(known *state.State) int64 {
	return work.Scale(known.Run.Cover.RoundWork, delayPerDoubling*float64(bits.Len(uint(len(known.Team.Others)))))
}

// nestedObjectives returns the objective of the nested problem, and then the tails to search, the shortest first. Those
// divide the stages into about equal parts.
func nestedObjectives(known *state.State, prober *probe.Prober, meter *work.Meter, rng *rand.Rand, tolerance float64) (all []objective) {
	switch known.Run.Problem.Objective {
	case pcenter.SumAbsoluteRegret:
		stages := len(known.Stages)
		parts := min((stages-1)/known.Run.Cover.StagesPerTail, maxTails) + 1
		for part := range parts {
			tail := known.Tail((parts - part) % parts * stages / parts)
			all = append(all, &sumOfRadii{known: known, tail: tail, prober: prober, meter: meter, rng: rng, tolerance: tolerance})
		}
		return all
	case pcenter.MaxRelativeRegret:
		return []objective{relativeRegret{known: known, prober: prober, meter: meter, tolerance: tolerance}}
	}
	panic(search.Unhandled(known.Run.Problem.Objective))
}
