package pcenter

import (
	"fmt"
	"math"
)

// Point is a position. A [Metric] says what X and Y mean.
type Point struct{ X, Y float64 }

// Coordinates computes distances from positions as they are needed. Its memory grows with
// the number of points, not with the number of pairs.
type Coordinates struct {
	metric           Metric
	formula          func(a, b Point) float64
	customers, sites []Point
}

// NewCoordinates returns the distances between customers and sites under a metric. If sites
// is nil, every customer is also a site. It keeps both slices; do not change them.
func NewCoordinates(metric Metric, customers, sites []Point) (*Coordinates, error) {
	formula := metric.formula()
	if formula == nil {
		return nil, fmt.Errorf("unknown metric %q", metric)
	}
	if err := checkPoints(metric, "customer", customers); err != nil {
		return nil, err
	}
	if err := checkPoints(metric, "site", sites); err != nil {
		return nil, err
	}
	if sites == nil {
		sites = customers
	}
	if err := checkSize(len(customers), len(sites)); err != nil {
		return nil, err
	}
	return &Coordinates{metric: metric, formula: formula, customers: customers, sites: sites}, nil
}

func checkPoints(metric Metric, kind string, points []Point) error {
	for k, p := range points {
		if size := max(math.Abs(p.X), math.Abs(p.Y)); math.IsNaN(size) || size > maxMagnitude {
			return fmt.Errorf("%s %d is at (%v, %v): coordinates must be numbers no larger than %g", kind, k+1, p.X, p.Y, maxMagnitude)
		}
		if metric == GreatCircle && (math.Abs(p.X) > 360 || math.Abs(p.Y) > 90) {
			return fmt.Errorf("%s %d has longitude %v and latitude %v, which is no place on Earth", kind, k+1, p.X, p.Y)
		}
	}
	return nil
}

// Customers returns the number of customers.
func (c *Coordinates) Customers() int { return len(c.customers) }

// Sites returns the number of candidate sites.
func (c *Coordinates) Sites() int { return len(c.sites) }

// At returns the distance from a customer to a site.
func (c *Coordinates) At(customer, site int) float64 {
	return c.formula(c.customers[customer], c.sites[site])
}

// Between returns the distance between any two positions.
func (c *Coordinates) Between(a, b Point) float64 { return c.formula(a, b) }

// Metric returns the distance formula's name.
func (c *Coordinates) Metric() Metric { return c.metric }

// Points returns the positions of the customers and the sites. Do not change them.
func (c *Coordinates) Points() (customers, sites []Point) { return c.customers, c.sites }
