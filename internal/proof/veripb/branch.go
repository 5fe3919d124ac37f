package veripb

// This file relates a node of a refutation to VeriPB's variables and constraints.
//
// Each live column stands for a class of variables of its level: its own and those of the columns that it has
// dominated. No variable is in two classes. One property holds throughout: each variable of a live row's constraint
// is in the class of a column that covers the row, or VeriPB's unit propagation sets it to 0. So dominance only
// merges classes, and needs no step in VeriPB's proof. To choose a column is to say that some variable
// of its class is 1, and to drop it that none is.

import (
	"context"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
)

// branch is a node, with what VeriPB has for it.
type branch struct {
	node *check.Node
	// classes holds the variables of each live column.
	classes [][]int
	// rows and capacities hold the id of each row's constraint, and of each level's.
	rows, capacities []int
}

// newRoot gives each variable that covers a row to a column that covers the same rows, or more. [check.NewRoot]
// has found that there is one, unless the level's capacity is 0, which sets the variable to 0.
func newRoot(ctx context.Context, f formula, node *check.Node) (*branch, error) {
	b := &branch{node: node}
	for l, level := range f.model {
		b.classes = append(b.classes, make([][]int, len(level.Sites))...)
		b.capacities = append(b.capacities, l+1)
	}
	for id := len(f.model) + 1; id <= f.constraints(); id++ {
		b.rows = append(b.rows, id)
	}
	var covered []int
	for site := range f.instance.Distances.Sites() {
		// From the last level to the first, a site covers ever more rows.
		covered = covered[:0]
		first := len(b.rows)
		for l, level := range slices.Backward(f.model) {
			first -= len(level.Customers)
			for k, customer := range level.Customers {
				if f.instance.Distance(customer, site) < level.Radius {
					covered = append(covered, first+k)
				}
			}
			b.merge(covered, l, f.variable(l, site))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// merge adds variables to the class of a live column of the level that covers the rows. With no rows, they need no class.
func (b *branch) merge(rows []int, level int, variables ...int) {
	if column := b.node.Covering(rows, level); len(rows) > 0 && column >= 0 {
		b.classes[column] = append(b.classes[column], variables...)
	}
}

// dropDominated drops one column at a time, since the column that dominates one may be dropped next.
func (b *branch) dropDominated(ctx context.Context, columns []int) error {
	var rows []int
	for k, column := range columns {
		if _, err := b.node.Apply(ctx, &format.Step{Rule: format.DropDominated, Columns: columns[k : k+1]}); err != nil {
			return err
		}
		rows = b.node.Rows(column, rows[:0])
		b.merge(rows, b.node.Level(column), b.classes[column]...)
	}
	return nil
}

// fork returns the second branch, given its node. The two share the memory of their classes: those only grow, and the
// first branch is finished before the second goes on.
func (b *branch) fork(second *check.Node) *branch {
	return &branch{second, slices.Clone(b.classes), slices.Clone(b.rows), slices.Clone(b.capacities)}
}

// lowered returns a multiplier for every row: the step's, lowered until no live column's sum is above its level's threshold.
//
// The checker counts what a column has above its threshold once, since a cover has no column twice. But several variables of a class
// may be 1. Lowering takes no more from the total than the column had above its threshold, so the surplus does not grow, and no
// reduced cost shrinks. So a leaf is still a leaf, and a fixed column is still fixed.
func (b *branch) lowered(s *format.Step) ([]int, error) {
	sums, _, err := b.node.Surplus(s)
	if err != nil {
		return nil, err
	}
	multipliers := make([]int, len(b.rows))
	for k, row := range s.Rows {
		multipliers[row] = s.Multipliers[k]
	}
	var rows []int
	for column := range b.node.Live() {
		room := s.Thresholds[b.node.Level(column)]
		if sums[column] <= int64(room) {
			continue
		}
		rows = b.node.Rows(column, rows[:0])
		for _, row := range rows {
			multipliers[row] = min(multipliers[row], room)
			room -= multipliers[row]
		}
	}
	return multipliers, nil
}
