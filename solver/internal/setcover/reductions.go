package setcover

// The classical set-cover reductions: a row's only column is fixed to 1, and
// dominated rows and dominated columns are dropped. Each leaves a node that has a cover exactly if the
// node before it had one; each rule's comment says why.

// reduce applies the rules below until no row or column is dirty, or chooseForced decides the node.
// A rule can newly apply only to a dirty row or column.
func (t *tree) reduce(n *node) Status {
	defer func() {
		t.meter.Spend(2 * int(t.intersection.Work))
		t.intersection.Work = 0
	}()
	for t.meter.Err() == nil {
		if status := t.chooseForced(n); status != Undecided {
			return status
		}
		t.logger.mark(n)
		t.dropDominatedRows(n)
		t.dropDominatedColumns(n)
		t.logger.dominance(n)
		if n.dirtyRows.CountIn(n.liveRows) == 0 {
			break
		}
	}
	return Undecided
}

// chooseForced chooses each column that is the only one left in a row, since every cover has it. It
// returns Feasible if no row is left, and Infeasible if a row has no column.
func (t *tree) chooseForced(n *node) Status {
	for again := true; again; {
		again = false
		for row := range n.dirtyRows.In(n.liveRows) {
			if !n.liveRows.Has(row) {
				continue
			}
			columns := n.byRow.At(row)
			t.meter.Spend(len(columns) + 4)
			switch columns.CountIn(n.liveColumns) {
			case 0:
				t.logger.emptyRow(n, row)
				return Infeasible
			case 1:
				t.logger.force(n, row)
				for column := range columns.In(n.liveColumns) {
					t.chosen = append(t.chosen, n.choose(column))
				}
				again = true
			}
		}
	}
	if n.liveRows.Count() == 0 {
		return Feasible
	}
	return Undecided
}

// dropDominatedRows drops each row that has all the columns of another row: whatever covers
// the other covers it too. The other row inherits its multiplier.
func (t *tree) dropDominatedRows(n *node) {
	for row := range n.dirtyRows.In(n.liveRows) {
		if !n.liveRows.Has(row) {
			continue
		}
		t.meter.Spend(20)
		t.intersection.Start(n.liveRows, 0, n.rows(), row)
		if t.intersection.Intersect(&n.byColumn, n.byRow.At(row), n.liveColumns) {
			for dominated := range t.intersection.All {
				n.multipliers[row] += n.multipliers[dominated]
				n.dropRow(dominated)
			}
		}
	}
	clear(n.dirtyRows)
}

// dropDominatedColumns drops each column whose live rows another live column of its level
// covers too: the other can replace it, and inherits its fraction.
func (t *tree) dropDominatedColumns(n *node) {
	for column, level := range n.withLevels(n.dirtyColumns) {
		t.meter.Spend(20)
		t.intersection.Start(n.liveColumns, n.first[level], n.first[level+1], column)
		if t.intersection.Intersect(&n.byRow, n.byColumn.At(column), n.liveRows) {
			n.fractions[t.intersection.First()] += n.fractions[column]
			n.dropColumn(column)
		}
	}
	clear(n.dirtyColumns)
}
