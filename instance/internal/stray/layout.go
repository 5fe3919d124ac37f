package stray

import "slices"

// fewestPairs is the least number of rows in which pairs of ids are looked for.
const fewestPairs = 6

// repeated is a column of whole numbers that each stand in two rows or more, on average.
type repeated struct {
	column, distinct int
	// grouped says that the rows of each number stand together.
	grouped bool
}

// findPairs looks for two columns of ids that give each row a pair of its own, as those of a
// table with one pair a row do.
func (c content) findPairs(names []name, findings []Finding) {
	rows := len(c.Columns[0].Values)
	if len(c.Columns) > narrow || len(c.Columns) < 3 || rows < fewestPairs {
		return
	}
	columns := c.repeatedColumns()
	for _, a := range columns {
		for _, b := range columns {
			// Either nearly every pair is there, or the rows of each id stand together in a longer
			// table. Under headings such as V1 and V2, it takes both.
			full := a.distinct*b.distinct <= rows+rows/8
			likely := full && a.grouped || !names[a.column].site && (full || a.grouped && rows >= 2*fewestPairs)
			if likely && c.countPairs(a.column, b.column) == rows {
				findings[a.column] = Finding{Doubtful, "repeats its numbers as the ids in a table with one pair a row do"}
				return
			}
		}
	}
}

func (c content) repeatedColumns() (columns []repeated) {
	for k, column := range c.Columns {
		if values := column.Values; !column.Site && allWhole(values) {
			if n := len(slices.Compact(slices.Sorted(slices.Values(values)))); n >= 2 && 2*n <= len(values) {
				columns = append(columns, repeated{k, n, len(slices.Compact(slices.Clone(values))) == n})
			}
		}
	}
	return columns
}

func (c content) countPairs(a, b int) int {
	pairs := map[[2]float64]bool{}
	for r, value := range c.Columns[a].Values {
		pairs[[2]float64{value, c.Columns[b].Values[r]}] = true
	}
	return len(pairs)
}

// findOrder looks for rows that are all sorted, as those of each customer's nearest sites are. Their
// columns are no sites, but a table of places along a road is sorted too.
func (c content) findOrder(findings []Finding) {
	const fewest = 4
	if len(c.core) < fewest-1 || len(c.Columns[0].Values) < fewest+1 {
		return
	}
	for k := 1; k < len(c.core); k++ {
		left, right := c.Columns[c.core[k-1]], c.Columns[c.core[k]]
		for r, value := range right.Values {
			if right.Site || value < left.Values[r] {
				return
			}
		}
	}
	if first := c.core[0]; findings[first].Certainty == 0 {
		findings[first] = Finding{Unusual, "is the least in every row, and the rest follow in order, as in a list of each customer's nearest sites"}
	}
}
