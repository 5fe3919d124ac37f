package describe

import (
	"fmt"

	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/internal/result/nesting"
	"nestsolve.dev/nestsolve/solver"
)

// nestingCost says what nesting costs. It is empty for a single period, and if nothing is known of the own optima.
func nestingCost(o Outcome) string {
	periods := o.Solved.Periods
	if len(periods) == 1 || !o.hasOwnOptima() {
		return ""
	}
	radii, optima, proven := make([]float64, len(periods)), make([]float64, len(periods)), true
	for h, period := range periods {
		radii[h], optima[h], proven = period.Radius, optimumOrBound(period), proven && period.Own.Proven
	}
	cost, scale := nesting.CostOf(radii, optima), o.scale()
	switch {
	case !proven:
		return fmt.Sprintf("Nesting costs at most %s over all periods. The exact cost is not known, because not every own optimum is proven.",
			scale.Text(cost.Regrets))
	case cost.WorstPeriod < 0:
		return "Nesting costs nothing: every period is served as well as if it were planned alone."
	}
	total := "Nesting costs " + scale.Text(cost.Regrets)
	if o.Solved.Status != solver.Optimal || o.Record.BoundIsClaimed {
		total = "In this plan, nesting costs " + scale.Text(cost.Regrets)
	}
	if cost.Optima > 0 {
		total += " (" + measure.Percent(cost.Relative) + ")"
	}
	nested, free := scale.Texts(cost.Radii, cost.Optima)
	radius, own := scale.Texts(radii[cost.WorstPeriod], optima[cost.WorstPeriod])
	loss := "its farthest customer is " + radius + " away"
	if scale.Weighted {
		loss = "its radius is " + radius
	}
	return fmt.Sprintf("%s over all periods: the radii add up to %s, against %s if sites could be moved between periods. "+
		"Period %d gives up the largest share: %s instead of %s.", total, nested, free, cost.WorstPeriod+1, loss, own)
}
