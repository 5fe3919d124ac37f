package setcover

// reduce applies the rules below until none applies. It returns Yes if no row is left, and No
// if a row has no column. Only what is dirty can have come under a rule.
func (t *tree) reduce(n *node) Answer {
	defer func() {
		t.meter.Spend(2 * int(t.common.Work))
		t.common.Work = 0
	}()
	for t.meter.Err() == nil {
		if !t.takeForced(n) {
			return No
		}
		if n.liveRows.Count() == 0 {
			return Yes
		}
		t.dropImpliedRows(n)
		t.dropContainedColumns(n)
		if n.dirtyRows.CountIn(n.liveRows) == 0 {
			break
		}
	}
	return Unknown
}

// takeForced takes each column that is the last one of a row, since every cover has it. It
// reports false if a row has none.
func (t *tree) takeForced(n *node) bool {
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
				return false
			case 1:
				for column := range columns.In(n.liveColumns) {
					t.chosen = append(t.chosen, n.take(column))
				}
				again = true
			}
		}
	}
	return true
}

// dropImpliedRows drops each row that has all the columns of another row: whatever covers
// the other covers it too. The other row inherits its price.
func (t *tree) dropImpliedRows(n *node) {
	for row := range n.dirtyRows.In(n.liveRows) {
		if !n.liveRows.Has(row) {
			continue
		}
		t.meter.Spend(20)
		t.common.Start(n.liveRows, 0, n.rows(), row)
		if t.common.Narrow(&n.byColumn, n.byRow.At(row), n.liveColumns) {
			for implied := range t.common.All {
				n.prices[row] += n.prices[implied]
				n.dropRow(implied)
			}
		}
	}
	clear(n.dirtyRows)
}

// dropContainedColumns drops each column whose live rows another live column of its level
// covers too: the other can stand in for it.
func (t *tree) dropContainedColumns(n *node) {
	level := 0
	for column := range n.dirtyColumns.In(n.liveColumns) {
		for column >= n.first[level+1] {
			level++
		}
		t.meter.Spend(20)
		t.common.Start(n.liveColumns, n.first[level], n.first[level+1], column)
		if t.common.Narrow(&n.byRow, n.byColumn.At(column), n.liveRows) {
			n.dropColumn(column)
		}
	}
	clear(n.dirtyColumns)
}
