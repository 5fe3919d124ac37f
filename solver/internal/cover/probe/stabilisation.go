package probe

// Stabilisation of the row generation: it moves a new cover back toward the one that the search
// started from. The start serves nearly every customer, while a site that was chosen for a few rows
// alone may leave many uncovered, so this saves rounds of separation. Where no old site fits and the
// instance is large, it takes the site most central to those rows. A site is replaced only by one of
// the same level that covers all the rows that depend on it, so the result is still a cover.

import (
	"maps"
	"math"
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type stabiliser struct {
	index *spatialindex.Index
	meter *work.Meter
	// samples is about the number of sites that mostCentral compares.
	samples int
	chosen  bitset.Set
}

// stabilise returns a cover of the subproblem's rows that keeps as many sites of its start as one
// greedy pass can, sorted by level.
func (s *stabiliser) stabilise(sub *subproblem, cover []setcover.Choice) []setcover.Choice {
	coverCount, covered := make([]int32, len(sub.Rows)), s.coveredRows(sub, slices.Concat(cover, sub.Start))
	rowsOf := func(c setcover.Choice) []int32 {
		rows := covered[c.Site]
		for len(rows) > 0 && sub.Rows[rows[0]].Level < c.Level {
			rows = rows[1:]
		}
		return rows
	}
	count := func(c setcover.Choice, change int32) {
		for _, k := range rowsOf(c) {
			coverCount[k] += change
		}
	}
	inCover, inStart := map[setcover.Choice]bool{}, map[setcover.Choice]bool{}
	for _, c := range cover {
		count(c, 1)
		inCover[c] = true
	}
	for _, c := range sub.Start {
		inStart[c] = true
	}
	unused := slices.DeleteFunc(slices.Clone(sub.Start), func(c setcover.Choice) bool { return inCover[c] })
	capacity := slices.Clone(sub.Capacity)
	var stable []setcover.Choice
	var dependent []*row
	for _, c := range cover {
		if s.meter.Spend(100 + 4*len(covered[c.Site])); s.meter.Err() != nil {
			return nil
		}
		if !inStart[c] {
			s.meter.Spend(len(unused))
			dependent = dependent[:0]
			for _, k := range rowsOf(c) {
				if coverCount[k] == 1 {
					dependent = append(dependent, sub.rows[k])
				}
			}
			if k := slices.IndexFunc(unused, func(old setcover.Choice) bool {
				return old.Level == c.Level && !slices.ContainsFunc(dependent, func(r *row) bool { return !r.Sites.Has(old.Site) })
			}); k >= 0 {
				count(c, -1)
				c = unused[k]
				unused = slices.Delete(unused, k, k+1)
				count(c, 1)
			} else if !s.index.Cached() && len(dependent) > 0 {
				count(c, -1)
				c.Site = s.mostCentral(c.Site, dependent, sub.levels)
				maps.Copy(covered, s.coveredRows(sub, []setcover.Choice{c}))
				count(c, 1)
			}
		}
		stable = append(stable, c)
		capacity[c.Level]--
	}
	for _, old := range unused {
		if capacity[old.Level] > 0 {
			stable = append(stable, old)
			capacity[old.Level]--
		}
	}
	slices.SortStableFunc(stable, func(a, b setcover.Choice) int { return a.Level - b.Level })
	return stable
}

// coveredRows returns, for the site of each choice, the rows that have it, in rising order. It reads only the
// words of a row that hold such a site.
func (s *stabiliser) coveredRows(sub *subproblem, choices []setcover.Choice) map[int][]int32 {
	s.chosen = s.chosen.Empty(sub.Sites)
	var words []int
	for _, c := range choices {
		if s.chosen[c.Site/64] == 0 {
			words = append(words, c.Site/64)
		}
		s.chosen.Add(c.Site)
	}
	covered := map[int][]int32{}
	for k := 0; k < len(sub.Rows) && s.meter.Err() == nil; k++ {
		s.meter.Spend(len(words))
		for _, w := range words {
			for word := sub.Rows[k].Sites[w] & s.chosen[w]; word != 0; word &= word - 1 {
				site := 64*w + bits.TrailingZeros64(word)
				covered[site] = append(covered[site], int32(k))
				s.meter.Spend(10)
			}
		}
	}
	return covered
}

// mostCentral returns, of the current site and a sample of the others that cover all the rows, the one
// whose largest ratio of distance to radius is least. It is likely to cover the customers around them too.
func (s *stabiliser) mostCentral(current int, rows []*row, levels []level) int {
	candidates := slices.Clone(rows[0].Sites)
	for _, r := range rows[1:] {
		candidates.And(r.Sites)
	}
	// largestRatio stops computing distances once the ratio has reached the cutoff.
	largestRatio := func(position int, cutoff float64) (largest float64) {
		for _, r := range rows {
			s.meter.Spend(4)
			if radius := levels[r.Level].radius; radius > 0 && largest < cutoff {
				largest = max(largest, s.index.Distance(r.coverage.Customer, position)/radius)
			}
		}
		return largest
	}
	best, least := current, largestRatio(current, math.Inf(1))
	stride, seen := 1+candidates.Count()/s.samples, 0
	for position := range candidates.All() {
		if seen++; seen%stride == 0 {
			if ratio := largestRatio(position, least); ratio < least {
				best, least = position, ratio
			}
		}
	}
	s.meter.Spend(len(candidates)*len(rows)/3 + seen)
	return best
}
