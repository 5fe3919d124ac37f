package setcover

// A node of the branch-and-bound tree: the rows that are still to be covered and the columns that may
// still be chosen, which are called live, with the changes that branching and the reductions make to
// them. A node shares its parent's matrix until it is compacted. Merging two rows changes that matrix, and is undone
// when the search returns to the parent.

import (
	"iter"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// node is what remains of a subproblem after the branchings above it.
type node struct {
	*matrix
	// liveRows must still be covered, with liveColumns.
	liveRows, liveColumns bitset.Set
	// A dirty row has lost a column since it was last examined, and a dirty column a row.
	dirtyRows, dirtyColumns bitset.Set
	capacity                []int
	// multipliers holds each row's Lagrangian multiplier, and fractions each column's value in the linear relaxation.
	multipliers, fractions []float32
	// private counts the matrices of the tree's own that the path to the node uses. At 0 it must not change its matrix.
	private int

	place
	// fork is set once the node has been branched on.
	fork fork
}

// place says where a node is in the whole tree, whichever thread or process comes to it.
type place struct {
	mark *subtree.Node
	// name is that of the node's record in the log of a proof.
	name uint64
}

// fork is the branching of a node, while its first branch is searched.
type fork struct {
	branching
	fingerprint uint64
	branches    *[2]subtree.Node
	// chosenCount counts the columns that were chosen up to the node.
	chosenCount int
	// pending says that the second branch is still this tree's to search.
	pending bool
	// unmerged holds the columns that row a had before it was merged.
	unmerged bitset.Set
}

// inherit makes the node a copy of another, whose matrix it shares.
func (n *node) inherit(other *node) {
	n.matrix, n.private, n.place = other.matrix, other.private, other.place
	n.liveRows, n.liveColumns = append(n.liveRows[:0], other.liveRows...), append(n.liveColumns[:0], other.liveColumns...)
	n.dirtyRows, n.dirtyColumns = append(n.dirtyRows[:0], other.dirtyRows...), append(n.dirtyColumns[:0], other.dirtyColumns...)
	n.capacity, n.multipliers = append(n.capacity[:0], other.capacity...), append(n.multipliers[:0], other.multipliers...)
	n.fractions = append(n.fractions[:0], other.fractions...)
}

// reset makes all of a matrix live, and nothing dirty.
func (n *node) reset(m *matrix) {
	n.matrix = m
	n.liveRows, n.liveColumns = n.liveRows.Full(m.rows()), n.liveColumns.Full(m.columns())
	n.dirtyRows, n.dirtyColumns = n.dirtyRows.Empty(m.rows()), n.dirtyColumns.Empty(m.columns())
}

// smoothMultipliers spreads a share of a root's multipliers over all rows, more on those with few
// columns. Otherwise the warm start would concentrate them on a few rows over many subproblems, and
// the tree would branch on no others.
func (n *node) smoothMultipliers() {
	scarcity := func(row int) float32 { return 1 / float32(1+n.byRow.At(row).Count()) }
	var inherited, spread float32
	for row, multiplier := range n.multipliers {
		inherited, spread = inherited+multiplier, spread+scarcity(row)
	}
	for row, multiplier := range n.multipliers {
		n.multipliers[row] = (1-smoothingShare)*multiplier/max(inherited, negligibleMultipliers) + float32(smoothingShare/spread*scarcity(row))
	}
}

// withLevels yields the live columns of a set in rising order, each with its level.
func (n *node) withLevels(columns bitset.Set) iter.Seq2[int, int] {
	return func(yield func(column, level int) bool) {
		level := 0
		for column := range columns.In(n.liveColumns) {
			for column >= n.first[level+1] {
				level++
			}
			if !yield(column, level) {
				return
			}
		}
	}
}

func (n *node) dropRow(row int) {
	n.liveRows.Remove(row)
	n.dirtyColumns.Or(n.byRow.At(row))
}

func (n *node) dropColumn(column int) {
	n.liveColumns.Remove(column)
	n.dirtyRows.Or(n.byColumn.At(column))
}

// choose fixes a column to 1.
func (n *node) choose(column int) Choice {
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

// mergeRows requires one column to cover both of two rows: row a keeps only the columns that b has
// too, and b is dropped.
func (n *node) mergeRows(a, b int) {
	for column := range n.byRow.At(a).All() {
		if !n.byRow.At(b).Has(column) {
			n.byColumn.At(column).Remove(a)
			n.dirtyColumns.Add(column)
		}
	}
	n.byRow.At(a).And(n.byRow.At(b))
	n.dirtyRows.Add(a)
	n.multipliers[a] += n.multipliers[b]
	n.dropRow(b)
}

// takeFirstBranch chooses the branching's column, or merges its rows.
func (n *node) takeFirstBranch(s *fork, chosen []Choice) []Choice {
	n.place = place{mark: &s.branches[0], name: s.fingerprint}
	if s.column >= 0 {
		return append(chosen, n.choose(s.column))
	}
	s.unmerged = append(s.unmerged[:0], n.byRow.At(s.a)...)
	n.mergeRows(s.a, s.b)
	return chosen
}

// undoFirstBranch restores the entries that takeFirstBranch has removed from a matrix.
func (s *fork) undoFirstBranch(m *matrix) {
	if s.column < 0 {
		copy(m.byRow.At(s.a), s.unmerged)
		for column := range s.unmerged.All() {
			m.byColumn.At(column).Add(s.a)
		}
	}
}

// takeSecondBranch drops the branching's column, or all columns that cover both of its rows.
func (n *node) takeSecondBranch(s *fork) {
	n.place = place{mark: &s.branches[1], name: s.fingerprint + 1}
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
