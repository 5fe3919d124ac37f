package formulation

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/linear"
)

// Projected builds nPCA2 with all of its rows. With lower bounds they are the lifted ones.
func Projected(spec Spec) (*Model, error) {
	m := newModel(spec)
	m.addRadii(1)
	return m, m.push(func(h int) (column int, coefficient, constant float64) { return m.Radii[h], 1, 0 })
}

// RegretOverRadii builds nPCR1: nPCA2, with the largest relative regret (w) as its objective.
func RegretOverRadii(spec Spec) (*Model, error) {
	m := newModel(spec)
	m.addRadii(0)
	regret := m.addRegret()
	for h, optimum := range spec.Lower {
		m.Term(optimum, regret)
		m.Term(-1, m.Radii[h])
		m.AtLeast(linear.Named("regret", h), -optimum)
	}
	return m, m.push(func(h int) (column int, coefficient, constant float64) { return m.Radii[h], 1, 0 })
}

// Regret builds nPCR2, which puts optimum * (1 + w) in the place of each radius. Its rows are
// the paper's times the optimum, so an optimum of 0 needs no division and demands a radius of 0.
func Regret(spec Spec) (*Model, error) {
	m := newModel(spec)
	regret := m.addRegret()
	return m, m.push(func(h int) (column int, coefficient, constant float64) { return regret, spec.Lower[h], spec.Lower[h] })
}

func (m *Model) addRegret() int {
	return m.AddColumn(linear.Column{Name: linear.Named("w"), Cost: 1, Upper: math.Inf(1)})
}

// push adds the rows that hold each period's radius, given as coefficient * column + constant,
// at or above every customer's distance to its nearest open site.
func (m *Model) push(radius func(period int) (column int, coefficient, constant float64)) error {
	return m.eachCustomer(func(customer, h int, options []option) {
		column, coefficient, constant := radius(h)
		m.eachStep(h, options, func(at option, nearer []option) {
			m.Term(coefficient, column)
			for _, o := range nearer {
				m.Term(at.length-o.length, m.Open(o.site, h))
			}
			m.AtLeast(linear.Named("push", customer, at.site, h), at.length-constant)
		})
		m.demand(customer, h, options)
	})
}
