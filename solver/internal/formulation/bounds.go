package formulation

import "math"

// UpperBounds returns a bound on each period's radius in any plan whose radii add up to at
// most value, given lower bounds on them. It takes the better of the paper's two rules: what
// the other periods leave over, and an equal share with the earlier periods, whose radii are
// no smaller.
func UpperBounds(value float64, lower []float64) []float64 {
	// The slack outweighs the rounding of these sums and of the plan's own.
	value += value * float64(len(lower)) * 0x1p-50
	upper := make([]float64, len(lower))
	for h := range upper {
		var earlier, later float64
		for k, bound := range lower {
			if k < h {
				earlier += bound
			} else if k > h {
				later += bound
			}
		}
		upper[h] = math.Nextafter(min(value-earlier-later, (value-later)/float64(h+1)), math.Inf(1))
	}
	return upper
}
