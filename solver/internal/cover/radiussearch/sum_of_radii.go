package radiussearch

// The sum of the radii, by best-first branch and bound on boxes of radius vectors. Many vectors have the
// same sum, so no single probe decides a target.
//
// The open boxes together hold the radii of every plan that is better than the incumbent, so their least
// bound is a bound on the optimum. The box with that bound is cut down to the sums below the target, and
// its upper corner is probed. If that is infeasible, so is all of the cut box, and the box's bound rises to the
// target. If it is feasible, there is a new incumbent or else the box is split. A box whose probe is
// slow is split too. The two parts hold every vector that the box did.

import (
	"container/heap"
	"math"
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/cover/primal"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type sumOfRadii struct {
	known     *state.State
	prober    *probe.Prober
	meter     *work.Meter
	rng       *rand.Rand
	tolerance float64

	// stalled says that the last attempt to prove the incumbent optimal ran almost no probe.
	stalled bool
	// meanRefutationWork is a running mean of the work that an infeasible probe takes.
	meanRefutationWork int64
}

func (o *sumOfRadii) bounds() (lower, upper float64) { return o.known.Run.Bound(), o.known.Run.Value() }

func (o *sumOfRadii) allowedGap() float64 {
	return float64(o.tolerance * float64(len(o.known.Run.Problem.Schedule)))
}

func (o *sumOfRadii) proofUnlikely() bool { return o.stalled }

func (o *sumOfRadii) searchBelow(target float64, emphasis probe.Emphasis) setcover.Status {
	run := o.known.Run
	incumbent := run.Value()
	if target = min(target, incumbent); o.known.Integral {
		target = math.Ceil(target)
	}
	if emphasis == probe.Feasibility && target > run.Bound() {
		if primal.ImproveSum(o.known, o.prober, o.meter, o.rng, target) {
			return setcover.Feasible
		}
		return setcover.Undecided
	}
	searches := o.prober.Searches()
	for !o.meter.Exhausted() {
		// A plan is in an open box, or else its sum is at least the incumbent's, at which the boxes were cut.
		bound := incumbent
		if len(o.known.Boxes) > 0 {
			bound = min(bound, o.known.Boxes[0].Bound)
		}
		run.RaiseBound(bound)
		if run.Bound() >= target {
			return setcover.Infeasible
		}
		if o.processFirstBox(target, incumbent); run.Value() < incumbent {
			return setcover.Feasible
		}
	}
	if target >= incumbent-o.allowedGap() {
		o.stalled = o.prober.Searches()-searches < stalledBelow
	}
	return setcover.Undecided
}

// processFirstBox drops the box with the least bound, raises its bound, splits it, or finds a better plan
// in it. It does none of these if the meter is exhausted first.
func (o *sumOfRadii) processFirstBox(target, incumbent float64) {
	boxes := &o.known.Boxes
	b := &(*boxes)[0]
	if !propagate(*b, incumbent, o.known, o.meter) {
		heap.Pop(boxes)
		return
	}
	// The first box's bound is reported for all, so the heap is restored as soon as that bound rises.
	if least := o.known.Stages.Sum(b.Lo); least > b.Bound {
		b.Bound = least
		heap.Fix(boxes, 0)
		return
	}
	result := probe.Result{Status: setcover.Infeasible}
	belowTarget, budget := b.Clone(), int64(work.Unlimited)
	if propagate(belowTarget, target, o.known, o.meter) {
		before, searches := o.meter.Spent, o.prober.Searches()
		budget = o.probeBudget(belowTarget, target)
		o.meter.Within(budget-b.Work, func() { result = o.prober.Probe(belowTarget.Hi, probe.Infeasibility) })
		if b.Work += o.meter.Spent - before; result.Status == setcover.Infeasible && o.prober.Searches() > searches {
			o.meanRefutationWork += (b.Work - o.meanRefutationWork) / refutationMemory
		}
	}
	switch {
	case result.Status == setcover.Infeasible:
		b.Bound, b.Work = max(b.Bound, target), 0
		heap.Fix(boxes, 0)
	case result.Status == setcover.Feasible && o.known.Run.Value() == incumbent:
		o.splitFirstBox(belowTarget.Lo, result.Radii, splitTowardSolution)
	case result.Status == setcover.Feasible:
		b.Work = 0
	case b.Work >= budget:
		// The upper corners of the parts are lower, and far easier to refute.
		o.splitFirstBox(belowTarget.Lo, belowTarget.Hi, splitSlowBox)
	}
}

// probeBudget returns the work that a box's probe gets before the box is split. Below wideBox it grows
// with the inverse cube of the width, since the parts of a narrow box are hardly easier.
func (o *sumOfRadii) probeBudget(b state.Box, target float64) int64 {
	_, width := o.widestStage(b.Lo, b.Hi)
	narrowness := max(1, wideBox*target/float64(len(o.known.Stages))/width)
	usual := max(o.known.Run.Cover.BoxWork, work.Scale(o.meanRefutationWork, slowProbeFactor))
	if budget := float64(usual) * narrowness * narrowness * narrowness; budget < work.Unlimited {
		return int64(budget)
	}
	return work.Unlimited
}

// widestStage returns the stage that adds most to the sum from one radius vector to another, and how much.
func (o *sumOfRadii) widestStage(from, to []float64) (widest int, width float64) {
	for stage, radius := range to {
		if w := float64(o.known.Stages[stage].Periods) * (radius - from[stage]); w > width {
			widest, width = stage, w
		}
	}
	return widest, width
}

// splitFirstBox splits at a share of the way from a corner that is below the target to higher radii.
// The lower part no longer holds those radii, and the upper part has a higher least sum.
func (o *sumOfRadii) splitFirstBox(corner, radii []float64, share float64) {
	stage, _ := o.widestStage(corner, radii)
	upper := heap.Pop(&o.known.Boxes).(state.Box)
	upper.Work = 0
	lower := upper.Clone()
	lower.Hi[stage] = min(corner[stage]+float64(share*(radii[stage]-corner[stage])), float.Below(radii[stage]))
	upper.Lo[stage] = o.nextRadius(lower.Hi[stage])
	upper.Bound = max(upper.Bound, o.known.Stages.SumWith(upper.Lo, stage, upper.Lo[stage]))
	lower.Index, upper.Index = o.known.Run.Log.Split(upper.Index, stage, upper.Lo[stage])
	heap.Push(&o.known.Boxes, lower)
	heap.Push(&o.known.Boxes, upper)
}

// nextRadius returns the least radius above x that a plan can have.
func (o *sumOfRadii) nextRadius(x float64) float64 {
	if o.known.Integral {
		return max(math.Floor(x)+1, float.Above(x))
	}
	return float.Above(x)
}
