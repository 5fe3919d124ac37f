package setcover

// The approximate solution of the linear relaxation at the root, for fractional separation. It only
// guides the choice of rows, so it need not be exact.

// Fraction is the value of a column in a fractional solution.
type Fraction struct {
	Choice
	Value float32
}

// Relaxation returns a fractional solution that about covers the rows of a suspended subproblem.
func (s *Solver) Relaxation() (solution []Fraction) {
	for _, choice := range s.forced {
		solution = append(solution, Fraction{choice, 1})
	}
	for column, value := range s.root.fractions {
		if value > minFraction {
			solution = append(solution, Fraction{Choice{int(s.reduced.site[column]), s.reduced.level(column)}, value})
		}
	}
	return solution
}
