package stray

import (
	"math"
	"slices"
)

// figureNames lists the figures by which a row or a column may be summarised. The deviation
// is that of a population, and then that of a sample.
var figureNames = [...]string{"total", "mean", "least", "largest", "median", "standard deviation", "standard deviation"}

// The places in figureNames of the figures that are picked from the values.
const leastFigure, largestFigure, medianFigure = 2, 3, 4

// figures holds one value for each of figureNames. NaN is one that is not known.
type figures [len(figureNames)]float64

// figuresOf sorts values, of which there is at least one.
func figuresOf(values []float64) figures {
	slices.Sort(values)
	n, sum := len(values), 0.0
	for _, value := range values {
		sum += value
	}
	mean, squares := sum/float64(n), 0.0
	for _, value := range values {
		squares += (value - mean) * (value - mean)
	}
	if n < fewestRows {
		squares = math.NaN()
	}
	return figures{
		sum, mean, values[0], values[n-1], (values[(n-1)/2] + values[n/2]) / 2, math.Sqrt(squares / float64(n)), math.Sqrt(squares / float64(max(n-1, 1))),
	}
}

// matcher finds the figures that a series of cells holds, up to its rounding.
type matcher struct {
	step   float64
	cells  int
	bits   float64
	failed [len(figureNames)]bool
}

func newMatcher(values []float64) *matcher { return &matcher{step: step(values)} }

// add compares a cell with the figures of the values that it may summarise. Values of their kind
// differ by about spread. It reports whether any figure still fits.
func (m *matcher) add(value float64, f figures, spread float64) bool {
	for k, figure := range f {
		m.failed[k] = m.failed[k] || !(math.Abs(value-figure) <= m.step/2+1e-6*math.Abs(value))
	}
	m.cells++
	// Where the values agree, any further one is likely to be their mean.
	m.bits += bitsPerCell(min(spread, f[largestFigure]-f[leastFigure]), m.step)
	return slices.Contains(m.failed[:], false)
}

// found returns the pattern, if there is one. others names what is summarised.
func (m *matcher) found(others string) pattern {
	k := slices.Index(m.failed[:], false)
	if k < 0 || m.cells == 0 {
		return pattern{}
	}
	return pattern{reason: "holds the " + figureNames[k] + " of the other " + others, bits: m.bits, picked: k >= leastFigure && k <= medianFigure}
}

// step returns the unit of the last decimal place that values use.
func step(values []float64) float64 {
	const finest = 1e-6
	unit := 1.0
	for _, value := range values {
		for unit > finest && math.Abs(value/unit-math.Round(value/unit)) > 1e-7 {
			unit /= 10
		}
	}
	return unit
}

// bitsPerCell is the evidence in a cell that has one given value of those within a spread.
func bitsPerCell(spread, step float64) float64 { return math.Log2(1 + spread/step) }
