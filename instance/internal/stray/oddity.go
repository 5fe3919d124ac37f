package stray

import (
	"math"
	"slices"
)

// tenfold is the ratio at which two numbers are of different sizes.
const tenfold = 10

// oddity returns what sets a column apart from the others without following a rule.
func (c content) oddity(k int, odd oddness) Finding {
	values, bases := finite(c.Columns[k].Values), c.bases(k)
	if len(values) <= fewestRows || bases == nil || len(bases[0]) < 2 {
		return Finding{}
	}
	least, most := c.rangeOf(bases[0])
	low, high := slices.Min(values), slices.Max(values)
	switch {
	case most == 0:
		return Finding{}
	case allWhole(values) && high < least && high <= float64(2*c.Rows) && 2*high < c.spread:
		return Finding{Doubtful, "holds small whole numbers, below all the others"}
	case high < least || low > most && high > tenfold*most:
		return Finding{map[bool]Certainty{true: Unusual, false: Doubtful}[odd == usual], "holds numbers of another size than the others"}
	case odd == usual:
		return Finding{}
	}
	return c.variation(values, len(bases[0]))
}

// rangeOf returns the least and the largest positive value in some columns. most is 0 if there is none.
func (c content) rangeOf(columns []int) (least, most float64) {
	least = math.Inf(1)
	for _, column := range columns {
		for _, d := range c.Columns[column].Values {
			if d > 0 {
				least, most = min(least, d), max(most, d)
			}
		}
	}
	return least, most
}

// variation compares the values under an odd heading with those of that many other columns.
func (c content) variation(values []float64, others int) Finding {
	switch whole := allWhole(values); {
	case whole && c.fractional == others || !whole && c.fractional == 1:
		return Finding{Doubtful, "differs from the others in its heading and its decimals"}
	case tenfold*(slices.Max(values)-slices.Min(values)) < c.spread || whole && len(values) > fewestRows+1 && len(values) == len(c.Columns[0].Values) && slices.IsSorted(values):
		return Finding{Doubtful, "differs from the others in its heading and in how its numbers vary"}
	}
	return Finding{}
}
