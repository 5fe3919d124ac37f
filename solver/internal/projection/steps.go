package projection

import (
	"math"
	"sort"
)

// steps lists, in rising order, the distances that a better plan can have as a radius. They
// give the values that an objective can take which is the largest length of any period.
type steps []float64

// atLeast returns the first radius whose length in a period is at least bound, or +Inf.
func (s steps) atLeast(bound float64, period int, in scale) float64 {
	k := sort.Search(len(s), func(k int) bool { return in.length(period, s[k]) >= bound })
	if k == len(s) {
		return math.Inf(1)
	}
	return s[k]
}

// longest returns the length in a period of the last radius up to limit, or -Inf.
func (s steps) longest(limit float64, period int, in scale) float64 {
	k := sort.Search(len(s), func(k int) bool { return s[k] > limit })
	if k == 0 {
		return math.Inf(-1)
	}
	return in.length(period, s[k-1])
}

// roundUp returns the least length of at least bound that any period can have, or +Inf.
func (s steps) roundUp(bound float64, in scale) float64 {
	least := math.Inf(1)
	for h := range in.units {
		if radius := s.atLeast(bound, h, in); !math.IsInf(radius, 1) {
			least = min(least, in.length(h, radius))
		}
	}
	return least
}
