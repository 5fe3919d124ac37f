package coarsen

// A coarse instance: a sample of the sites and customers of the original one.
//
// Its plans are plans of the original. Its bounds hold for the original too, less a known error. Take any
// plan, and leave out the unsampled customers, which raises no radius. Then move each site to the nearest
// sampled one. By the triangle inequality that raises none by more than the grid's covering radius times
// the largest remaining weight. So no radius of the original can be less than the coarse one by more than that.

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
)

type coarseInstance struct {
	instance *pcenter.Instance
	// sites and customers hold the original instance's numbers, in rising order.
	sites, customers []int
	// radiusError is the most by which moving a plan's sites to sampled ones raises a radius.
	radiusError float64
}

// newCoarseInstance takes a grid's representatives as sites, and those of a finer grid as customers. It
// also takes the existing sites, and the given sites and customers.
func newCoarseInstance(ctx context.Context, original *pcenter.Instance, g *grid, sites, customers []int) (*coarseInstance, error) {
	coordinates := original.Distances.(*pcenter.Coordinates)
	customerPoints, sitePoints := coordinates.Points()
	finer, err := newGrid(ctx, customerPoints, customerGridFactor*g.across)
	if err != nil {
		return nil, err
	}
	radius, err := g.coveringRadius(ctx, coordinates)
	if err != nil {
		return nil, err
	}
	// This is for the lists of numbers, and for their points and weights.
	if err := memory.Reserve(ctx, 32*int64(len(g.representatives)+len(finer.representatives))); err != nil {
		return nil, err
	}
	c := &coarseInstance{
		instance:    &pcenter.Instance{Name: original.Name},
		sites:       union(g.representatives, original.Existing, sites),
		customers:   union(finer.representatives, customers),
		radiusError: radius + spatialindex.TriangleError(coordinates.Metric()),
	}
	if original.Weights != nil {
		c.instance.Weights = pick(original.Weights, c.customers)
		c.radiusError *= slices.Max(c.instance.Weights)
	}
	c.instance.Existing = indexesIn(c.sites, original.Existing)
	c.instance.Distances, err = pcenter.NewCoordinates(coordinates.Metric(), pick(customerPoints, c.customers), pick(sitePoints, c.sites))
	return c, err
}

// check returns a hash of the sites and customers.
func (c *coarseInstance) check() uint64 {
	h := fnv.New64a()
	for _, number := range slices.Concat(c.sites, []int{-1}, c.customers) {
		_, _ = h.Write(binary.AppendVarint(nil, int64(number))) // A hash takes any bytes.
	}
	return h.Sum64()
}

// originalBound turns a lower bound on a sum of that many radii into one for the original instance.
func (c *coarseInstance) originalBound(bound float64, radii int) float64 {
	const e = spatialindex.RelativeError
	return max(0, float64(bound*(1-e))-float64(float64(radii)*c.radiusError*(1+e)))
}

func union(lists ...[]int) []int {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// pick returns the elements at some indexes.
func pick[T any](all []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for k, index := range indexes {
		picked[k] = all[index]
	}
	return picked
}

// indexesIn is the inverse of pick, for a sorted list that has all of the numbers.
func indexesIn(sorted, numbers []int) (indexes []int) {
	for _, number := range numbers {
		k, _ := slices.BinarySearch(sorted, number)
		indexes = append(indexes, k)
	}
	return indexes
}
