package check

// Bounds on tails. A tail is the stages from some first one to the last. A plan's radii never rise from stage to stage, and
// its sum adds them from the smallest up. So that sum passes through the sum of each tail, with the same rounding, and
// the rest of it never falls when that part grows.

// tail says that every plan with finite radii has at least this sum over the periods of the stages from first on.
type tail struct {
	first int
	bound float64
}

// tailSum returns a bound on a tail's sum for the plans of a box. It adds the least radii, and takes the proven bound of a
// tail wherever that is more.
func (c *checker) tailSum(b box, first int) (sum float64) {
	for stage := len(b.least) - 1; stage >= first; stage-- {
		for range c.periods[stage] {
			sum += b.least[stage]
		}
		sum = max(sum, c.tailBounds[stage])
	}
	return sum
}
