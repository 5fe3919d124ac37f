package radiussearch

// The dual phase of an objective search: it raises the bound by refuting targets above it. One refutation
// helps the next little, so the steps are best when each costs about twice the one before. A target that
// costs far more than that, and more than the budget, is given up for a lower one. Several workers all take the
// lowest of their targets, so that they refute it together.

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// raiseBound is the dual phase.
func (s *objectiveSearch) raiseBound(budget int64) {
	budget = max(budget, teamDualDelays*newsDelay(s.known))
	position := &s.known.Hints.Position
	defer func() { position.DualTarget = 0 }()
	for !s.meter.Exhausted() {
		lower, upper := s.objective.bounds()
		if lower >= upper || math.IsInf(upper, 1) {
			return
		}
		if s.DualTarget <= lower || s.DualTarget > upper {
			s.DualTarget, s.DualWork = float.Above(lower+float64(s.DualStep*(upper-lower))), 0
		}
		if target := s.teamTarget(); target < s.DualTarget {
			s.DualTarget, s.DualWork = target, 0
		}
		position.Objective, position.DualTarget = s.index, s.DualTarget
		before, limit := s.meter.Spent, max(budget, costlyDualFactor*s.LastDualWork)
		status := s.try(s.DualTarget, limit-s.DualWork, probe.Infeasibility)
		switch s.DualWork += s.meter.Spent - before; {
		case status == setcover.Infeasible && s.lower() <= lower:
			return
		case status == setcover.Infeasible:
			if s.DualWork < max(work.Scale(budget, cheapDualShare), work.Scale(s.LastDualWork, cheapDualFactor)) {
				s.DualStep = min(dualStepGrowth*max(s.DualStep, (s.lower()-lower)/(upper-lower)), maxDualStep)
			}
			s.DualTarget, s.LastDualWork = 0, s.DualWork
		case status == setcover.Undecided && s.DualWork >= limit:
			s.DualTarget, s.DualStep = 0, max(s.DualStep/dualStepDivisor, minDualStep)
		}
	}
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
