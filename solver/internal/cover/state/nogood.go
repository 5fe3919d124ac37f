package state

// Nogoods. A nogood is the clause that an infeasible subproblem proves: in every plan, some stage's
// radius is at least the nogood's entry for it. It excludes all radius vectors below those entries,
// and bounds the relative regret.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// Nogood is such a clause.
type Nogood struct {
	// Entries has one for each stage. That of a stage which the subproblem left unconstrained is NaN,
	// so that no radius is at least as large.
	Entries []float64
	// ID names the search that proves it, and that search's refutation if a proof is asked for.
	ID prooflog.ID
}

// NewNogood returns a nogood with no entries, for the caller to set at least one.
func (s *State) NewNogood() Nogood {
	s.lastID++
	return Nogood{Entries: slices.Repeat([]float64{math.NaN()}, len(s.Stages)), ID: s.lastID}
}

func constrains(entry float64) bool { return !math.IsNaN(entry) }

// excludes reports whether the nogood shows that no plan is within the radii.
func (n Nogood) excludes(radii []float64) bool {
	for stage, entry := range n.Entries {
		if radii[stage] >= entry {
			return false
		}
	}
	return true
}

// implies reports whether n excludes all that other does.
func (n Nogood) implies(other Nogood) bool {
	for stage, entry := range n.Entries {
		if constrains(entry) && !(other.Entries[stage] <= entry) {
			return false
		}
	}
	return true
}

// RelativeRegretBound returns the highest lower bound on the largest relative regret that one of the
// nogoods gives. Some radius of every plan is at least its entry, so the least regret of the entries is a bound.
// An own optimum is at most its entry in ownRadii, so the true regret is no smaller than that.
func RelativeRegretBound(nogoods []Nogood, ownRadii []float64) float64 {
	bound := 0.0
	for _, n := range nogoods {
		least := math.Inf(1)
		for stage, entry := range n.Entries {
			if constrains(entry) {
				least = min(least, pcenter.RelativeRegret(entry, ownRadii[stage]))
			}
		}
		bound = max(bound, least)
	}
	return bound
}
