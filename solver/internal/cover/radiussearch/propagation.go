package radiussearch

// Bound propagation on a box of radius vectors. Four facts hold for every plan whose sum is below a
// target, so cutting the box by them loses none: a radius is at least its stage's own bound, radii
// never rise from stage to stage, their sum is below the target, and they satisfy each nogood. They
// are applied until the box stops shrinking.

import (
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// propagate shrinks a box in place, and reports false if it holds no plan with a sum below the target.
func propagate(b state.Range, sum state.Sum, target float64, known *state.State, meter *work.Meter) bool {
	for stage := range b.Lo {
		b.Lo[stage] = max(b.Lo[stage], known.Own(stage).Bound)
	}
	for {
		for stage := len(b.Lo) - 2; stage >= 0; stage-- {
			b.Lo[stage] = max(b.Lo[stage], b.Lo[stage+1])
		}
		if sum.Of(b.Lo) >= target {
			return false
		}
		for stage := sum.First; stage < len(b.Hi); stage++ {
			if stage > 0 {
				b.Hi[stage] = min(b.Hi[stage], b.Hi[stage-1])
			}
			if b.Hi[stage] < b.Lo[stage] {
				return false
			}
			b.Hi[stage] = largestRadius(b, stage, target, sum, meter)
		}
		meter.Spend(2 * len(known.Nogoods()))
		if raised, nonEmpty := propagateNogoods(b, known.Nogoods()); !raised || !nonEmpty {
			return nonEmpty
		}
	}
}

// largestRadius returns the largest radius of a stage in the box that leaves a sum below the target. It
// bisects on the sum itself, since a subtraction could round differently.
func largestRadius(b state.Range, stage int, target float64, sum state.Sum, meter *work.Meter) float64 {
	if sum.With(b.Lo, stage, b.Hi[stage]) < target {
		return b.Hi[stage]
	}
	return float.Largest(b.Lo[stage], b.Hi[stage], func(radius float64) bool {
		meter.Spend(2 * len(b.Lo))
		return sum.With(b.Lo, stage, radius) < target
	})
}

// propagateNogoods is unit propagation. If only one stage of the box can be at least its entry in a nogood,
// it must. If none can, the box is empty.
func propagateNogoods(b state.Range, nogoods []state.Nogood) (raised, nonEmpty bool) {
nogoods:
	for _, nogood := range nogoods {
		only := -1
		for stage, entry := range nogood.Entries {
			if b.Hi[stage] >= entry {
				if only >= 0 {
					continue nogoods
				}
				only = stage
			}
		}
		if only < 0 {
			return raised, false
		}
		if b.Lo[only] < nogood.Entries[only] {
			b.Lo[only], raised = nogood.Entries[only], true
		}
	}
	return raised, true
}
