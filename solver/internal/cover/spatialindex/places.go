package spatialindex

// Merging of equal points. A distance depends only on its two points and on the customer's weight. So any site
// at a place can take the role of any other there, and a plan that serves the heaviest customer at a place within
// some radius serves them all. The index therefore gives all points at one place the same position.

import (
	"context"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
)

// listPlaces returns the first point at each place, and sets first to the number of that point for every point.
// Without the memory for a table of the places, it takes each point for a place.
func listPlaces(ctx context.Context, points []pcenter.Point, first []int32) ([]entry, error) {
	const bytesPerPlace = 24 + 56
	var seen map[pcenter.Point]int32
	if memory.Fits(ctx, bytesPerPlace*int64(len(points))) {
		seen = map[pcenter.Point]int32{}
	}
	places := make([]entry, 0, len(points))
	for k, p := range points {
		if k%pollFrom == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		number, repeated := seen[p]
		if !repeated {
			if number, places = int32(k), append(places, entry{p, int32(k)}); seen != nil {
				seen[p] = number
			}
		}
		first[k] = number
	}
	return places, nil
}

// heaviest returns, for each position, the first of the points there that has the largest weight.
func (b *Blocks) heaviest(weights []float64) []int32 {
	if weights == nil || len(b.order) == len(weights) {
		return b.order
	}
	heaviest := append([]int32(nil), b.order...)
	for number, position := range b.position {
		if weights[number] > weights[heaviest[position]] {
			heaviest[position] = int32(number)
		}
	}
	return heaviest
}
