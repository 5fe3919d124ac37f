package spatialindex

// Bounding discs of two sizes: one around each block of 64 points, and one around each region of 64
// blocks. A disc's radius is measured to each of its points in the instance's own metric, so it holds
// them whatever their order. The k-d order only makes the discs small.

import (
	"context"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
)

// Blocks lists the places of some points in k-d order, with their bounding discs.
type Blocks struct {
	// order holds the number of the first point at each position, and position the position of each point.
	order, position []int32
	coordinates     *pcenter.Coordinates
	points          []pcenter.Point
	blocks, regions []disc
}

type disc struct {
	center pcenter.Point
	// radius includes the metric's TriangleError.
	radius float64
}

func newBlocks(ctx context.Context, coordinates *pcenter.Coordinates, points []pcenter.Point) (*Blocks, error) {
	// This is for the order, its inverse, the points and the entries.
	if err := memory.Reserve(ctx, (4+8+16+24)*int64(len(points))); err != nil {
		return nil, err
	}
	b := &Blocks{coordinates: coordinates, position: make([]int32, len(points))}
	entries, err := listPlaces(ctx, points, b.position)
	if err != nil {
		return nil, err
	}
	sortAsKDTree(ctx, entries)
	b.order, b.points = make([]int32, len(entries)), make([]pcenter.Point, len(entries))
	positionOfFirst := make([]int32, len(points))
	for k, e := range entries {
		b.order[k], b.points[k], positionOfFirst[e.number] = e.number, e.Point, int32(k)
	}
	for number, first := range b.position {
		b.position[number] = positionOfFirst[first]
	}
	for region := range slices.Chunk(entries, regionBlocks*BlockSize) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.regions = append(b.regions, b.enclose(region))
		for block := range slices.Chunk(region, BlockSize) {
			b.blocks = append(b.blocks, b.enclose(block))
		}
	}
	return b, nil
}

func (b *Blocks) enclose(entries []entry) disc {
	lo, hi := boundingBox(entries)
	d := disc{center: pcenter.Point{X: (lo.X + hi.X) / 2, Y: (lo.Y + hi.Y) / 2}}
	for _, e := range entries {
		d.radius = max(d.radius, b.coordinates.Between(d.center, e.Point))
	}
	d.radius += TriangleError(b.coordinates.Metric())
	return d
}

// Len returns the number of blocks.
func (b *Blocks) Len() int { return len(b.blocks) }

// MaxDistance returns an upper bound on the unweighted distances from a site to the points of a block.
func (b *Blocks) MaxDistance(block, site int) float64 {
	_, sites := b.coordinates.Points()
	_, far := b.distanceRange(b.blocks[block], sites[site])
	return far
}

// distanceRange returns two numbers between which lie all distances from a point to those in a disc.
func (b *Blocks) distanceRange(d disc, from pcenter.Point) (near, far float64) {
	between := b.coordinates.Between(from, d.center)
	radius := d.radius + float64(RelativeError*(between+d.radius))
	return between - radius, between + radius
}
