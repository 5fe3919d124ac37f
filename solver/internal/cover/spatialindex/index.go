// Package spatialindex finds the sites within a radius of a customer, without a distance matrix.
//
// Points with coordinates are ordered so that each block of 64 lies close together, and each block
// has a bounding disc. By the triangle inequality, one distance to the disc's centre then bounds the
// distances to all of its points, so most blocks are wholly inside or outside a radius. The bounds
// are widened for rounding, and all other points are compared one by one, so the answers are exact.
// An instance without coordinates keeps its order, and all of its distances are read.
package spatialindex

import (
	"context"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
)

// Index gives each site and each customer a position in the spatial order. Set-cover subproblems name sites by position.
type Index struct {
	Instance *pcenter.Instance
	// CustomerBlocks is nil unless there are coordinates, and so is sites.
	CustomerBlocks *Blocks
	sites          *Blocks
	// site holds the number of the site that stands for each position, and position the position of each site.
	// customer and customerPosition are the same for the customers, and are nil unless there are coordinates.
	site, position, customer, customerPosition []int32
	integral, cached                           bool
}

// New fails only at a limit. integral says that every weighted distance is an integer. With at most
// maxCached positions of sites, each [Coverage] keeps its customer's distances.
func New(ctx context.Context, instance *pcenter.Instance, integral bool, maxCached int) (x *Index, err error) {
	x = &Index{Instance: instance, integral: integral}
	if coordinates, ok := instance.Distances.(*pcenter.Coordinates); ok {
		err = x.orderByPlace(ctx, coordinates)
	} else {
		err = x.keepOrder(ctx)
	}
	if err != nil {
		return nil, err
	}
	x.cached = len(x.site) <= maxCached
	return x, nil
}

func (x *Index) orderByPlace(ctx context.Context, coordinates *pcenter.Coordinates) (err error) {
	customers, sites := coordinates.Points()
	if x.sites, err = newBlocks(ctx, coordinates, sites); err != nil {
		return err
	}
	if x.CustomerBlocks = x.sites; !slices.Equal(customers, sites) {
		if x.CustomerBlocks, err = newBlocks(ctx, coordinates, customers); err != nil {
			return err
		}
	}
	x.site, x.position = x.sites.order, x.sites.position
	x.customer, x.customerPosition = x.CustomerBlocks.heaviest(x.Instance.Weights), x.CustomerBlocks.position
	return nil
}

func (x *Index) keepOrder(ctx context.Context) error {
	n := x.Instance.Distances.Sites()
	if err := memory.Reserve(ctx, 4*int64(n)); err != nil {
		return err
	}
	x.site = make([]int32, n)
	for k := range x.site {
		x.site[k] = int32(k)
	}
	x.position = x.site
	return nil
}

// Sites returns the number of positions that sites have.
func (x *Index) Sites() int { return len(x.site) }

// Site returns the instance's number of the site that stands for a position.
func (x *Index) Site(position int) int { return int(x.site[position]) }

// Position returns the position of a site.
func (x *Index) Position(site int) int { return int(x.position[site]) }

// Customers returns the number of positions that customers have.
func (x *Index) Customers() int {
	if x.customer == nil {
		return x.Instance.Distances.Customers()
	}
	return len(x.customer)
}

// Customer returns the instance's number of the customer that stands for a position.
func (x *Index) Customer(position int) int {
	if x.customer == nil {
		return position
	}
	return int(x.customer[position])
}

// CustomerPosition returns the position of a customer.
func (x *Index) CustomerPosition(customer int) int {
	if x.customer == nil {
		return customer
	}
	return int(x.customerPosition[customer])
}

// Distance returns the weighted distance from a customer to the site at a position.
func (x *Index) Distance(customer, position int) float64 {
	return x.Instance.Distance(customer, x.Site(position))
}

// Cached reports whether each [Coverage] keeps its customer's distances.
func (x *Index) Cached() bool { return x.cached }
