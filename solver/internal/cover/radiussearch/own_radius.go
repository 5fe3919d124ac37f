package radiussearch

// The radius of one stage by itself: the classical p-center problem. A radius is feasible exactly if
// the stage's sites can cover all customers within it, so one probe with the other stages left
// unconstrained decides each target. The search state turns its outcome into a new radius or bound.

import (
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

type ownRadius struct {
	known     *state.State
	prober    *probe.Prober
	stage     int
	tolerance float64
}

func (o ownRadius) bounds() (lower, upper float64) {
	own := o.known.Own(o.stage)
	return own.Bound, own.Radius
}

func (o ownRadius) searchBelow(target float64, emphasis probe.Emphasis) setcover.Status {
	lower, upper := o.bounds()
	if target = min(target, upper); target <= lower {
		return setcover.Infeasible
	}
	radii := o.known.Stages.Unconstrained()
	radii[o.stage] = float.Below(target)
	return o.prober.Probe(radii, emphasis).Status
}

func (o ownRadius) allowedGap() float64 { return o.tolerance }

func (ownRadius) proofPremature() bool { return false }

// ownSolved reports whether every stage's own optimum is known to within the tolerance.
func ownSolved(known *state.State, tolerance float64) bool {
	for stage := range known.Stages {
		if own := known.Own(stage); own.Bound < own.Radius-tolerance {
			return false
		}
	}
	return true
}
