package campaign

import (
	"fmt"
	"math"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// disagreementTolerance is the relative excess that rounding in an LP bound can explain.
const disagreementTolerance = 1e-9

// Disagreement is a pair of solves of one problem that cannot both be right.
type Disagreement struct {
	// Bound claims that no plan is as good as the one that Value has found.
	Bound, Value Entry
}

// String names the problem, both solves and both figures.
func (d Disagreement) String() string {
	claim := "finds no plan"
	if bound := claimedBound(&d.Bound.Summary); !math.IsInf(bound, 1) {
		verb := "proves"
		if d.Bound.Summary.BoundIsClaimed {
			verb = "claims"
		}
		claim = fmt.Sprintf("%s a bound of %.12g", verb, bound)
	}
	b, v := &d.Bound.Solve, &d.Value.Solve
	return fmt.Sprintf("%s with %s facilities, %s: %s (seed %d) %s, but %s (seed %d) has a plan of value %.12g",
		b.Instance.Name, b.Facilities, b.Objective, b.Method, b.Seed, claim, v.Method, v.Seed, foundValue(&d.Value.Summary))
}

// Disagreements returns, for each problem on which a solve's bound exceeds a solve's value,
// the highest bound and the lowest value. A proof that no plan exists is an infinite bound.
// The claims of each outside solver are compared apart, so that one false bound hides no other.
// Problems are told apart by [v1.Summary.Problem], and come in the order of the entries.
// A solve counts once it has ended, and while it runs.
func Disagreements(entries []Entry) []Disagreement {
	// claimant is empty for the built-in methods.
	type source struct {
		problem  string
		claimant v1.Method
	}
	var bounds []*Entry
	index, values := map[source]int{}, map[string]*Entry{}
	for k := range entries {
		e := &entries[k]
		if e.Summary.Problem == "" || e.Summary.Outcome == "" && !e.Running {
			continue
		}
		from := source{problem: e.Summary.Problem}
		if e.Summary.BoundIsClaimed {
			from.claimant = e.Solve.Method
		}
		if at, found := index[from]; !found {
			index[from], bounds = len(bounds), append(bounds, e)
		} else if claimedBound(&e.Summary) > claimedBound(&bounds[at].Summary) {
			bounds[at] = e
		}
		if best := values[from.problem]; best == nil || foundValue(&e.Summary) < foundValue(&best.Summary) {
			values[from.problem] = e
		}
	}
	var all []Disagreement
	for _, bound := range bounds {
		best := values[bound.Summary.Problem]
		if value := foundValue(&best.Summary); claimedBound(&bound.Summary) > value+disagreementTolerance*math.Abs(value) {
			all = append(all, Disagreement{Bound: *bound, Value: *best})
		}
	}
	return all
}

func claimedBound(s *v1.Summary) float64 {
	switch {
	case s.Outcome == v1.Infeasible:
		return math.Inf(1)
	case s.Bound == nil:
		return math.Inf(-1)
	}
	return *s.Bound
}

func foundValue(s *v1.Summary) float64 {
	if s.Value == nil {
		return math.Inf(1)
	}
	return *s.Value
}
