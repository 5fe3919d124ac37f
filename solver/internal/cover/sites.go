package cover

import (
	"context"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// siteIndex numbers the sites for the set-cover questions. Sites with coordinates are put in
// an order in which each block of 64 lies close together.
type siteIndex struct {
	instance *pcenter.Instance
	// site holds the instance's number for each place, and place is its inverse.
	site, place []int32
	// sites and customers are nil unless there are coordinates.
	sites, customers *atlas
	// whole says that every distance is known to be a whole number.
	whole bool
}

func newSiteIndex(ctx context.Context, instance *pcenter.Instance) *siteIndex {
	n := instance.Distances.Sites()
	x := &siteIndex{instance: instance, site: identity(n), place: make([]int32, n)}
	if coordinates, ok := instance.Distances.(*pcenter.Coordinates); ok {
		customers, sites := coordinates.Points()
		x.sites = newAtlas(ctx, coordinates, sites)
		x.site, x.customers = x.sites.members, x.sites
		if !slices.Equal(customers, sites) {
			x.customers = newAtlas(ctx, coordinates, customers)
		}
	}
	x.whole = wholeDistances(instance)
	for place, site := range x.site {
		x.place[site] = int32(place)
	}
	return x
}

func wholeDistances(instance *pcenter.Instance) bool {
	fraction := func(x float64) bool { return x != math.Floor(x) }
	if slices.ContainsFunc(instance.Weights, fraction) {
		return false
	}
	switch distances := instance.Distances.(type) {
	case *pcenter.Coordinates:
		return distances.Metric() != pcenter.Euclidean && distances.Metric() != pcenter.GreatCircle
	case *pcenter.Matrix:
		for customer := range distances.Customers() {
			if slices.ContainsFunc(distances.Row(customer), fraction) {
				return false
			}
		}
		return true
	}
	return false
}
