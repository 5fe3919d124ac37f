package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// sumGoal is the sum of the radii.
type sumGoal struct {
	*solver
	// target is the sum that the search over boxes is trying to get below.
	target float64
	// improved says that it has found a better plan.
	improved bool
}

// box holds all radius vectors from lo up to hi, both included.
type box struct{ lo, hi []float64 }

func (b box) clone() box { return box{slices.Clone(b.lo), slices.Clone(b.hi)} }

func (g *sumGoal) bounds() (lo, hi float64) { return g.run.Bound(), g.run.Value() }

func (g *sumGoal) beat(target float64, hopeful bool) setcover.Answer {
	lo, hi := g.bounds()
	if g.target = min(target, hi); g.target <= lo {
		return setcover.No
	}
	if hopeful {
		return g.guess()
	}
	all := box{lo: make([]float64, len(g.stages)), hi: slices.Repeat([]float64{math.MaxFloat64}, len(g.stages))}
	for stage := range all.lo {
		all.lo[stage] = g.own(stage).Bound
	}
	g.improved = false
	finished := g.search(all)
	if finished {
		g.run.RaiseBound(g.target)
	}
	switch {
	case g.improved:
		return setcover.Yes
	case finished:
		return setcover.No
	}
	return setcover.Unknown
}

// search looks through a box for plans below the target, and lowers the target to each that it
// finds. It reports false if the meter ran out.
//
// A no at the box's top corner empties it. A yes that is not below the target splits it, so
// that the plan is outside one half and the other half has a higher least sum.
func (g *sumGoal) search(b box) bool {
	for !g.meter.Out() {
		if !g.tighten(b) {
			return true
		}
		r := g.probe(b.hi, false)
		if r.answer != setcover.Yes {
			return r.answer == setcover.No
		}
		if value := g.sum(r.radii, 0, r.radii[0]); value < g.target {
			g.target, g.improved = value, true
			continue
		}
		widest, width := 0, 0.0
		for stage, radius := range r.radii {
			if w := float64(g.stages[stage].repeats) * (radius - b.lo[stage]); w > width {
				widest, width = stage, w
			}
		}
		lower := b.clone()
		lower.hi[widest] = min(b.lo[widest]+(r.radii[widest]-b.lo[widest])/2, below(r.radii[widest]))
		b.lo[widest] = g.after(lower.hi[widest])
		if !g.search(lower) {
			return false
		}
	}
	return false
}

// after returns the least radius above x that a plan can have.
func (g *sumGoal) after(x float64) float64 {
	if g.sites.whole {
		x = max(math.Floor(x)+1, above(x))
		return x
	}
	return above(x)
}

// tighten cuts from a box what holds no plan below the target, and reports whether any is left.
func (g *sumGoal) tighten(b box) bool {
	for {
		// Radii never rise from one stage to the next.
		for stage := len(b.lo) - 2; stage >= 0; stage-- {
			b.lo[stage] = max(b.lo[stage], b.lo[stage+1])
		}
		if g.sum(b.lo, 0, b.lo[0]) >= g.target {
			return false
		}
		for stage := range b.hi {
			if stage > 0 {
				b.hi[stage] = min(b.hi[stage], b.hi[stage-1])
			}
			if b.hi[stage] < b.lo[stage] {
				return false
			}
			b.hi[stage] = g.highest(b, stage)
		}
		if raised, alive := g.applyFloors(b); !raised || !alive {
			return alive
		}
	}
}

// highest returns the largest radius of a stage in the box that leaves a sum below the target.
func (g *sumGoal) highest(b box, stage int) float64 {
	if g.sum(b.lo, stage, b.hi[stage]) < g.target {
		return b.hi[stage]
	}
	fits, exceeds := ordinal(b.lo[stage]), ordinal(b.hi[stage])
	for exceeds-fits > 1 {
		if middle := fits + (exceeds-fits)/2; g.sum(b.lo, stage, fromOrdinal(middle)) < g.target {
			fits = middle
		} else {
			exceeds = middle
		}
		g.meter.Spend(2 * len(b.lo))
	}
	return fromOrdinal(fits)
}

// sum adds radii that never rise, after raising those up to a stage to at least x. It adds from
// the smallest up, as the objective does, so that both round alike.
func (g *sumGoal) sum(radii []float64, upTo int, x float64) float64 {
	total := 0.0
	for stage, radius := range slices.Backward(radii) {
		if stage <= upTo && x > radius {
			radius = x
		}
		for range g.stages[stage].repeats {
			total += radius
		}
	}
	return total
}

// applyFloors raises the box where only one stage can meet a floor. If none can, it is empty.
func (g *sumGoal) applyFloors(b box) (raised, alive bool) {
	g.meter.Spend(len(g.known.floors) * len(b.lo))
	for _, f := range g.known.floors {
		able, only := 0, 0
		for stage, least := range f {
			if b.hi[stage] >= least {
				able, only = able+1, stage
			}
		}
		if able == 0 {
			return raised, false
		}
		if able == 1 && b.lo[only] < f[only] {
			b.lo[only], raised = f[only], true
		}
	}
	return raised, true
}

// guess tries one radius vector below the target: a known plan's radii, with some of one
// stage's radius moved to another.
func (g *sumGoal) guess() setcover.Answer {
	_, best := g.run.Best()
	radii := make([]float64, len(g.stages))
	for stage := range radii {
		radii[stage] = best.Radii[g.stages[stage].period]
	}
	tighter, looser := g.rng.IntN(len(radii)), g.rng.IntN(len(radii))
	room := radii[tighter] - g.own(tighter).Bound
	moved := float64(room * g.rng.Float64() * g.rng.Float64())
	if tighter != looser {
		radii[looser] += moved * float64(g.stages[tighter].repeats) / float64(g.stages[looser].repeats)
		radii[tighter] -= moved
	}
	radii[tighter] -= (g.run.Value() - g.target) / float64(g.stages[tighter].repeats)
	radii[tighter] = max(0, radii[tighter]*(1-1e-9))
	before := g.run.Value()
	if g.probe(radii, true); g.run.Value() < before {
		return setcover.Yes
	}
	return setcover.Unknown
}
