package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// audit is the memory with which covers are held against all customers.
type audit struct {
	// hints holds, for each customer, the site that served it last, which mostly still does.
	hints []hint
	// opens holds, for each site of the cover, 1 plus the level at which it opens.
	opens []int32
}

type hint struct {
	site     int32
	distance float64
}

// miss is a customer that is beyond a level's radius.
type miss struct {
	customer int
	distance float64
}

// addMissed adds rows for customers that a cover misses, and returns their number. It takes
// the farthest for each level and nearest site, so that they lie in different places.
func (s *solver) addMissed(levels []level, cover []setcover.Choice) int {
	a := &s.audit
	if a.hints == nil {
		a.hints = slices.Repeat([]hint{{distance: math.Inf(1)}}, s.instance.Distances.Customers())
		a.opens = make([]int32, len(s.sites.site))
	}
	open, counts := slices.Clone(s.instance.Existing), make([]int, len(levels))
	for _, site := range open {
		a.opens[site] = 1
	}
	farthest := make([][]miss, len(levels))
	for l := range levels {
		for ; len(cover) > 0 && cover[0].Level == l; cover = cover[1:] {
			if site := s.sites.site[cover[0].Site]; a.opens[site] == 0 {
				open, a.opens[site] = append(open, int(site)), int32(1+l)
			}
		}
		counts[l], farthest[l] = len(open), make([]miss, len(open)+1)
	}
	for customer := 0; customer < len(a.hints) && s.meter.Err() == nil; customer++ {
		s.check(customer, levels, open, counts, farthest)
	}
	for _, site := range open {
		a.opens[site] = 0
	}

	added := 0
	for l, level := range levels {
		for _, m := range farthest[l] {
			if m.distance > 0 && s.meter.Err() == nil {
				s.pools[level.stage] = append(s.pools[level.stage], s.sites.newRow(m.customer))
				s.meter.Spend(4 * min(len(s.sites.site), maxCachedSites))
				added++
			}
		}
	}
	s.run.Stats.Cuts += int64(added)
	return added
}

// check notes the levels at which a customer is missed. A site that is within one level's
// radius is within those of all earlier levels, so it serves all from its opening to there.
func (s *solver) check(customer int, levels []level, open, counts []int, farthest [][]miss) {
	a, work := &s.audit, 3
	for l := len(levels) - 1; l >= 0; {
		radius, h := levels[l].radius, a.hints[customer]
		if opens := int(a.opens[h.site]) - 1; opens >= 0 && opens <= l && h.distance <= radius {
			l = opens - 1
			continue
		}
		nearest, least := counts[l], math.Inf(1)
		for k, site := range open[:counts[l]] {
			work += 5
			if d := s.instance.Distance(customer, site); d < least {
				if nearest, least = k, d; d <= radius {
					break
				}
			}
		}
		if least > radius {
			if least > farthest[l][nearest].distance {
				farthest[l][nearest] = miss{customer, least}
			}
			l--
			continue
		}
		if l == len(levels)-1 {
			a.hints[customer] = hint{int32(open[nearest]), least}
		}
		l = int(a.opens[open[nearest]]) - 2
	}
	s.meter.Spend(work)
}
