package report

import (
	"maps"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// race holds one solve of each method on one problem with one seed, or nil where a method has none.
type race []*solve

// races returns the sorted methods that ran on an objective, and their races.
func (st *study) races(objective pcenter.Objective) (methods []string, races []race) {
	for _, s := range st.solves {
		if s.Objective == objective && !slices.Contains(methods, s.Method) {
			methods = append(methods, s.Method)
		}
	}
	slices.Sort(methods)
	for _, p := range st.problems {
		if p[0].Objective != objective {
			continue
		}
		bySeed := map[int64][]race{}
		for _, s := range p {
			// A method may have run again, under other limits or in another release.
			m := slices.Index(methods, s.Method)
			free := slices.IndexFunc(bySeed[s.Seed], func(r race) bool { return r[m] == nil })
			if free < 0 {
				free = len(bySeed[s.Seed])
				bySeed[s.Seed] = append(bySeed[s.Seed], make(race, len(methods)))
			}
			bySeed[s.Seed][free][m] = s
		}
		for _, seed := range slices.Sorted(maps.Keys(bySeed)) {
			races = append(races, bySeed[seed]...)
		}
	}
	return methods, races
}

// first returns the first of the race's solves.
func (r race) first() *solve { return r[slices.IndexFunc(r, func(s *solve) bool { return s != nil })] }

// fastest returns the least time in which a method finished its proof, or +Inf.
func (r race) fastest() float64 {
	least := math.Inf(1)
	for _, s := range r {
		if s != nil && s.solved() {
			least = min(least, s.Seconds)
		}
	}
	return least
}
