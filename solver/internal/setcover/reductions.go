package setcover

// The classical set-cover reductions, applied at each node: a row's only column is fixed to 1, and
// dominated rows and dominated columns are dropped. Each leaves a node that has a cover exactly if the
// node before it had one; each rule's comment says why.

// reduce applies the rules below until no row or column is dirty. It returns Feasible if no row is left, and Infeasible
// if a row has no column. A rule can newly apply only to a dirty row or column.
func (t *tree) reduce(n *node) Status {
	defer func() {
		t.meter.Spend(2 * int(t.intersection.Work))
		t.intersection.Work = 0
	}()
	for t.meter.Err() == nil {
		if !t.chooseForced(n) {
			return Infeasible
		}
		if n.liveRows.Count() == 0 {
			return Feasible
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
// reports false if a row has none.
func (t *tree) chooseForced(n *node) bool {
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
				return false
			case 1:
				t.logger.force(n, row)
				for column := range columns.In(n.liveColumns) {
					t.chosen = append(t.chosen, n.choose(column))
				}
				again = true
			}
		}
	}
	return true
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
// covers too: the other can replace it.
func (t *tree) dropDominatedColumns(n *node) {
	level := 0
	for column := range n.dirtyColumns.In(n.liveColumns) {
		for column >= n.first[level+1] {
			level++
		}
		t.meter.Spend(20)
		t.intersection.Start(n.liveColumns, n.first[level], n.first[level+1], column)
		if t.intersection.Intersect(&n.byRow, n.byColumn.At(column), n.liveRows) {
			n.dropColumn(column)
		}
	}
	clear(n.dirtyColumns)
}
