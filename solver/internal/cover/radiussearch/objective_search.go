package radiussearch

// The objective search: it minimises one objective by asking whether a value below a target exists,
// and chooses those targets. A feasible target lowers the incumbent and an infeasible one raises the
// bound, so the choice affects only the speed.
//
// It starts with a bisection. Each round then tries to prove the incumbent optimal, which is by far the
// hardest subproblem. If that stays undecided, a primal phase looks for better plans and a dual phase
// raises the bound, so that a solve that reaches its limit has a good value and a good bound.

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/float"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// objective is a value to minimise.
type objective interface {
	// bounds returns a lower bound on the optimum, and the incumbent's value.
	bounds() (lower, upper float64)
	// searchBelow looks for a value below the target, or below the incumbent's if that is less.
	// Feasible lowers the incumbent's value, and Infeasible raises the bound to the target.
	searchBelow(target float64, emphasis probe.Emphasis) setcover.Status
	// allowedGap returns the gap that the tolerance allows.
	allowedGap() float64
	// proofUnlikely reports whether the incumbent is unlikely to be proven optimal in this round.
	proofUnlikely() bool
}

type objectiveSearch struct {
	objective objective
	meter     *work.Meter
	// exact says that there is no tolerance.
	exact bool

	bisected bool
	// primalFailures counts the consecutive rounds in which the primal phase found nothing.
	primalFailures int
	// dualStep is the share of the gap by which the dual phase next tries to raise the bound.
	dualStep float64
	// dualTarget is its target while that is undecided, and dualWork the work that this has taken.
	// lastDualWork is what the last refuted target took.
	dualTarget             float64
	dualWork, lastDualWork int64
}

// round works for about that budget, or for as long as better plans keep coming. It reports whether
// the gap is closed.
func (s *objectiveSearch) round(budget int64) bool {
	if !s.bisected {
		s.bisected, s.dualStep = true, maxDualStep
		s.bisect(work.Scale(budget, bisectionShare))
	}
	shares := usualShares
	if s.objective.proofUnlikely() {
		shares = unlikelyProofShares
	}
	if s.prove(work.Scale(budget, shares.proof)) {
		return true
	}
	// What the primal phase loses by its failures goes to the dual phase.
	phase, before := work.Scale(budget, shares.phase), s.upper()
	primal := phase >> min(s.primalFailures, maxPrimalHalvings)
	s.meter.Within(primal, func() { s.primalPhase(work.Scale(phase, primalProbeShare)) })
	if s.primalFailures++; s.upper() < before {
		s.primalFailures = 0
	}
	s.meter.Within(2*phase-primal, func() { s.dualPhase(work.Scale(phase, dualProbeShare)) })
	return false
}

// try searches below a target within a budget.
func (s *objectiveSearch) try(target float64, budget int64, emphasis probe.Emphasis) (status setcover.Status) {
	s.meter.Within(budget, func() { status = s.objective.searchBelow(target, emphasis) })
	if s.meter.Err() != nil {
		return setcover.Undecided
	}
	return status
}

// bisect narrows the gap until it is small. After an undecided target it continues above that one.
func (s *objectiveSearch) bisect(budget int64) {
	undecided := 0.0
	for range maxBisections {
		lower, upper := s.objective.bounds()
		lower = max(lower, undecided)
		if math.IsInf(upper, 1) || upper-lower <= max(bisectionGap*upper, bisectionTolerances*s.objective.allowedGap()) || s.meter.Exhausted() {
			return
		}
		if target := upper - float64(bisectionStep*(upper-lower)); s.try(target, budget, probe.Infeasibility) == setcover.Undecided {
			undecided = target
		}
	}
}

// prove tries to refute the values below the incumbent's, again after each better plan. It reports
// whether it has.
func (s *objectiveSearch) prove(budget int64) bool {
	for improvements := 1; ; improvements++ {
		before, target := s.upper(), math.Inf(1)
		if !s.exact {
			target = before - s.objective.allowedGap()
		}
		if status := s.try(target, budget, probe.Infeasibility); status != setcover.Feasible {
			return status == setcover.Infeasible
		}
		if improvements%exponentialSearchAfter == 0 {
			s.exponentialSearch(before-s.upper(), work.Scale(budget, exponentialSearchShare))
		}
	}
}

// exponentialSearch tries ever larger gains, up to a share of the gap, until one fails.
func (s *objectiveSearch) exponentialSearch(gain float64, budget int64) {
	for status := setcover.Feasible; status == setcover.Feasible && gain > 0 && gain < math.Inf(1); {
		gain *= exponentialSearchFactor
		lower, upper := s.objective.bounds()
		status = s.try(upper-min(gain, maxExponentialStep*(upper-lower)), budget, probe.Infeasibility)
	}
}

// primalPhase looks for better values, with the emphasis on feasibility. Its step below the incumbent,
// as a share of the gap, grows while it succeeds.
func (s *objectiveSearch) primalPhase(budget int64) {
	for step := 0.0; !s.meter.Exhausted(); {
		lower, upper := s.objective.bounds()
		if math.IsInf(upper, 1) {
			return
		}
		switch status := s.try(upper-float64(step*(upper-lower)), budget, probe.Feasibility); {
		case status == setcover.Feasible:
			step = min(primalStepGrowth*step+firstPrimalStep, maxPrimalStep)
		case status == setcover.Infeasible && step == 0:
			return
		default:
			step = 0
		}
	}
}

// dualPhase raises the bound by refuting targets above it. One refutation helps the next little, so
// the steps are best when each costs about twice the one before. A target that costs far more than
// that, and more than the budget, is given up for a lower one.
func (s *objectiveSearch) dualPhase(budget int64) {
	for !s.meter.Exhausted() {
		lower, upper := s.objective.bounds()
		if lower >= upper || math.IsInf(upper, 1) {
			return
		}
		if s.dualTarget <= lower || s.dualTarget > upper {
			s.dualTarget, s.dualWork = float.Above(lower+float64(s.dualStep*(upper-lower))), 0
		}
		before, limit := s.meter.Spent, max(budget, costlyDualFactor*s.lastDualWork)
		status := s.try(s.dualTarget, limit-s.dualWork, probe.Infeasibility)
		switch s.dualWork += s.meter.Spent - before; {
		case status == setcover.Infeasible && s.lower() <= lower:
			return
		case status == setcover.Infeasible:
			if s.dualWork < max(work.Scale(budget, cheapDualShare), work.Scale(s.lastDualWork, cheapDualFactor)) {
				s.dualStep = min(dualStepGrowth*max(s.dualStep, (s.lower()-lower)/(upper-lower)), maxDualStep)
			}
			s.dualTarget, s.lastDualWork = 0, s.dualWork
		case status == setcover.Undecided && s.dualWork >= limit:
			s.dualTarget, s.dualStep = 0, max(s.dualStep/dualStepDivisor, minDualStep)
		}
	}
}

func (s *objectiveSearch) lower() float64 {
	lower, _ := s.objective.bounds()
	return lower
}

func (s *objectiveSearch) upper() float64 {
	_, upper := s.objective.bounds()
	return upper
}
