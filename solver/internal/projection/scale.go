package projection

import "math"

const (
	// The reference value becomes about 2^referenceBits in the LP.
	referenceBits = 4
	// ceiling is the longest length. Shortening a distance only relaxes the LP.
	ceiling = 64 << referenceBits
	// finest is the least that the reference value may fall to in the LP.
	finest = 1.0 / 16
)

// scale turns distances of any magnitude into lengths that suit an LP. It keeps their order.
type scale struct {
	// units holds what each period's distances are divided by.
	units []float64
	shift int
}

func newScale(units []float64, reference float64) scale {
	_, exponent := math.Frexp(min(reference, math.MaxFloat64))
	return scale{units: units, shift: referenceBits - exponent}
}

func (s scale) outdated(reference float64) bool { return reference > 0 && s.of(reference) < finest }

// of scales a value of the objective.
func (s scale) of(value float64) float64 { return math.Ldexp(value, s.shift) }

// back undoes of.
func (s scale) back(length float64) float64 { return math.Ldexp(length, -s.shift) }

// length returns what a distance counts for in a period. An unreachable site has the longest
// length, as has any distance but 0 in a period whose unit is 0.
func (s scale) length(period int, distance float64) float64 {
	if distance == 0 {
		return 0
	}
	return min(s.of(distance/s.units[period]), ceiling)
}
