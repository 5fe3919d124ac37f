package formulation

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/linear"
)

// Assignment builds nPCA1, which assigns each customer to a site in each period (x_ij^h).
// With lower bounds, its radius rows are the lifted ones.
func Assignment(spec Spec) (*Model, error) {
	m := newModel(spec)
	m.addRadii(1)
	var assignedAtStart []int
	err := m.eachCustomer(func(customer, h int, options []option) {
		first := len(m.Columns)
		for _, o := range options {
			m.Term(1, m.Open(o.site, h))
			m.Term(-1, m.AddColumn(linear.Column{Name: linear.Named("x", customer, o.site, h), Upper: 1, Integer: true}))
			m.AtLeast(linear.Named("open", customer, o.site, h), 0)
		}
		for k := range options {
			m.Term(1, first+k)
		}
		m.Exactly(linear.Named("assign", customer, h), 1)
		m.Term(1, m.Radii[h])
		for k, o := range options {
			m.Term(-o.length, first+k)
		}
		m.AtLeast(linear.Named("radius", customer, h), 0)

		if spec.Start != nil {
			nearest, _ := spec.Problem.Instance.Nearest(customer, spec.Start[:spec.Problem.Schedule[h]])
			assignedAtStart = append(assignedAtStart, first+slices.IndexFunc(options, func(o option) bool { return o.site == nearest }))
		}
	})
	if err != nil || spec.Start == nil {
		return m, err
	}
	if _, err := m.startRadii(); err != nil {
		return nil, err
	}
	for _, column := range assignedAtStart {
		m.Start[column] = 1
	}
	return m, nil
}
