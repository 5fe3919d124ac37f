package check

// A node of a refutation, and the rules that change it. A cover of a node is a set of its live columns
// that has a column of every live row, and no more columns of a level than the level's capacity.
//
// Every rule keeps one property: if the node has a cover, then so has the node after the step, or one of
// the two after a branching. A leaf has no cover. So if every branch ends in a leaf, the root has none.

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// Node is a set-cover problem.
type Node struct {
	// rows holds the columns of each live row, and nil for the others. Nodes share these sets, and none changes them.
	rows []set
	live set
	// capacity is above 0 for every level that has a live column.
	capacity []int
	// The columns of level l are those from first[l] up to first[l+1], and levelOf is the inverse. Neither changes.
	first, levelOf []int
}

// Apply checks a step and takes it. After a branching the node is the first branch, and the second is
// returned. After a Leaf the node is known to have no cover. After an error it is of no use.
func (n *Node) Apply(ctx context.Context, s *format.Step) (second *Node, err error) {
	for _, row := range s.Rows {
		if row >= len(n.rows) || n.rows[row] == nil {
			return nil, fmt.Errorf("row %d is not live", row)
		}
	}
	for _, column := range s.Columns {
		if column >= len(n.levelOf) || !n.live.has(column) {
			return nil, fmt.Errorf("column %d is not live", column)
		}
	}
	switch s.Rule {
	case format.Leaf:
		return nil, n.checkLeaf(s)
	case format.Fix:
		return nil, n.fix(s)
	case format.Force:
		return nil, n.force(s.Rows[0])
	case format.DropRows:
		n.dropRows(s.Rows)
		return nil, nil
	case format.DropDominated:
		return nil, n.dropDominated(ctx, s.Columns)
	case format.BranchOnColumn:
		return n.branchOnColumn(s.Columns[0]), nil
	case format.BranchOnPair:
		return n.branchOnPair(s.Rows[0], s.Rows[1])
	}
	return nil, fmt.Errorf("there is no rule %d", s.Rule)
}

// force chooses a row's only column, which every cover has.
func (n *Node) force(row int) error {
	columns := slices.Collect(n.Columns(row))
	if len(columns) != 1 {
		return fmt.Errorf("row %d has %d columns, and not one", row, len(columns))
	}
	n.choose(columns[0])
	return nil
}

// choose leaves what the rest of a cover with that column must do: cover the other rows, with one column less.
func (n *Node) choose(column int) {
	n.dropRows(n.Rows(column, nil))
	n.live.remove(column)
	level := n.levelOf[column]
	if n.capacity[level]--; n.capacity[level] == 0 {
		for other := n.first[level]; other < n.first[level+1]; other++ {
			n.live.remove(other)
		}
	}
}

// dropRows needs no reason: a cover of all rows is a cover of fewer.
func (n *Node) dropRows(rows []int) {
	for _, row := range rows {
		n.rows[row] = nil
	}
}

// dropDominated drops each column that a cover can do without, or can replace by one that is still live.
func (n *Node) dropDominated(ctx context.Context, columns []int) error {
	var rows []int
	for _, column := range columns {
		if err := ctx.Err(); err != nil {
			return err
		}
		n.live.remove(column)
		if rows = n.Rows(column, rows[:0]); len(rows) > 0 && n.Covering(rows, n.levelOf[column]) < 0 {
			return fmt.Errorf("no column dominates column %d", column)
		}
	}
	return nil
}

// branchOnColumn divides the covers into those that have the column and those that do not.
func (n *Node) branchOnColumn(column int) *Node {
	second := n.clone()
	second.live.remove(column)
	n.choose(column)
	return second
}

// branchOnPair divides the covers into those with a column that covers both rows, and those with none.
func (n *Node) branchOnPair(a, b int) (*Node, error) {
	if a == b {
		return nil, errors.New("the rows of a pair are the same")
	}
	both := n.rows[a].and(n.rows[b])
	second := n.clone()
	for column := range both.in(n.live) {
		second.live.remove(column)
	}
	n.rows[a], n.rows[b] = both, nil
	return second, nil
}

func (n *Node) clone() *Node {
	return &Node{rows: slices.Clone(n.rows), live: slices.Clone(n.live), capacity: slices.Clone(n.capacity), first: n.first, levelOf: n.levelOf}
}

// Columns yields the live columns of a live row.
func (n *Node) Columns(row int) iter.Seq[int] { return n.rows[row].in(n.live) }

// Live yields the live columns.
func (n *Node) Live() iter.Seq[int] { return n.live.in(n.live) }

// Level returns the level of a column.
func (n *Node) Level(column int) int { return n.levelOf[column] }

// Capacity returns the number of columns that a cover may have of a level.
func (n *Node) Capacity(level int) int { return n.capacity[level] }

// Rows appends the live rows that a column covers.
func (n *Node) Rows(column int, to []int) []int {
	for row, columns := range n.rows {
		if columns != nil && columns.has(column) {
			to = append(to, row)
		}
	}
	return to
}

// Covering returns the first live column of a level that covers all of some live rows, or -1. It intersects
// the rows, 64 columns at a time.
func (n *Node) Covering(rows []int, level int) int {
	lo, hi := n.first[level], n.first[level+1]
	for w := lo / 64; 64*w < hi; w++ {
		word := n.live[w] & span(w, lo, hi)
		for k := 0; k < len(rows) && word != 0; k++ {
			word &= n.rows[rows[k]][w]
		}
		if word != 0 {
			return 64*w + bits.TrailingZeros64(word)
		}
	}
	return -1
}
