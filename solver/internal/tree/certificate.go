package tree

import "math"

// certificate is a lower bound with the reduced costs that belong to it.
type certificate struct {
	bound float64
	// reduced is 0 for the columns that are continuous or were fixed.
	reduced []float64
}

// fix adds to fixings each column that would raise the bound past the cutoff if it left its
// cheaper value.
func (c *certificate) fix(cutoff float64, fixings *fixing) *fixing {
	for column, cost := range c.reduced {
		if cost != 0 && c.bound+math.Abs(cost) > cutoff {
			fixings = &fixing{int32(column), cost < 0, fixings}
		}
	}
	return fixings
}

// certificate turns the duals of an optimal solve into a bound.
func (r *relaxation) certificate() *certificate {
	bound, reduced := r.certify(r.solution.Duals, true)
	for k, column := range r.model.Columns {
		if !column.Integer || r.lower[k] == r.upper[k] {
			reduced[k] = 0
		}
	}
	return &certificate{bound, reduced}
}

// provenInfeasible checks the LP solver's claim that there is no solution: without costs,
// a bound above 0 is a contradiction.
func (r *relaxation) provenInfeasible() bool {
	bound, _ := r.certify(r.lp.DualRay(), false)
	return bound > 0
}

// certify returns the Lagrangian bound for any weights of the rows, and the reduced costs.
// All columns are bounded, so it holds however inexact the weights are (Neumaier and
// Shcherbina). It is lowered by more than its own sums, or the rounding of a cut's
// coefficients, can be off.
func (r *relaxation) certify(weights []float64, withCosts bool) (bound float64, reduced []float64) {
	reduced = make([]float64, len(r.model.Columns))
	magnitude := 1.0
	for k, column := range r.model.Columns {
		if withCosts {
			reduced[k] = column.Cost
			magnitude += math.Abs(column.Cost) * r.size(int32(k))
		}
	}
	for row, weight := range weights {
		cut, equality := r.row(row)
		if weight == 0 || weight < 0 && !equality {
			continue
		}
		bound += weight * cut.Bound
		size := math.Abs(cut.Bound)
		for k, column := range cut.Columns {
			reduced[column] -= weight * cut.Coefficients[k]
			size += math.Abs(cut.Coefficients[k]) * r.size(column)
		}
		magnitude += math.Abs(weight) * size
	}
	for k, cost := range reduced {
		bound += min(cost*r.lower[k], cost*r.upper[k])
	}
	bound -= magnitude * float64(len(weights)+len(reduced)+8) * 0x1p-52
	if math.IsNaN(bound) {
		return math.Inf(-1), reduced
	}
	return bound, reduced
}

func (r *relaxation) size(column int32) float64 {
	return max(1, math.Abs(r.lower[column]), math.Abs(r.upper[column]))
}
