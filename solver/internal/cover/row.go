package cover

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// maxCachedSites is the most sites for which a row keeps its distances.
const maxCachedSites = 2048

// row is a customer that the questions of one stage take into account. Its Sites are the
// places of the sites within the radius that it was last fitted to.
type row struct {
	setcover.Row
	customer int
	// Sites is the same for every radius from from up to, but not including, next.
	from, next float64
	// distances holds the distance to each place, if there are few.
	distances []float64
}

func (x *siteIndex) newRow(customer int) *row {
	r := &row{customer: customer, from: math.Inf(1)}
	r.Sites = r.Sites.Empty(len(x.site))
	if len(x.site) <= maxCachedSites {
		r.distances = make([]float64, len(x.site))
		for place, site := range x.site {
			r.distances[place] = x.instance.Distance(customer, int(site))
		}
	}
	return r
}

// fit makes a row hold the sites within a finite radius, and returns the work done.
func (x *siteIndex) fit(r *row, radius float64) (work int) {
	if r.from <= radius && radius < r.next {
		return 1
	}
	r.from, r.next = 0, math.Inf(1)
	var buffer [64]float64
	for w := range r.Sites {
		lo, hi := 64*w, min(64*w+64, len(x.site))
		switch {
		case r.distances != nil:
			r.fitWord(w, r.distances[lo:hi], radius)
			work += 64
		case x.blocks != nil && x.fitBlock(r, w, radius):
			work += 8
		default:
			for k, site := range x.site[lo:hi] {
				buffer[k] = x.instance.Distance(r.customer, int(site))
			}
			r.fitWord(w, buffer[:hi-lo], radius)
			work += 400
		}
	}
	return work
}

// fitWord compares the bits of the distances, which are in the same order as the numbers
// once the sign of a negative zero is cleared. That compiles without branches.
func (r *row) fitWord(w int, distances []float64, radius float64) {
	limit, from, next := ordinal(radius), ordinal(r.from), ordinal(r.next)
	var word uint64
	for k, distance := range distances {
		d := ordinal(distance)
		beyond := (limit - d) >> 63
		word |= uint64(beyond+1) << (k & 63)
		from, next = max(from, d&^beyond), min(next, d|^beyond&math.MaxInt64)
	}
	r.Sites[w], r.from, r.next = word, fromOrdinal(from), fromOrdinal(next)
}

// fitBlock fills a word without a look at its sites, if its block is wholly inside the radius
// or too far outside to matter.
func (x *siteIndex) fitBlock(r *row, w int, radius float64) bool {
	customers, _ := x.coordinates.Points()
	near, far := x.blocks[w].span(x.coordinates, customers[r.customer])
	if weights := x.instance.Weights; weights != nil {
		near, far = near*weights[r.customer], far*weights[r.customer]
	}
	switch {
	case far <= radius:
		r.Sites[w], r.from = bitset.Span(w, 0, len(x.site)), max(r.from, far)
	case near >= r.next:
		r.Sites[w] = 0
	default:
		return false
	}
	return true
}

// ordinal numbers the distances in their order, without gaps.
func ordinal(distance float64) int64 { return int64(math.Float64bits(distance)) & math.MaxInt64 }

func fromOrdinal(n int64) float64 { return math.Float64frombits(uint64(n)) }

// below returns the largest number under x, which must be positive.
func below(x float64) float64 { return math.Nextafter(x, 0) }

// above returns the least number over x.
func above(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }
