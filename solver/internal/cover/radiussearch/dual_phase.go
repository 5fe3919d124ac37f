package radiussearch

// The dual phase of an objective search: it raises the bound by refuting targets above it. One refutation
// helps the next little, so the steps are best when each costs about twice as much as all before it. A target that
// costs far more than that is given up for a lower one. The last target is the incumbent's value. Several workers all
// take the lowest of their targets, so that they refute it together.

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// raiseBound is the dual phase.
func (s *objectiveSearch) raiseBound() {
	leastLimit := max(1, work.Scale(s.known.Run.Cover.RoundWork, firstDualShare), teamDualDelays*newsDelay(s.known))
	position := &s.known.Hints.Position
	defer func() { position.DualTarget = 0 }()
	for !s.meter.Exhausted() {
		lower, upper := s.objective.bounds()
		if lower >= upper || math.IsInf(upper, 1) {
			return
		}
		if s.DualTarget <= lower || s.DualTarget > upper {
			s.DualTarget, s.DualWork = min(upper, float.Above(lower+float64(s.DualStep*(upper-lower)))), 0
		}
		if target := s.teamTarget(); target < s.DualTarget {
			s.DualTarget, s.DualWork = target, 0
		}
		position.Objective, position.DualTarget = s.index, s.DualTarget
		before, limit := s.meter.Spent, max(leastLimit, work.Scale(s.RefutedWork, costlyDualFactor))
		status := s.try(s.DualTarget, limit-s.DualWork, probe.Infeasibility)
		switch s.DualWork += s.meter.Spent - before; {
		case status == setcover.Infeasible && s.lower() <= lower:
			return
		case status == setcover.Infeasible:
			aim := dualWorkFactor * float64(max(s.RefutedWork, leastLimit/costlyDualFactor))
			growth := min(max(math.Sqrt(aim/float64(s.DualWork+1)), minDualStepGrowth), maxDualStepGrowth)
			// The gap that the step is a share of has shrunk by that step.
			s.DualStep = min(max(growth*s.DualStep/(1-s.DualStep), minDualStep), 1)
			s.DualTarget, s.RefutedWork = 0, s.RefutedWork+s.DualWork
		case status == setcover.Undecided && s.DualWork >= limit:
			s.DualTarget, s.DualStep = 0, max(s.DualStep/dualStepDivisor, minDualStep)
			s.RefutedWork += work.Scale(s.DualWork, abandonedDualShare)
		}
	}
}

// proofDistant reports whether the steps that the dual phase has yet to take would cost far more than a round's budget.
func (s *objectiveSearch) proofDistant(budget int64) bool {
	doublings := int(doublingsPerDualStep / max(s.DualStep, minDualStep))
	return s.known.Hints.Round >= firstRounds && math.Ldexp(float64(s.RefutedWork), doublings) > distantProofFactor*float64(budget)
}

// teamTarget returns the lowest dual target of the other workers that is still above the bound, or +Inf.
func (s *objectiveSearch) teamTarget() float64 {
	least, lower := math.Inf(1), s.lower()
	for _, other := range s.known.Team.Others {
		if other.Objective == s.index && other.DualTarget > lower {
			least = min(least, other.DualTarget)
		}
	}
	return least
}
