package state

// Tails. A tail is the stages from some first one to the last, and its sum is that of their periods' radii. The objective
// adds radii from the smallest up, so on its way it passes the sum of each tail, to the last bit. A bound on that sum can
// therefore stand in for the radii of the tail's stages, however low those are. This is the Russian doll search of
// Verfaillie, Lemaître and Schiex. The tail from stage 0 is the objective itself.

import (
	"math"
	"slices"
)

// Sum adds radii that never rise, over the periods of a tail.
type Sum struct {
	Stages Stages
	First  int
	// Bounds holds, for each stage after First, a bound on the sum of the tail from there. It is nil if all are 0.
	Bounds []float64
}

// Of returns a bound on the sum for every plan that has at least these radii.
func (s Sum) Of(radii []float64) float64 { return s.With(radii, 0, 0) }

// With is Of with the radius of one stage, and so of all before it, raised to at least x.
func (s Sum) With(radii []float64, raised int, x float64) float64 {
	total := 0.0
	for stage := len(radii) - 1; stage >= s.First; stage-- {
		radius := radii[stage]
		if stage <= raised && x > radius {
			radius = x
		}
		for range s.Stages[stage].Periods {
			total += radius
		}
		if s.Bounds != nil && stage > s.First {
			total = max(total, s.Bounds[stage])
		}
	}
	return total
}

// Tail is what is known of the least sum of a tail.
type Tail struct {
	First int
	state *State
	boxes Box
	// best is the solution with the least sum, which is value.
	best  Solution
	value float64
}

func newTails(s *State) []Tail {
	tails := make([]Tail, len(s.Stages))
	for stage := range tails {
		tails[stage] = Tail{First: stage, state: s, value: math.Inf(1)}
	}
	return tails
}

// Tail returns the one that starts at a stage.
func (s *State) Tail(first int) *Tail { return &s.tails[first] }

// keepInTails offers a solution to every tail, in a change that is being written.
func (s *State) keepInTails(added Solution) {
	total := 0.0
	for stage, radius := range slices.Backward(added.Radii) {
		for range s.Stages[stage].Periods {
			total += radius
		}
		if t := &s.tails[stage]; total < t.value {
			t.best, t.value = added, total
		}
	}
}

// Value returns the least sum of any known plan.
func (t *Tail) Value() float64 {
	if t.First == 0 {
		return t.state.Run.Value()
	}
	return t.value
}

// Bound returns a lower bound on the sum of every plan. That of the objective is passed on to the run.
func (t *Tail) Bound() float64 {
	if t.First == 0 {
		t.state.Run.RaiseBound(t.boxes.bound)
		return t.state.Run.Bound()
	}
	return t.boxes.bound
}

// Sum returns the tail's sum, with the bounds that the shorter tails have now.
func (t *Tail) Sum() Sum {
	sum := Sum{Stages: t.state.Stages, First: t.First}
	for stage := t.First + 1; stage < len(sum.Stages); stage++ {
		if bound := t.state.tails[stage].boxes.bound; bound > 0 {
			if sum.Bounds == nil {
				sum.Bounds = make([]float64, len(sum.Stages))
			}
			sum.Bounds[stage] = bound
		}
	}
	return sum
}

// TailFacts is the stored form of a tail other than the objective.
type TailFacts struct {
	First int
	Boxes BoxFacts
}

// Bound returns a lower bound on the sum of every plan.
func (f *TailFacts) Bound() float64 { return f.Boxes.bound() }

// tailFacts returns those of the tails that have a bound, the shortest first, and their best solutions. Only a proof needs the splits
// of a box that is closed.
func (s *State) tailFacts(proof bool) (facts []TailFacts, best []Solution) {
	for stage := len(s.tails) - 1; stage > 0; stage-- {
		t := &s.tails[stage]
		if t.boxes.bound == 0 {
			continue
		}
		closedAt := t.value
		if proof {
			closedAt = math.NaN()
		}
		if facts = append(facts, TailFacts{stage, t.boxes.facts(closedAt)}); t.best.Plan != nil {
			best = append(best, t.best)
		}
	}
	return facts, best
}
