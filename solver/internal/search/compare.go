package search

import (
	"cmp"
	"math"
	"math/big"

	"nestsolve.dev/nestsolve/pcenter"
)

// Within reports whether no radius of a exceeds that of b.
func Within(a, b []float64) bool {
	for h, radius := range a {
		if radius > b[h] {
			return false
		}
	}
	return true
}

func compareSums(a, b []float64) int {
	return cmp.Compare(pcenter.SumAbsoluteRegret.Value(a, nil), pcenter.SumAbsoluteRegret.Value(b, nil))
}

// Ratio is a radius over an own optimum, which is 1 plus the relative regret. It is kept as
// a pair so that ratios compare exactly. 0 over 0 is 1, and any more over 0 is infinite.
type Ratio struct{ Radius, Optimum float64 }

// LargestRatio returns the largest ratio of any period.
func LargestRatio(radii, optima []float64) Ratio {
	largest := Ratio{1, 1}
	for h, radius := range radii {
		if ratio := (Ratio{radius, optima[h]}); ratio.Compare(largest) > 0 {
			largest = ratio
		}
	}
	return largest
}

// Infinite reports whether the ratio is infinite.
func (r Ratio) Infinite() bool { return math.IsInf(r.Radius, 1) || r.Optimum == 0 && r.Radius > 0 }

// Compare returns -1, 0 or 1 as r is below, equal to or above other, with no rounding.
func (r Ratio) Compare(other Ratio) int {
	switch a, b := r.Infinite(), other.Infinite(); {
	case a && b, r == other:
		return 0
	case a:
		return 1
	case b:
		return -1
	}
	// Rounding never reverses an order, so quotients that differ decide it.
	if order := cmp.Compare(r.quotient(), other.quotient()); order != 0 {
		return order
	}
	return r.exact().Cmp(other.exact())
}

// Below returns the largest finite radius whose ratio to optimum is less than r, which must
// be above 1.
func (r Ratio) Below(optimum float64) float64 {
	switch {
	case optimum == 0:
		return 0
	case r.Infinite():
		return math.MaxFloat64
	}
	product := new(big.Rat).Mul(r.exact(), new(big.Rat).SetFloat64(optimum))
	radius, _ := product.Float64()
	if (Ratio{radius, optimum}).Compare(r) >= 0 {
		radius = math.Nextafter(radius, 0)
	}
	return radius
}

func (r Ratio) quotient() float64 {
	if r.Optimum == 0 {
		return 1
	}
	return r.Radius / r.Optimum
}

func (r Ratio) exact() *big.Rat {
	if r.Optimum == 0 {
		return big.NewRat(1, 1)
	}
	return new(big.Rat).Quo(new(big.Rat).SetFloat64(r.Radius), new(big.Rat).SetFloat64(r.Optimum))
}
