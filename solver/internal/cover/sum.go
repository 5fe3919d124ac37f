package cover

import (
	"container/heap"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// sumGoal is the sum of the radii. It keeps boxes of radius vectors that together hold every
// plan that may be better than the best, and works on the one with the least bound.
type sumGoal struct {
	*solver
	open boxes
	// stalled says that the last attempt at a proof settled almost no box.
	stalled bool
}

func newSumGoal(s *solver) *sumGoal {
	all := box{lo: make([]float64, len(s.stages)), hi: slices.Repeat([]float64{math.MaxFloat64}, len(s.stages))}
	return &sumGoal{solver: s, open: boxes{all}}
}

func (g *sumGoal) bounds() (lo, hi float64) { return g.run.Bound(), g.run.Value() }

func (g *sumGoal) remote() bool { return g.stalled }

func (g *sumGoal) beat(target float64, hopeful bool) setcover.Answer {
	best := g.run.Value()
	if target = min(target, best); g.sites.whole {
		target = math.Ceil(target)
	}
	if hopeful && target > g.run.Bound() {
		return g.guess(target)
	}
	probes := g.probes
	for !g.meter.Out() {
		if len(g.open) == 0 {
			g.run.RaiseBound(best)
		} else {
			g.run.RaiseBound(g.open[0].bound)
		}
		if g.run.Bound() >= target {
			return setcover.No
		}
		if g.examine(target, best); g.run.Value() < best {
			return setcover.Yes
		}
	}
	if target >= best {
		g.stalled = g.probes-probes < 4
	}
	return setcover.Unknown
}

// examine probes the top corner of what the first box holds below the target. A no raises
// the box's bound to the target. A yes is a better plan, or else splits the box.
func (g *sumGoal) examine(target, best float64) {
	b := &g.open[0]
	if !g.tighten(*b, best) {
		heap.Pop(&g.open)
		return
	}
	b.bound = max(b.bound, g.sum(b.lo, 0, b.lo[0]))
	r := reply{answer: setcover.No}
	part := b.clone()
	if g.tighten(part, target) {
		r = g.probe(part.hi, false)
	}
	switch {
	case r.answer == setcover.No:
		b.bound = max(b.bound, target)
		heap.Fix(&g.open, 0)
	case r.answer == setcover.Yes && g.run.Value() == best:
		g.split(part.lo, r.radii)
	}
}

// cutAt is where a box is divided, as a share of the way from its corner to the plan.
const cutAt = 0.6

// split divides the first box between a corner that is below the target and a plan that is
// not. The lower part no longer holds the plan, and the upper part has a higher least sum.
func (g *sumGoal) split(corner, plan []float64) {
	widest, width := 0, 0.0
	for stage, radius := range plan {
		if w := float64(g.stages[stage].repeats) * (radius - corner[stage]); w > width {
			widest, width = stage, w
		}
	}
	upper := heap.Pop(&g.open).(box)
	lower := upper.clone()
	lower.hi[widest] = min(corner[widest]+float64(cutAt*(plan[widest]-corner[widest])), below(plan[widest]))
	upper.lo[widest] = g.after(lower.hi[widest])
	upper.bound = max(upper.bound, g.sum(upper.lo, widest, upper.lo[widest]))
	heap.Push(&g.open, lower)
	heap.Push(&g.open, upper)
}

// after returns the least radius above x that a plan can have.
func (g *sumGoal) after(x float64) float64 {
	if g.sites.whole {
		return max(math.Floor(x)+1, above(x))
	}
	return above(x)
}
