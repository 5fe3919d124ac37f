package radiussearch

// The sum of the radii, of all stages or of a tail, by best-first branch and bound on boxes of radius vectors. Many vectors have the
// same sum, so no single probe decides a target.
//
// The unsplit boxes together hold the radii of every plan, so their least bound is a bound on the optimum.
// The box with that bound, or with several workers any below the target, is cut down to the sums below the target, and
// its upper corner is probed. If that is infeasible, so is all of the cut box, and the box's bound rises to the
// target. If it is feasible, there is a new incumbent or else the box is split. A box whose probe is
// slow is split too. The two parts hold every vector that the box did.

import (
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
	tail      *state.Tail
	prober    *probe.Prober
	meter     *work.Meter
	rng       *rand.Rand
	tolerance float64
	chooser   state.BoxChooser
}

func (o *sumOfRadii) bounds() (lower, upper float64) { return o.tail.Bound(), o.tail.Value() }

func (o *sumOfRadii) allowedGap() float64 {
	return float64(o.tolerance * float64(len(o.known.Run.Problem.Schedule)))
}

func (*sumOfRadii) proofPremature() bool { return false }

func (o *sumOfRadii) searchBelow(target float64, emphasis probe.Emphasis) setcover.Status {
	incumbent := o.tail.Value()
	if target = min(target, incumbent); o.known.Integral() {
		target = math.Ceil(target)
	}
	if emphasis == probe.Feasibility && o.tail.First == 0 && target > o.tail.Bound() {
		if primal.ImproveSum(o.known, o.prober, o.meter, o.rng, target) {
			return setcover.Feasible
		}
		return setcover.Undecided
	}
	needless := o.prober.Needless
	defer func() { o.prober.Needless, o.known.Hints.Position.Box = needless, nil }()
	for !o.meter.Exhausted() {
		if o.tail.Bound() >= target {
			return setcover.Infeasible
		}
		b, crowded := o.chooser.Next(o.tail, target, o.rng)
		o.prober.Needless = func() bool { return !b.Open(target) || needless() }
		if o.process(b, target, incumbent, crowded); o.tail.Value() < incumbent {
			return setcover.Feasible
		}
		if o.known.Team.Size > 1 && needless() {
			return setcover.Undecided
		}
	}
	return setcover.Undecided
}

// process raises the bound of an open box, splits it, or finds a better plan in it. It does none of these if the
// meter is exhausted first, or if other workers are sooner. crowded says that they are likely to choose this box too.
func (o *sumOfRadii) process(b *state.Box, target, incumbent float64, crowded bool) {
	all, sum := o.tail.Range(b), o.tail.Sum()
	if !propagate(all, sum, incumbent, o.known, o.meter) {
		o.tail.RaiseBox(b, incumbent)
		return
	}
	if least := sum.Of(all.Lo); least > b.Bound() {
		o.tail.RaiseBox(b, least)
		return
	}
	belowTarget := all.Clone()
	if !propagate(belowTarget, sum, target, o.known, o.meter) {
		o.tail.RaiseBox(b, target)
		return
	}
	narrowness := o.narrowness(belowTarget, target)
	if crowded && narrowness <= crowdedNarrowness {
		o.split(b, belowTarget.Lo, belowTarget.Hi, splitSlowBox)
		return
	}
	budget := o.probeBudget(narrowness)
	switch result := o.probe(b, belowTarget.Hi, budget); {
	case result.Status == setcover.Infeasible:
		o.tail.RaiseBox(b, target)
		b.Work = 0
	case o.tail.Value() < incumbent:
		b.Work = 0
	case !b.Open(target): // Other workers were sooner.
	case result.Status == setcover.Feasible:
		o.split(b, belowTarget.Lo, result.Radii, splitTowardSolution)
	case b.Work >= budget:
		// The upper corners of the parts are lower, and far easier to refute.
		var corners [][]float64
		for _, part := range o.split(b, belowTarget.Lo, belowTarget.Hi, splitSlowBox) {
			if r := o.tail.Range(part).Clone(); propagate(r, sum, target, o.known, o.meter) {
				corners = append(corners, r.Hi)
			}
		}
		o.prober.Abandon(belowTarget.Hi, corners)
	}
}

