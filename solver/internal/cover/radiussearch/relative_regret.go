package radiussearch

// The largest relative regret. A plan's regret is below r exactly if each of its radii is below 1+r
// times its stage's own optimum, so one probe decides each target.
//
// Until the own optima are proven, the best own radii stand in for them. Those are no smaller, so a
// bound on the regret against them holds for the true regret too. Bounds and targets here are ratios,
// 1 plus the regret, because the objective search measures gaps relative to the value.

import (
	"math"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type relativeRegret struct {
	known     *state.State
	prober    *probe.Prober
	meter     *work.Meter
	tolerance float64
}

// leastRegret returns the least regret of any solution.
func (o relativeRegret) leastRegret(ownRadii []float64) float64 {
	least := math.Inf(1)
	for _, solution := range o.known.Solutions() {
		least = min(least, pcenter.MaxRelativeRegret.Value(solution.Radii, ownRadii))
	}
	return least
}

func (o relativeRegret) bounds() (lower, upper float64) {
	ownRadii := o.known.OwnRadii()
	return 1 + state.RelativeRegretBound(o.known.Nogoods(), ownRadii), 1 + o.leastRegret(ownRadii)
}

func (o relativeRegret) allowedGap() float64 {
	if o.tolerance == 0 {
		return 0
	}
	return o.tolerance / o.known.Own(0).Radius
}

// proofPremature is true while an own radius may still fall, which would change the radii to refute.
func (o relativeRegret) proofPremature() bool { return !ownSolved(o.known, o.tolerance) }

func (o relativeRegret) searchBelow(target float64, emphasis probe.Emphasis) setcover.Status {
	ownRadii := o.known.OwnRadii()
	o.meter.Spend(1000) // for the bisections of RadiusBelow
	if math.IsInf(ownRadii[0], 1) {
		return setcover.Undecided
	}
	regret := min(target-1, o.leastRegret(ownRadii))
	if regret <= 0 {
		return setcover.Infeasible
	}
	radii := make([]float64, len(ownRadii))
	for stage, own := range ownRadii {
		radii[stage] = search.RadiusBelow(regret, own)
	}
	status := o.prober.Probe(radii, emphasis).Status
	if status == setcover.Infeasible {
		o.known.Run.RaiseBound(state.RelativeRegretBound(o.known.Nogoods(), ownRadii))
	}
	return status
}
