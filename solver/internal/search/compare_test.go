package search

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRatiosCompareExactly(t *testing.T) {
	const big = 1 << 52
	for _, test := range []struct {
		a, b Ratio
		want int
	}{
		{Ratio{3, 2}, Ratio{6, 4}, 0},
		{Ratio{0, 0}, Ratio{7, 7}, 0},
		{Ratio{1, 0}, Ratio{math.Inf(1), 3}, 0},
		{Ratio{1, 0}, Ratio{1e100, 1e-300}, 1},
		// Both quotients round to the same number.
		{Ratio{big + 2, big + 1}, Ratio{big + 1, big}, -1},
	} {
		if got, back := test.a.Compare(test.b), test.b.Compare(test.a); got != test.want || back != -test.want {
			t.Errorf("%v against %v gives %d and %d, want %d", test.a, test.b, got, back, test.want)
		}
	}
}

func TestBelowIsTheLastRadiusUnderARatio(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		base, optimum := float64(1+rng.IntN(30))/10, float64(1+rng.IntN(30))/10
		ratio := Ratio{base + float64(1+rng.IntN(30))/10, base}
		radius := ratio.Below(optimum)
		if (Ratio{radius, optimum}).Compare(ratio) >= 0 || (Ratio{math.Nextafter(radius, 1e9), optimum}).Compare(ratio) < 0 {
			t.Fatalf("%v.Below(%v) = %v", ratio, optimum, radius)
		}
	}
}
