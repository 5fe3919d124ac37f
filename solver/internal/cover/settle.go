package cover

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// settle returns a cover of the question's rows that keeps as many sites of its start as it
// easily can, sorted by level. The start serves nearly every customer, while a site that was
// chosen for a few rows alone may miss many; so this saves rounds of adding rows.
func (s *solver) settle(q setcover.Question, cover []setcover.Choice) []setcover.Choice {
	covers := make([]int32, len(q.Rows))
	serves := func(c setcover.Choice, row *setcover.Row) bool { return row.Level >= c.Level && row.Sites.Has(c.Site) }
	count := func(c setcover.Choice, change int32) {
		for k, row := range q.Rows {
			if serves(c, row) {
				covers[k] += change
			}
		}
	}
	for _, c := range cover {
		count(c, 1)
	}
	unused := slices.DeleteFunc(slices.Clone(q.Start), func(c setcover.Choice) bool { return slices.Contains(cover, c) })
	room := slices.Clone(q.Capacity)
	var settled []setcover.Choice
	var needs []bitset.Set
	for _, c := range cover {
		if !slices.Contains(q.Start, c) {
			needs = needs[:0]
			for k, row := range q.Rows {
				if covers[k] == 1 && serves(c, row) {
					needs = append(needs, row.Sites)
				}
			}
			if k := slices.IndexFunc(unused, func(old setcover.Choice) bool {
				return old.Level == c.Level && !slices.ContainsFunc(needs, func(sites bitset.Set) bool { return !sites.Has(old.Site) })
			}); k >= 0 {
				count(c, -1)
				c = unused[k]
				unused = slices.Delete(unused, k, k+1)
				count(c, 1)
			}
		}
		settled = append(settled, c)
		room[c.Level]--
	}
	for _, old := range unused {
		if room[old.Level] > 0 {
			settled = append(settled, old)
			room[old.Level]--
		}
	}
	s.meter.Spend(4 * len(q.Rows) * len(cover))
	slices.SortStableFunc(settled, func(a, b setcover.Choice) int { return a.Level - b.Level })
	return settled
}