// probe probes the upper corner of a box, with what is left of its budget.
func (o *sumOfRadii) probe(b *state.Box, corner []float64, budget int64) (result probe.Result) {
	before, searches := o.meter.Spent, o.prober.Searches()
	o.meter.Within(budget-b.Work, func() { result = o.prober.Probe(corner, probe.Infeasibility) })
	if b.Work += o.meter.Spent - before; result.Status == setcover.Infeasible && o.prober.Searches() > searches {
		mean := &o.known.Hints.RefutationWork
		*mean += (b.Work - *mean) / refutationMemory
	}
	return result
}

// narrowness returns how many times narrower than wideBox a box is, or 1 if it is not.
func (o *sumOfRadii) narrowness(r state.Range, target float64) float64 {
	_, width := o.widestStage(r.Lo, r.Hi)
	return max(1, wideBox*target/float64(len(o.known.Stages)-o.tail.First)/width)
}

// probeBudget returns the work that a box's probe gets before the box is split. It grows with the cube of the
// narrowness, since the parts of a narrow box are hardly easier.
func (o *sumOfRadii) probeBudget(narrowness float64) int64 {
	usual := max(o.known.Run.Cover.BoxWork, work.Scale(o.known.Hints.RefutationWork, slowProbeFactor))
	if budget := float64(usual) * narrowness * narrowness * narrowness; budget < work.Unlimited {
		return int64(budget)
	}
	return work.Unlimited
}

// widestStage returns the stage that adds most to the sum from one radius vector to another, and how much. What only brings a
// shorter tail up to its bound adds nothing, but counts a little, so that some stage is the widest if any radius grows.
func (o *sumOfRadii) widestStage(from, to []float64) (widest int, width float64) {
	sum, unused, total := o.tail.Sum(), make([]float64, len(from)), 0.0
	for stage := len(from) - 1; stage > sum.First && sum.Bounds != nil; stage-- {
		total += float64(float64(sum.Stages[stage].Periods) * from[stage])
		unused[stage], total = max(0, sum.Bounds[stage]-total), max(total, sum.Bounds[stage])
	}
	widest, covered := sum.First, 0.0
	for stage := sum.First; stage < len(to); stage++ {
		covered += unused[stage]
		whole := float64(float64(sum.Stages[stage].Periods) * (to[stage] - from[stage]))
		if w := max(whole-covered, min(whole, max(coveredWidthShare*whole, math.SmallestNonzeroFloat64))); w > width {
			widest, width = stage, w
		}
	}
	return widest, width
}

// split splits at about a share of the way from a corner that is below the target to higher radii. The lower
// part no longer holds those radii, and the upper part has a higher least sum.
//
// Workers who know slightly different nogoods should still make the same split, so they take the roundest radius nearby.
func (o *sumOfRadii) split(b *state.Box, corner, radii []float64, share float64) []*state.Box {
	stage, _ := o.widestStage(corner, radii)
	at := func(share float64) float64 { return corner[stage] + float64(share*(radii[stage]-corner[stage])) }
	highest := at(share)
	if o.known.Team.Size > 1 {
		highest = float.Roundest(at(share-splitLeeway), at(share+splitLeeway))
	}
	highest = min(highest, float.Below(radii[stage]))
	lower, upper := o.tail.SplitBox(b, stage, o.nextRadius(highest))
	// No plan has a radius in between. The narrower range gives the part's probe a larger budget.
	o.tail.Range(lower).Hi[stage] = highest
	least := o.tail.Range(upper).Lo
	o.tail.RaiseBox(upper, o.tail.Sum().With(least, stage, least[stage]))
	return []*state.Box{lower, upper}
}

// nextRadius returns the least radius above x that a plan can have.
func (o *sumOfRadii) nextRadius(x float64) float64 {
	if o.known.Integral() {
		return max(math.Floor(x)+1, float.Above(x))
	}
	return float.Above(x)
}
