package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// knowledge keeps every answer that no other implies. Answers are monotone: a plan fits all
// larger radii, and where none fits, none fits smaller ones.
type knowledge struct {
	plans  []witness
	floors []floor
}

// witness is an evaluated plan.
type witness struct {
	plan  pcenter.Plan
	radii []float64
}

// floor records a no: every plan has some stage whose radius is at least the floor's. The
// entry of a stage that was not asked about is NaN, which no radius reaches.
type floor []float64

// excludes reports whether the floor shows that no plan is within the radii.
func (f floor) excludes(radii []float64) bool {
	for k, least := range f {
		if radii[k] >= least {
			return false
		}
	}
	return true
}

// implies reports whether f excludes all that other does.
func (f floor) implies(other floor) bool {
	for k, least := range f {
		if !math.IsNaN(least) && !(other[k] <= least) {
			return false
		}
	}
	return true
}

func (k *knowledge) addFloor(f floor) { k.floors = append(slices.DeleteFunc(k.floors, f.implies), f) }

func (k *knowledge) addPlan(w witness) {
	if _, known := k.planWithin(w.radii); !known {
		k.plans = append(slices.DeleteFunc(k.plans, func(old witness) bool { return search.Within(w.radii, old.radii) }), w)
	}
}

func (k *knowledge) planWithin(radii []float64) (witness, bool) {
	for _, w := range slices.Backward(k.plans) {
		if search.Within(w.radii, radii) {
			return w, true
		}
	}
	return witness{}, false
}

func (k *knowledge) floorAbove(radii []float64) (floor, bool) {
	for _, f := range slices.Backward(k.floors) {
		if f.excludes(radii) {
			return f, true
		}
	}
	return nil, false
}

// closest returns the plan that exceeds the radii least. There must be a plan.
func (k *knowledge) closest(radii []float64) pcenter.Plan {
	best, least := k.plans[0], math.Inf(1)
	for _, w := range k.plans {
		excess := 0.0
		for stage, radius := range w.radii {
			if radius > radii[stage] {
				excess += 1 - radii[stage]/radius
			}
		}
		if excess <= least {
			best, least = w, excess
		}
	}
	return best.plan
}
