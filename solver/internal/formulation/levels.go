package formulation

import (
	"maps"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/linear"
)

// Levels builds nPCA3, which has a binary column for each period and distance (u_k^h) that
// says whether the radius is at least that distance. The paper's variable fixing leaves out
// the distances up to the period's lower bound and those beyond its upper bound.
func Levels(spec Spec) (*Model, error) {
	m := newModel(spec)
	m.addRadii(1)
	columns := make([]map[float64]int, len(m.Radii))
	for h := range columns {
		columns[h] = map[float64]int{}
		if err := m.pushLevels(h, columns[h]); err != nil {
			return nil, err
		}
		m.chainLevels(h, columns[h])
	}
	if spec.Start == nil {
		return m, nil
	}
	radii, err := m.startRadii()
	for h, radius := range radii {
		for level, column := range columns[h] {
			if level <= radius {
				m.Start[column] = 1
			}
		}
	}
	return m, err
}

// pushLevels adds a period's rows for the customers, and a column for each level in them.
func (m *Model) pushLevels(period int, columns map[float64]int) (err error) {
	var others *coverage
	if m.spec.SkipImplied {
		if others, err = m.newCoverage(period); err != nil {
			return err
		}
	}
	return m.eachCustomerIn(period, func(customer, h int, options []option) {
		m.eachStep(h, options, func(at option, nearer []option) {
			if others.implied(customer, at.length, len(nearer)) {
				return
			}
			if _, known := columns[at.length]; !known {
				columns[at.length] = m.AddColumn(linear.Column{Upper: 1, Integer: true})
			}
			m.Term(1, columns[at.length])
			for _, o := range nearer {
				m.Term(1, m.Open(o.site, h))
			}
			m.AtLeast(linear.Named("push", customer, at.site, h), 1)
		})
		if !others.implied(customer, math.Inf(1), len(options)) {
			m.demand(customer, h, options)
		}
	})
}

// chainLevels names a period's columns in rising order, makes each imply the one below, and
// adds up their steps to the radius.
func (m *Model) chainLevels(period int, columns map[float64]int) {
	levels := slices.Sorted(maps.Keys(columns))
	for k, level := range levels {
		m.Columns[columns[level]].Name = linear.Named("u", k, period)
		if k > 0 {
			m.Term(1, columns[levels[k-1]])
			m.Term(-1, columns[level])
			m.AtLeast(linear.Named("order", k, period), 0)
		}
	}
	m.Term(1, m.Radii[period])
	below := m.length(period, 0)
	for _, level := range levels {
		m.Term(below-level, columns[level])
		below = level
	}
	m.AtLeast(linear.Named("radius", period), m.length(period, 0))
}
