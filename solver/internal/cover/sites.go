package cover

import (
	"cmp"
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
	// coordinates is nil for other distances. Then there are no blocks either.
	coordinates *pcenter.Coordinates
	blocks      []block
	// whole says that every distance is known to be a whole number.
	whole bool
}

// block is a disc around 64 sites.
type block struct {
	center pcenter.Point
	// reach is its radius, widened by the most that rounding can bend the triangle inequality.
	reach float64
}

func newSiteIndex(instance *pcenter.Instance) *siteIndex {
	n := instance.Distances.Sites()
	x := &siteIndex{instance: instance, site: make([]int32, n), place: make([]int32, n)}
	for site := range x.site {
		x.site[site] = int32(site)
	}
	if coordinates, ok := instance.Distances.(*pcenter.Coordinates); ok {
		x.coordinates = coordinates
		_, points := coordinates.Points()
		arrange(x.site, points)
		for sites := range slices.Chunk(x.site, 64) {
			x.blocks = append(x.blocks, enclose(coordinates, sites, points))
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

func bounds(members []int32, points []pcenter.Point) (lo, hi pcenter.Point) {
	lo, hi = points[members[0]], points[members[0]]
	for _, member := range members {
		p := points[member]
		lo.X, lo.Y, hi.X, hi.Y = min(lo.X, p.X), min(lo.Y, p.Y), max(hi.X, p.X), max(hi.Y, p.Y)
	}
	return lo, hi
}

// arrange orders points as the leaves of a k-d tree that splits at multiples of 64.
func arrange(members []int32, points []pcenter.Point) {
	type keyed struct {
		key    float64
		member int32
	}
	buffer := make([]keyed, len(members))
	var split func(members []int32, sortedBy int)
	split = func(members []int32, sortedBy int) {
		if len(members) <= 4 {
			return
		}
		axis := 0
		if lo, hi := bounds(members, points); hi.Y-lo.Y > hi.X-lo.X {
			axis = 1
		}
		if axis != sortedBy {
			for k, member := range members {
				buffer[k] = keyed{[2]float64{points[member].X, points[member].Y}[axis], member}
			}
			slices.SortFunc(buffer[:len(members)], func(a, b keyed) int {
				if a.key != b.key {
					return cmp.Compare(a.key, b.key)
				}
				return int(a.member - b.member)
			})
			for k := range members {
				members[k] = buffer[k].member
			}
		}
		// Long lists are cut in up to eight, which takes a third of the sorting.
		part := (len(members) + 1) / 2
		if len(members) > 64 {
			part = (part + 63) &^ 63
		}
		if len(members) > 4096 {
			part = (len(members)/8 + 63) &^ 63
		}
		for some := range slices.Chunk(members, part) {
			split(some, axis)
		}
	}
	split(members, -1)
}

func enclose(coordinates *pcenter.Coordinates, members []int32, points []pcenter.Point) block {
	lo, hi := bounds(members, points)
	b := block{center: pcenter.Point{X: (lo.X + hi.X) / 2, Y: (lo.Y + hi.Y) / 2}}
	for _, member := range members {
		b.reach = max(b.reach, coordinates.Between(b.center, points[member]))
	}
	// Each of a triangle's three sides may be rounded by 1, and a little more on a sphere.
	if coordinates.Metric() == pcenter.Euclidean {
		b.reach += 1e-150
	} else {
		b.reach += 4
	}
	return b
}

// span returns two numbers between which lie all distances from a point to the block.
func (b block) span(coordinates *pcenter.Coordinates, from pcenter.Point) (near, far float64) {
	d := coordinates.Between(from, b.center)
	reach := b.reach + 1e-9*(d+b.reach)
	return math.Max(0, d-reach), d + reach
}
