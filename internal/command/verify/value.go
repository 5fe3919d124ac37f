package verify

import (
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// checkValue checks the figures that follow from the plan's radii. It takes them from the stored
// radii where those are right, so that a subtraction does not magnify a difference in the last bit.
func (c *checker) checkValue(radii []float64) {
	optima, regrets, proven := make([]float64, len(radii)), make([]float64, len(radii)), true
	for h, period := range c.Periods {
		if equal(restore.OrInfinity(period.Radius), radii[h]) {
			radii[h] = restore.OrInfinity(period.Radius)
		}
		switch {
		case period.Optimum != nil:
			optima[h] = *period.Optimum
		case period.Own.Bound != nil:
			optima[h], proven = *period.Own.Bound, false
		default:
			proven = false
		}
		regrets[h] = radii[h] - optima[h]
	}
	value := c.Objective.Value(radii, optima)
	var regret float64
	var isUpperBound bool
	switch c.Objective { // checker.problem has refused any other.
	case pcenter.SumAbsoluteRegret:
		regret = pcenter.SumAbsoluteRegret.Value(regrets, nil)
	case pcenter.MaxRelativeRegret:
		regret, isUpperBound = value, !proven
	}
	c.compare("value", c.Value, value)
	if c.Value != nil && c.ValueIsUpperBound != isUpperBound {
		c.failf("valueIsUpperBound: it must be true if and only if the value is a relative regret with an unproven optimum")
	}
	if proven {
		c.compare("regret", c.Regret, regret)
	} else if c.Regret != nil {
		c.failf("regret: the result gives one, though a period's own optimum is not proven")
	}
	c.checkBound(value)
}

// checkBound checks that status, bound and gap fit the value.
func (c *checker) checkBound(value float64) {
	switch bound := restore.OrInfinity(c.Bound); {
	case c.Status == store.Infeasible:
		c.failf("status: the result is Infeasible and has a plan")
	case c.Bound == nil:
		c.failf("bound: the result has a plan and no bound")
	case exceeds(bound, value):
		c.failf("bound: %s exceeds the value of the plan, %s", describe(bound), describe(value))
	case c.Status == store.Optimal && (!equal(bound, value) || c.ValueIsUpperBound):
		c.failf("status: the result is Optimal, and its bound %s does not prove the value %s", describe(bound), describe(value))
	case c.Status == store.GapLimit && !(c.Limits.Gap > 0 && c.Limits.Gap < 1):
		c.failf("status: the result is GapLimit, and has no gap limit between 0 and 1")
	case c.Status == store.GapLimit && exceeds(pcenter.Gap(value, bound), c.Limits.Gap):
		c.failf("status: the result is GapLimit, and its gap %s exceeds the limit %s", describe(pcenter.Gap(value, bound)), describe(c.Limits.Gap))
	case c.Value != nil:
		c.compare("gap", c.Gap, pcenter.Gap(*c.Value, bound))
	case c.Gap != nil:
		c.compare("gap", c.Gap, pcenter.Gap(value, bound))
	}
}
