package probe

// Fractional separation: it adds rows that the solution of the linear relaxation violates. Rows that
// come only from integer covers can leave a subproblem barely infeasible, with a weak bound and a
// huge tree. Like all rows, these lose no plan, since every customer must be covered.

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type fractionalSeparator struct {
	index *spatialindex.Index
	rows  *rowPools
	meter *work.Meter
	rng   *rand.Rand
	// sample is the most customers that one round looks at.
	sample int
}

// undercovered is a customer with the total value of the columns that cover it.
type undercovered struct {
	customer int
	coverage float32
}

// separate adds rows that a fractional solution violates, and returns their number.
func (s *fractionalSeparator) separate(levels []level, relaxation []setcover.Fraction) (added int) {
	solution := slices.Clone(relaxation)
	for _, site := range s.index.Instance.Existing {
		solution = append(solution, setcover.Fraction{Choice: setcover.Choice{Site: s.index.Position(site)}, Value: 1})
	}
	for l, candidates := range s.violated(levels, solution) {
		level := levels[l]
		pool := &s.rows.stages[level.stage]
		var taken []*row
		for _, c := range candidates {
			if len(taken) >= fractionalRowsPerSite*level.sites || s.meter.Err() != nil {
				break
			}
			covering := slices.DeleteFunc(slices.Clone(solution), func(f setcover.Fraction) bool {
				return f.Level > l || s.index.Distance(c.customer, f.Site) > level.radius
			})
			s.meter.Spend(4*len(solution) + len(taken)*len(covering) + len(pool.rows))
			if slices.ContainsFunc(taken, func(r *row) bool { return coverageOf(r, covering) > maxRowOverlap*c.coverage }) ||
				slices.ContainsFunc(pool.rows, func(r *row) bool { return r.coverage.Customer == c.customer }) {
				continue
			}
			if r := s.rows.add(level.stage, c.customer); r != nil {
				s.rows.update(r, level.radius)
				taken = append(taken, r)
			}
		}
		added += len(taken)
	}
	return added
}

// coverageOf returns the total value of those columns that cover a row.
func coverageOf(r *row, columns []setcover.Fraction) (total float32) {
	for _, f := range columns {
		if r.Sites.Has(f.Site) {
			total += f.Value
		}
	}
	return total
}

// violated returns for each level the customers whose coverage is below violatedBelow, the least first.
func (s *fractionalSeparator) violated(levels []level, solution []setcover.Fraction) [][]undercovered {
	customers := s.index.Customers()
	found, coverage := make([][]undercovered, len(levels)), make([]float32, len(levels))
	for position := range min(customers, s.sample) {
		if customers > s.sample {
			position = s.rng.IntN(customers)
		}
		customer := s.index.Customer(position)
		clear(coverage)
		for _, f := range solution {
			d := s.index.Distance(customer, f.Site)
			for l := f.Level; l < len(levels) && d <= levels[l].radius; l++ {
				coverage[l] += f.Value
			}
		}
		if s.meter.Spend(4 * len(solution)); s.meter.Err() != nil {
			return nil
		}
		for l, total := range coverage {
			if total < violatedBelow {
				found[l] = append(found[l], undercovered{customer, total})
			}
		}
	}
	for _, some := range found {
		slices.SortStableFunc(some, func(a, b undercovered) int { return cmp.Compare(a.coverage, b.coverage) })
	}
	return found
}
