// Package float steps through the float64 numbers that are 0 or more. Radii are compared exactly,
// with no tolerance, so "less than x" is written as "at most the number just below x".
package float

import (
	"math"
	"math/bits"
)

// Below returns the largest number under a positive x, and 0 for 0.
func Below(x float64) float64 { return math.Nextafter(x, 0) }

// Above returns the least number over x.
func Above(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// Ordinal numbers the values from 0 to +Inf in their order, without gaps. The bits of a value do
// that, once the sign of a negative zero is cleared.
func Ordinal(x float64) int64 { return int64(math.Float64bits(x)) & math.MaxInt64 }

// FromOrdinal is the inverse of Ordinal.
func FromOrdinal(n int64) float64 { return math.Float64frombits(uint64(n)) }

// Largest returns the largest number from lo up to hi for which holds is true, by bisection. It must
// be true for lo and false for hi, and once false, stay false for all larger numbers.
func Largest(lo, hi float64, holds func(float64) bool) float64 {
	yes, no := Ordinal(lo), Ordinal(hi)
	for no-yes > 1 {
		if middle := yes + (no-yes)/2; holds(FromOrdinal(middle)) {
			yes = middle
		} else {
			no = middle
		}
	}
	return FromOrdinal(yes)
}

// Roundest returns the number from lo up to hi whose bits end in the most zeros. Neither is negative.
func Roundest(lo, hi float64) float64 {
	below, above := Ordinal(lo)-1, Ordinal(hi)
	if below < 0 {
		return 0
	}
	differing := bits.Len64(uint64(below^above)) - 1
	return FromOrdinal(above >> differing << differing)
}
