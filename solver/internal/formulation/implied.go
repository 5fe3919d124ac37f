package formulation

import (
	"math"
	"slices"
)

// coverage finds the rows of nPCA3 that other rows imply. A row says that one of a customer's
// nearer sites is open, or else the radius reaches some level. If another customer's sites
// below that level are all among them, that customer's row and the order of the levels imply
// it, for fractional values too. Leaving it out does not change the LP relaxation.
type coverage struct {
	// options holds those of every customer in one period.
	options [][]option
	// lengths holds the length from one customer to each site, or +Inf.
	lengths  []float64
	customer int
}

func (m *Model) newCoverage(period int) (*coverage, error) {
	c := &coverage{lengths: make([]float64, m.count), customer: -1}
	err := m.eachCustomerIn(period, func(_, _ int, options []option) { c.options = append(c.options, slices.Clone(options)) })
	return c, err
}

// implied reports whether another row implies a customer's row for a level, which is +Inf
// for the row that demands an open site. nearer is the number of sites in the row.
func (c *coverage) implied(customer int, level float64, nearer int) bool {
	if c == nil {
		return false
	}
	if customer != c.customer {
		c.customer = customer
		for site := range c.lengths {
			c.lengths[site] = math.Inf(1)
		}
		for _, o := range c.options[customer] {
			c.lengths[o.site] = o.length
		}
	}
	for other, options := range c.options {
		shared := 0
		for shared < len(options) && options[shared].length < level && c.lengths[options[shared].site] < level {
			shared++
		}
		otherLevel := math.Inf(1)
		if shared < len(options) {
			otherLevel = options[shared].length
		}
		// Of rows that are the same, the first customer's stays.
		if otherLevel > level || otherLevel == level && (shared < nearer || other < customer) {
			return true
		}
	}
	return false
}
