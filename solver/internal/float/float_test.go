package float

import (
	"math"
	"testing"
)

func TestLargestFindsTheNumberJustBelowALimit(t *testing.T) {
	for _, limit := range []float64{math.SmallestNonzeroFloat64, 0.1, 1, 1 << 53, math.MaxFloat64, math.Inf(1)} {
		got := Largest(math.Copysign(0, -1), math.Inf(1), func(x float64) bool { return x < limit })
		if got != Below(limit) || Above(got) != limit {
			t.Errorf("the largest number below %v is given as %v", limit, got)
		}
	}
}

func TestRoundest(t *testing.T) {
	for _, c := range [][3]float64{{0, 7, 0}, {3, 7, 4}, {4, 7, 4}, {9, 12, 12}, {5.1, 5.9, 5.5}, {0.1, 0.1, 0.1}} {
		if got := Roundest(c[0], c[1]); got != c[2] {
			t.Errorf("from %v to %v: got %v, want %v", c[0], c[1], got, c[2])
		}
	}
}
