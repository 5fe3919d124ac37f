package formulation

import "nestsolve.dev/nestsolve/solver/internal/linear"

// Exclude rules out every plan that has no radius below the given ones. Its rows hold only
// ones and compare the true distances, so they tell apart radii that a solver's tolerances
// would not.
func (m *Model) Exclude(radii []float64) error {
	instance, first := m.spec.Problem.Instance, len(m.Columns)
	for h := range radii {
		m.Term(1, m.AddColumn(linear.Column{Name: linear.Named("better", first, h), Upper: 1, Integer: true}))
	}
	m.AtLeast(linear.Named("differ", first), 1)
	for h, radius := range radii {
		for customer := range instance.Distances.Customers() {
			if m.check() != nil {
				return m.err
			}
			for site := range instance.Distances.Sites() {
				if instance.Distance(customer, site) < radius {
					m.Term(1, m.Open(site, h))
				}
			}
			m.Term(-1, first+h)
			m.AtLeast(linear.Named("nearer", first, customer, h), 0)
		}
	}
	return nil
}

// Limit rules out every solution whose radii add up to more than most, in the model's units.
func (m *Model) Limit(most float64) {
	for _, column := range m.Radii {
		m.Term(-1, column)
	}
	m.AtLeast(linear.Named("limit"), -most)
}
