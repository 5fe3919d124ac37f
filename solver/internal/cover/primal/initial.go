// Package primal holds the primal heuristics of the default method. Each chooses radius vectors that
// are likely to give a better plan, and probes them with the emphasis on feasibility. They add to the
// search state only through those probes, so a bad choice costs work and cannot give a wrong result.
package primal

// The initial heuristic finds a good nested plan before anything is proven. It shrinks all radii of
// the latest solution by one factor and probes them briefly. When that fails, it tries a smaller step.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Initial runs the initial heuristic. With one stage there is no nesting, and it does nothing.
func Initial(known *state.State, prober *probe.Prober, meter *work.Meter) {
	if meter.Err() != nil || len(known.Stages) == 1 {
		return
	}
	customers, sites := prober.Places()
	points := int64(customers + sites)
	roundBudget := known.Run.Cover.InitialWork + points*int64(initialWorkPerPoint+initialWorkPerPointAndSite*known.Stages.MostSites())
	solutions := known.Solutions()
	latest := solutions[len(solutions)-1].Radii
	for step := firstShrinkStep; step > minShrinkStep && !math.IsInf(latest[0], 1) && latest[0] > 0 && !meter.Exhausted(); {
		radii := slices.Clone(latest)
		for stage := range radii {
			radii[stage] *= 1 - step
		}
		if r := prober.ProbeLimited(radii, probe.Feasibility, roundBudget); r.Status == setcover.Feasible && r.Radii[0] < latest[0] {
			latest = r.Radii
		} else {
			step /= shrinkStepDivisor
		}
	}
}
