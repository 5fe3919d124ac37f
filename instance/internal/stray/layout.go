package stray

import "slices"

// findPairs looks for two columns of ids that give each row a pair of its own, as those of a
// table with one pair a row do.
func (c content) findPairs(names []name, findings []Finding) {
	const fewestPairs = 6
	rows := len(c.Columns[0].Values)
	if len(c.Columns) > narrow || len(c.Columns) < 3 || rows < fewestPairs {
		return
	}
	distinct, runs := map[int]int{}, map[int]int{}
	for k, column := range c.Columns {
		if values := column.Values; !column.Site && len(finite(values)) == rows && allWhole(values) {
			if n := len(slices.Compact(slices.Sorted(slices.Values(values)))); n >= 2 && 2*n <= rows {
				distinct[k], runs[k] = n, len(slices.Compact(slices.Clone(values)))
			}
		}
	}
	for a := range c.Columns {
		for b := range c.Columns {
			// Either nearly every pair is there, or the rows of each id stand together in a longer table.
			full, grouped := distinct[a]*distinct[b] <= rows+rows/8, runs[a] == distinct[a] && rows >= 2*fewestPairs
			// Under headings such as V1 and V2, it takes both.
			if a == b || distinct[a] == 0 || distinct[b] == 0 || !full && !grouped || names[a].site && (!full || runs[a] > distinct[a]) {
				continue
			}
			pairs := map[[2]float64]bool{}
			for r := range rows {
				pairs[[2]float64{c.Columns[a].Values[r], c.Columns[b].Values[r]}] = true
			}
			if len(pairs) == rows {
				findings[a] = Finding{Doubtful, "repeats its numbers as the ids in a table with one pair a row do"}
				return
			}
		}
	}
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
