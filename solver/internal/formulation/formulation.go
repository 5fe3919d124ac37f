// Package formulation builds the five mixed-integer programs of Brandstetter and Sinnl.
package formulation

import (
	"cmp"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/linear"
)

// Spec is a problem and what is known about it.
type Spec struct {
	// Problem's schedule never falls.
	Problem pcenter.Problem
	// Lower and Upper bound each period's radius (LB^h and UB^h in the paper). They are 0 and
	// +Inf where nothing is known. For relative regret, Lower holds the own optima.
	Lower, Upper []float64
	// Unit, unless it is 0, is a power of two. The model then counts distances in whole
	// units, rounded down.
	Unit float64
	// Start, unless it is nil, is a plan within the bounds for which Model.Start is filled in.
	Start pcenter.Plan
	// SkipImplied leaves out the rows of nPCA3 that its other rows imply.
	SkipImplied bool
	// Check is called again and again as the model grows. Its error ends the building.
	Check func(*linear.Model) error
}

// Builder builds one formulation.
type Builder func(Spec) (*Model, error)

// Model is a formulation of a problem. Its first columns are those of Sites.
type Model struct {
	Sites
	// Radii holds the column of each period's radius (z^h), if the formulation has them.
	Radii []int
	// Start holds the value of each column for the plan Spec.Start. Only Assignment and
	// Levels fill it in.
	Start []float64

	spec Spec
	// err is the first error of spec.Check.
	err error
}

func newModel(spec Spec) *Model { return &Model{Sites: NewSites(spec.Problem), spec: spec} }

// length is what a distance counts for in a period. No radius is below the period's lower
// bound, so shorter distances are lifted to it.
func (m *Model) length(period int, distance float64) float64 {
	distance = max(distance, m.spec.Lower[period])
	if m.spec.Unit == 0 {
		return distance
	}
	return math.Floor(distance / m.spec.Unit)
}

func (m *Model) addRadii(cost float64) {
	for h := range m.spec.Problem.Schedule {
		m.Radii = append(m.Radii, m.AddColumn(linear.Column{Name: linear.Named("z", h), Cost: cost, Lower: m.length(h, 0), Upper: math.Inf(1)}))
	}
}

// option is a site that may serve a customer.
type option struct {
	site   int
	length float64
}

// eachCustomer visits every customer in every period, with the sites that are within the
// period's upper bound, nearest first.
func (m *Model) eachCustomer(visit func(customer, period int, options []option)) error {
	for h := range m.spec.Upper {
		if err := m.eachCustomerIn(h, visit); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) eachCustomerIn(period int, visit func(customer, period int, options []option)) error {
	instance, upper := m.spec.Problem.Instance, min(m.spec.Upper[period], math.MaxFloat64)
	var options []option
	for customer := range instance.Distances.Customers() {
		if m.check() != nil {
			return m.err
		}
		options = options[:0]
		for site := range m.count {
			if d := instance.Distance(customer, site); d <= upper {
				options = append(options, option{site, m.length(period, d)})
			}
		}
		slices.SortFunc(options, func(a, b option) int {
			return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.site, b.site))
		})
		visit(customer, period, options)
	}
	return m.check()
}

func (m *Model) check() error {
	if m.err == nil {
		m.err = m.spec.Check(m.Model)
	}
	return m.err
}

// eachStep visits each of the options' lengths that is above the period's lower bound, with
// the options that are nearer. It stops early if the model has grown too large, since one
// customer's rows grow with the square of the number of sites.
func (m *Model) eachStep(period int, options []option, visit func(at option, nearer []option)) {
	const checkEvery = 256
	last := m.length(period, 0)
	for k, at := range options {
		if k%checkEvery == checkEvery-1 && m.check() != nil {
			return
		}
		if at.length > last {
			last = at.length
			visit(at, options[:k])
		}
	}
}

// demand adds the row that opens one of a customer's options, unless every site is one.
func (m *Model) demand(customer, period int, options []option) {
	if len(options) == m.count {
		return
	}
	for _, o := range options {
		m.Term(1, m.Open(o.site, period))
	}
	m.AtLeast(linear.Named("reach", customer, period), 1)
}

// startRadii fills in the start of the sites' and the radii's columns, and returns the radii's.
func (m *Model) startRadii() ([]float64, error) {
	evaluation, err := pcenter.Evaluate(m.spec.Problem, m.spec.Start)
	if err != nil {
		return nil, err
	}
	m.Start = make([]float64, len(m.Columns))
	for h, count := range m.spec.Problem.Schedule {
		for _, site := range m.spec.Start[:count] {
			m.Start[m.Open(site, h)] = 1
		}
		evaluation.Radii[h] = m.length(h, evaluation.Radii[h])
		m.Start[m.Radii[h]] = evaluation.Radii[h]
	}
	return evaluation.Radii, nil
}
