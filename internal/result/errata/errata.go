// Package errata finds the stored results that a known bug of an earlier release may have made wrong.
//
// There is one such bug. For max-relative-regret, v0.1.0 could lose its best plan. It then
// called the best remaining plan Optimal, or the problem Infeasible if none had a finite regret,
// and set the bound to that value in the last entry of the history. Most correct results also end
// with a rise of the bound, so a result alone never shows that it is wrong. Its plans and all
// earlier bounds are valid, so it is correct if an earlier bound already equals its value.
package errata

import (
	"fmt"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

const buggyRelease = "v0.1.0"

// Claim is what one result says of its problem's optimum.
type Claim struct {
	key, problem string
	status       store.Status
	// The optimum lies between bound and value. The bound is the highest that can be trusted.
	bound, value float64
	// doubted says that the status claims more than the bound shows.
	doubted bool
}

// ClaimOf returns the claim of a result, which must still have its periods and its history.
func ClaimOf(r *store.Result) Claim {
	c := Claim{key: r.Key, problem: r.Problem, status: r.Status, value: math.Inf(1)}
	if r.Value != nil {
		c.value = *r.Value
	}
	switch {
	case affected(r):
		for _, step := range r.History[:max(len(r.History)-1, 0)] {
			if step.Bound != nil {
				c.bound = max(c.bound, *step.Bound)
			}
		}
		c.doubted = c.bound < c.value
	case r.Status == store.Infeasible:
		c.bound = math.Inf(1)
	case r.Bound != nil && !r.BoundIsClaimed:
		c.bound = *r.Bound
	}
	return c
}

func affected(r *store.Result) bool {
	if r.Versions["nestsolve"] != buggyRelease {
		return false
	}
	switch r.Objective {
	case pcenter.MaxRelativeRegret:
		return r.Status == store.Optimal || r.Status == store.Infeasible && infeasibleByRegret(r.Periods)
	case pcenter.SumAbsoluteRegret: // The bug was in the search for the other objective.
	}
	return false
}

// infeasibleByRegret reports whether an Infeasible rests on an infinite relative regret, which
// needs an own optimum of 0. One for a period that cannot reach every customer is right.
func infeasibleByRegret(periods []store.Period) bool {
	zero := func(p store.Period) bool { return p.Optimum != nil && *p.Optimum == 0 }
	unreached := func(p store.Period) bool { return p.Optimum == nil }
	return slices.ContainsFunc(periods, zero) && !slices.ContainsFunc(periods, unreached)
}

// Confirmed returns the claim of the same result once a checker has accepted a proof of it.
func (c Claim) Confirmed() Claim {
	if c.doubted {
		c.bound, c.doubted = c.value, false
	}
	return c
}

// Doubt says why the result should be solved again. It is empty if no bug is known.
func (c Claim) Doubt() string {
	if !c.doubted {
		return ""
	}
	return fmt.Sprintf("%s could give a wrong %s for %s, so this status is not to be trusted. The optimum is at least %.12g. Solve it again.",
		buggyRelease, c.status, pcenter.MaxRelativeRegret, c.bound)
}

// Review returns a note, which begins with the result's key, on each doubted claim that no other
// result of its problem confirms.
func Review(claims []Claim) (notes []string) {
	bounds, best := map[string]float64{}, map[string]Claim{}
	for _, c := range claims {
		bounds[c.problem] = max(bounds[c.problem], c.bound)
		if other, found := best[c.problem]; !found || c.value < other.value {
			best[c.problem] = c
		}
	}
	for _, c := range claims {
		switch better := best[c.problem]; {
		case !c.doubted:
		case better.value < c.value:
			notes = append(notes, fmt.Sprintf("%s: this %s of %s is wrong, since %s has a plan of value %.12g. Delete the wrong result.",
				c.key, c.status, buggyRelease, better.key, better.value))
		case bounds[c.problem] < c.value:
			notes = append(notes, c.key+": "+c.Doubt())
		}
	}
	return notes
}
