package setcover

import "nestsolve.dev/nestsolve/solver/internal/bitset"

// node is what remains of a question at one place in the tree.
type node struct {
	*matrix
	// liveRows must still be covered, with liveColumns.
	liveRows, liveColumns bitset.Set
	// A dirty row has lost a column since it was last examined, and a dirty column a row.
	dirtyRows, dirtyColumns bitset.Set
	capacity                []int
	// prices holds each row's Lagrangian weight.
	prices []float32
	// own holds the matrices that this node compacts into, in turn.
	own [2]matrix

	// While the first branch of split is searched, taken counts the columns that were chosen
	// up to this node. shared says that another tree has the second branch.
	split  split
	taken  int
	shared bool
}

// become makes the node a copy of another, whose matrix it shares.
func (n *node) become(other *node) {
	n.matrix = other.matrix
	n.liveRows, n.liveColumns = append(n.liveRows[:0], other.liveRows...), append(n.liveColumns[:0], other.liveColumns...)
	n.dirtyRows, n.dirtyColumns = append(n.dirtyRows[:0], other.dirtyRows...), append(n.dirtyColumns[:0], other.dirtyColumns...)
	n.capacity, n.prices = append(n.capacity[:0], other.capacity...), append(n.prices[:0], other.prices...)
}

// adopt makes all of a matrix live, and nothing dirty.
func (n *node) adopt(m *matrix) {
	n.matrix = m
	n.liveRows, n.liveColumns = n.liveRows.Full(m.rows()), n.liveColumns.Full(m.columns())
	n.dirtyRows, n.dirtyColumns = n.dirtyRows.Empty(m.rows()), n.dirtyColumns.Empty(m.columns())
}

// freshShare is the part of a root's prices that does not come from earlier questions.
const freshShare = 0.3

// freshenPrices spreads some of a root's prices over all rows, more on those with few columns.
// From question to question they would gather on a few rows, and the tree would branch on no others.
func (n *node) freshenPrices() {
	scarcity := func(row int) float32 { return 1 / float32(1+n.byRow.At(row).Count()) }
	var old, fresh float32
	for row, price := range n.prices {
		old, fresh = old+price, fresh+scarcity(row)
	}
	for row, price := range n.prices {
		n.prices[row] = (1-freshShare)*price/max(old, 1e-6) + freshShare/fresh*scarcity(row)
	}
}

// spare returns a matrix of the node's own that it does not use now.
func (n *node) spare() *matrix {
	if n.matrix == &n.own[0] {
		return &n.own[1]
	}
	return &n.own[0]
}

// ownMatrix gives the node a copy of its matrix that no other node uses.
func (n *node) ownMatrix() {
	own := n.spare()
	own.copyFrom(n.matrix)
	n.matrix = own
}

func (n *node) dropRow(row int) {
	n.liveRows.Remove(row)
	n.dirtyColumns.Or(n.byRow.At(row))
}

func (n *node) dropColumn(column int) {
	n.liveColumns.Remove(column)
	n.dirtyRows.Or(n.byColumn.At(column))
}

// take chooses a column.
func (n *node) take(column int) Choice {
	for row := range n.byColumn.At(column).In(n.liveRows) {
		n.dropRow(row)
	}
	n.liveColumns.Remove(column)
	level := n.level(column)
	if n.capacity[level]--; n.capacity[level] == 0 {
		n.closeLevel(level)
	}
	return Choice{Site: int(n.site[column]), Level: level}
}

// closeLevel drops the columns of a level that has no capacity left.
func (n *node) closeLevel(level int) {
	for w := range n.liveColumns {
		n.liveColumns[w] &^= bitset.Span(w, n.first[level], n.first[level+1])
	}
	copy(n.dirtyRows, n.liveRows)
}

// join demands one column that covers both of two rows. Row a becomes that demand.
func (n *node) join(a, b int) {
	n.ownMatrix()
	for column := range n.byRow.At(a).All() {
		if !n.byRow.At(b).Has(column) {
			n.byColumn.At(column).Remove(a)
			n.dirtyColumns.Add(column)
		}
	}
	n.byRow.At(a).And(n.byRow.At(b))
	n.dirtyRows.Add(a)
	n.prices[a] += n.prices[b]
	n.dropRow(b)
}

// secondBranch drops the split's column, or all columns that cover both of its rows.
func (n *node) secondBranch(s split) {
	if s.column >= 0 {
		n.dropColumn(s.column)
		return
	}
	for column := range n.byRow.At(s.a).In(n.byRow.At(s.b)) {
		if n.liveColumns.Has(column) {
			n.dropColumn(column)
		}
	}
}
