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
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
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
	// proofPremature reports whether the subproblem that would prove the incumbent optimal is still likely to change.
	proofPremature() bool
}

type objectiveSearch struct {
	objective objective
	// index is the place of its hints.
	index  int
	known  *state.State
	prober *probe.Prober
	meter  *work.Meter
	// exact says that there is no tolerance.
	exact bool
	*state.ObjectiveHints
}

// The phases of a round, in their order.
const (
	notStarted = iota
	proofPhase
	primalPhase
	dualPhase
)

// round works for about that budget, or for as long as better plans keep coming. It reports whether
// the gap is closed. A resumed search goes on from the phase that it was in.
func (s *objectiveSearch) round(budget int64) (closed bool) {
	if s.Rounds > s.known.Hints.Round {
		return false
	}
	defer func() { s.Rounds, s.Phase = s.known.Hints.Round+1, notStarted }()
	if !s.Bisected {
		s.bisect(work.Scale(budget, bisectionShare))
		s.Bisected, s.DualStep = true, firstDualStep
	}
	shares := usualShares
	if s.objective.proofPremature() || s.proofDistant(budget) {
		shares = unlikelyProofShares
	}
	if s.Phase <= proofPhase && s.prove(work.Scale(budget, shares.proof)) {
		return true
	}
	// What the primal phase loses by its failures goes to the dual phase.
	phase, before := work.Scale(budget, shares.phase), s.upper()
	primal := phase >> min(max(s.PrimalFailures, 0), maxPrimalHalvings)
	if s.Phase <= primalPhase {
		s.meter.Within(s.enter(primalPhase, primal), func() { s.improve(max(work.Scale(phase, primalProbeShare), 1)) })
		if s.PrimalFailures++; before-s.upper() > minPrimalGain*(before-s.lower()) {
			s.PrimalFailures = 0
		}
	}
	s.meter.Within(s.enter(dualPhase, 2*phase-primal), s.raiseBound)
	return false
}

// enter starts a phase with a budget, unless the search is in it already, and returns what is left of that.
func (s *objectiveSearch) enter(phase int, budget int64) int64 {
	if s.Phase != phase {
		s.Phase, s.PhaseEnd = phase, s.meter.Spent+budget
	}
	return s.PhaseEnd - s.meter.Spent
}

// try searches below a target within a budget. If other workers lower the incumbent or an own radius, the radii
// to probe may change, so it starts again, even if it has refuted the old ones. In the dual phase it ends if one of
// them has a lower target.
func (s *objectiveSearch) try(target float64, budget int64, emphasis probe.Emphasis) (status setcover.Status) {
	s.meter.Within(budget, func() {
		for again := true; again; {
			upper, ownRadii := s.upper(), s.known.OwnRadii()
			improved := func() bool { return s.upper() != upper || !slices.Equal(s.known.OwnRadii(), ownRadii) }
			s.prober.Needless = func() bool { return improved() || s.Phase == dualPhase && s.teamTarget() < target }
			status = s.objective.searchBelow(target, emphasis)
			if again = s.known.Team.Size > 1 && status != setcover.Feasible && improved(); again {
				status, again = setcover.Undecided, !s.meter.Exhausted()
			}
		}
	})
	if s.prober.Needless = nil; s.meter.Err() != nil {
		return setcover.Undecided
	}
	return status
}

// bisect narrows the gap until it is small. After an undecided target it continues above that one.
func (s *objectiveSearch) bisect(budget int64) {
	for range maxBisections {
		lower, upper := s.objective.bounds()
		lower = max(lower, s.UndecidedTarget)
		if math.IsInf(upper, 1) || upper-lower <= max(bisectionGap*upper, bisectionTolerances*s.objective.allowedGap()) || s.meter.Exhausted() {
			return
		}
		if target := upper - float64(bisectionStep*(upper-lower)); s.try(target, budget, probe.Infeasibility) == setcover.Undecided {
			s.UndecidedTarget = target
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
		if status := s.try(target, s.enter(proofPhase, budget), probe.Infeasibility); status != setcover.Feasible {
			return status == setcover.Infeasible
		}
		if improvements%exponentialSearchAfter == 0 {
			s.exponentialSearch(before-s.upper(), work.Scale(budget, exponentialSearchShare))
		}
		s.PhaseEnd = s.meter.Spent + budget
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

// improve is the primal phase. It looks for better values, with the emphasis on feasibility. Its step below the incumbent,
// as a share of the gap, grows while it succeeds.
func (s *objectiveSearch) improve(budget int64) {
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

func (s *objectiveSearch) lower() float64 {
	lower, _ := s.objective.bounds()
	return lower
}

func (s *objectiveSearch) upper() float64 {
	_, upper := s.objective.bounds()
	return upper
}
