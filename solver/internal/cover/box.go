package cover

import (
	"slices"
)

// box holds all radius vectors from lo up to hi, both included.
type box struct {
	lo, hi []float64
	// bound is a lower bound on the sum of every plan in the box.
	bound float64
	// cost is the work that its open probe has had.
	cost int64
}

func (b box) clone() box { return box{lo: slices.Clone(b.lo), hi: slices.Clone(b.hi), bound: b.bound} }

// boxes is a heap with the least bound first.
type boxes []box

func (h boxes) Len() int           { return len(h) }
func (h boxes) Less(i, j int) bool { return h[i].bound < h[j].bound }
func (h boxes) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *boxes) Push(b any)        { *h = append(*h, b.(box)) }

func (h *boxes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// tighten cuts from a box what holds no plan below the target, and reports whether any is left.
func (s *solver) tighten(b box, target float64) bool {
	for stage := range b.lo {
		b.lo[stage] = max(b.lo[stage], s.own(stage).Bound)
	}
	for {
		// Radii never rise from one stage to the next.
		for stage := len(b.lo) - 2; stage >= 0; stage-- {
			b.lo[stage] = max(b.lo[stage], b.lo[stage+1])
		}
		if s.sum(b.lo, 0, b.lo[0]) >= target {
			return false
		}
		for stage := range b.hi {
			if stage > 0 {
				b.hi[stage] = min(b.hi[stage], b.hi[stage-1])
			}
			if b.hi[stage] < b.lo[stage] {
				return false
			}
			b.hi[stage] = s.highest(b, stage, target)
		}
		if raised, alive := s.applyFloors(b); !raised || !alive {
			return alive
		}
	}
}

// highest returns the largest radius of a stage in the box that leaves a sum below the target.
func (s *solver) highest(b box, stage int, target float64) float64 {
	if s.sum(b.lo, stage, b.hi[stage]) < target {
		return b.hi[stage]
	}
	fits, exceeds := ordinal(b.lo[stage]), ordinal(b.hi[stage])
	for exceeds-fits > 1 {
		if middle := fits + (exceeds-fits)/2; s.sum(b.lo, stage, fromOrdinal(middle)) < target {
			fits = middle
		} else {
			exceeds = middle
		}
		s.meter.Spend(2 * len(b.lo))
	}
	return fromOrdinal(fits)
}

// sum adds radii that never rise, after raising those up to a stage to at least x. It adds from
// the smallest up, as the objective does, so that both round alike.
func (s *solver) sum(radii []float64, upTo int, x float64) float64 {
	total := 0.0
	for stage, radius := range slices.Backward(radii) {
		if stage <= upTo && x > radius {
			radius = x
		}
		for range s.stages[stage].repeats {
			total += radius
		}
	}
	return total
}

// applyFloors raises the box where only one stage can meet a floor. If none can, it is empty.
func (s *solver) applyFloors(b box) (raised, alive bool) {
	s.meter.Spend(2 * len(s.known.floors))
floors:
	for _, f := range s.known.floors {
		only := -1
		for stage, least := range f {
			if b.hi[stage] >= least {
				if only >= 0 {
					continue floors
				}
				only = stage
			}
		}
		if only < 0 {
			return raised, false
		}
		if b.lo[only] < f[only] {
			b.lo[only], raised = f[only], true
		}
	}
	return raised, true
}
