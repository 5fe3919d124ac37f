package cover

import (
	"math"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// ratioGoal is the largest ratio of a radius to the best radius known for its stage alone.
// Once those are proven, it is 1 plus the relative regret.
type ratioGoal struct{ *solver }

func (g ratioGoal) references() []float64 {
	references := make([]float64, len(g.stages))
	for stage := range references {
		references[stage] = g.own(stage).Radius
	}
	return references
}

func (g ratioGoal) best(references []float64) search.Ratio {
	best := search.Ratio{Radius: math.Inf(1), Optimum: 1}
	for _, w := range g.known.plans {
		if math.IsInf(w.radii[0], 1) {
			continue
		}
		if ratio := search.LargestRatio(w.radii, references); ratio.Compare(best) < 0 {
			best = ratio
		}
	}
	return best
}

// regretBound returns the highest bound on the relative regret that a floor gives. An own
// optimum is no larger than its reference, so the true regret is no smaller than this.
func regretBound(floors []floor, references []float64) float64 {
	bound := 0.0
	for _, f := range floors {
		least := math.Inf(1)
		for stage, radius := range f {
			if !math.IsNaN(radius) {
				least = min(least, pcenter.RelativeRegret(radius, references[stage]))
			}
		}
		bound = max(bound, least)
	}
	return bound
}

func (g ratioGoal) bounds() (lo, hi float64) {
	references := g.references()
	best := g.best(references)
	return 1 + regretBound(g.known.floors, references), 1 + pcenter.RelativeRegret(best.Radius, best.Optimum)
}

func (g ratioGoal) allowance() float64 {
	if g.tolerance == 0 {
		return 0
	}
	return g.tolerance / g.own(0).Radius
}

func (g ratioGoal) remote() bool { return !g.ownsSettled() }

func (g ratioGoal) beat(target float64, hopeful bool) setcover.Answer {
	references := g.references()
	g.meter.Spend(1000)
	if math.IsInf(references[0], 1) {
		return setcover.Unknown
	}
	ratio := g.best(references)
	if asked := (search.Ratio{Radius: target, Optimum: 1}); asked.Compare(ratio) < 0 {
		ratio = asked
	}
	if ratio.Compare(search.Ratio{Radius: 1, Optimum: 1}) <= 0 {
		return setcover.No
	}
	radii := make([]float64, len(references))
	for stage, reference := range references {
		radii[stage] = ratio.Below(reference)
	}
	answer := g.probe(radii, hopeful).answer
	if answer == setcover.No && g.run.Problem.Objective == pcenter.MaxRelativeRegret {
		g.run.RaiseBound(regretBound(g.known.floors, references))
	}
	return answer
}
