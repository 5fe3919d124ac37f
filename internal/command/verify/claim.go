package verify

// This file turns a result into the claim that its proof must show. The checker knows nothing of results, so
// a figure that is left out here is not checked. [Check] compares stored figures with a tolerance, and
// this file has none: where a stored figure and the evaluated one differ, the stronger is claimed.

import (
	"fmt"
	"math"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// ProblemOf returns the problem of a result that has passed [Check] on the instance.
func ProblemOf(r *store.Result, in *pcenter.Instance) pcenter.Problem {
	problem := pcenter.Problem{Instance: in, Objective: r.Objective}
	for _, period := range r.Periods {
		problem.Schedule = append(problem.Schedule, period.Facilities)
	}
	return problem
}

// claimOf returns all that a result claims and its plans do not show. The result must have passed [Check].
func claimOf(r *store.Result, problem pcenter.Problem) (claim check.Claim, err error) {
	if err := problem.Validate(); err != nil {
		return claim, err
	}
	// Only the radii are taken from this. They are those of the plans, and not the stored ones.
	evaluated, err := restore.Result(problem, r)
	if err != nil {
		return claim, err
	}
	var radii []float64
	for h, period := range evaluated.Periods {
		radii = append(radii, period.Radius)
		claim.OwnRadii = append(claim.OwnRadii, period.Own.Radius)
		claim.OwnBounds = append(claim.OwnBounds, ownBound(r.Periods[h], period.Own.Radius))
	}
	claim.Bound = restore.OrInfinity(r.Bound)
	for _, step := range r.History {
		if step.Bound != nil {
			claim.Bound = max(claim.Bound, *step.Bound)
		}
	}
	if r.Stats.RootBound != nil {
		claim.Bound = max(claim.Bound, *r.Stats.RootBound)
	}
	switch value := restore.OrInfinity(r.Value); {
	case r.Status == store.Infeasible:
		claim.Bound = math.Inf(1)
	case r.Status == store.Optimal, value <= claim.Bound:
		// A result without a gap calls its plan optimal, whatever its status. The plan's true value is at most
		// the one against the own bounds, which the proof must show too.
		claim.Bound = max(claim.Bound, value, problem.Objective.Value(radii, claim.OwnBounds))
	}
	for _, step := range r.History {
		if value := restore.OrInfinity(step.Value); value < claim.Bound {
			return claim, fmt.Errorf("the history has the value %s, which is below the bound %s", describe(value), describe(claim.Bound))
		}
	}
	return claim, nil
}

// ownBound returns the least own optimum that a period claims. radius is that of its own plan.
func ownBound(period store.Period, radius float64) float64 {
	bound := 0.0
	switch {
	case period.Own.Bound != nil:
		bound = *period.Own.Bound
	case len(period.Open) == 0 && len(period.Own.Open) == 0:
		// JSON has no infinity. The solver gives every period a bound, and this one says that no sites reach all.
		bound = math.Inf(1)
	}
	if period.Optimum != nil {
		bound = max(bound, *period.Optimum, radius)
	}
	return bound
}
