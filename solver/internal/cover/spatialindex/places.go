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
func listPlaces(ctx context.Context, points []pcenter.Point, first []int32) ([]entry, error) {
	// This is for the table of the places, while it grows.
	const bytesPerPlace = 56
	if err := memory.Reserve(ctx, bytesPerPlace*int64(len(points))); err != nil {
		return nil, err
	}
	seen, places := map[pcenter.Point]int32{}, make([]entry, 0, len(points))
	for k, p := range points {
		if k%pollFrom == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		number, repeated := seen[p]
		if !repeated {
			number, places = int32(k), append(places, entry{p, int32(k)})
			seen[p] = number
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
