package report

import (
	"maps"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// solveGroup holds the solves that are compared with each other: one of each series, on one problem
// with one seed. An entry is nil where a series has none.
type solveGroup []*solve

// groupSolves returns the sorted series that ran on an objective, and their solves in groups.
func (st *study) groupSolves(objective pcenter.Objective) (all []series, groups []solveGroup) {
	all = st.seriesOf(objective)
	for _, p := range st.problems {
		if p[0].Objective != objective {
			continue
		}
		bySeed := map[int64][]solveGroup{}
		for _, s := range p {
			// A method may have run again, under other limits or in another release.
			m := slices.Index(all, s.series)
			free := slices.IndexFunc(bySeed[s.Seed], func(g solveGroup) bool { return g[m] == nil })
			if free < 0 {
				free = len(bySeed[s.Seed])
				bySeed[s.Seed] = append(bySeed[s.Seed], make(solveGroup, len(all)))
			}
			bySeed[s.Seed][free][m] = s
		}
		for _, seed := range slices.Sorted(maps.Keys(bySeed)) {
			groups = append(groups, bySeed[seed]...)
		}
	}
	return all, groups
}

// first returns the group's first solve that is not nil.
func (g solveGroup) first() *solve {
	return g[slices.IndexFunc(g, func(s *solve) bool { return s != nil })]
}

// fastest returns the least time in which one of the solves that count ended, or +Inf.
func (g solveGroup) fastest(counts func(*solve) bool) float64 {
	least := math.Inf(1)
	for _, s := range g {
		if s != nil && counts(s) {
			least = min(least, s.Seconds)
		}
	}
	return least
}
