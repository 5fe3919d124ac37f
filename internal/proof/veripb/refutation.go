package veripb

// This file writes a refutation in version 3.0 of VeriPB's proof format. A first branch is a proof by
// contradiction (pbc), in which the branch's constraint holds. After it the opposite holds, and the second branch
// goes on at the same depth. VeriPB deletes the constraints of a subproof at its end.

import (
	"bufio"
	"context"
	"fmt"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

type refutation struct {
	out *bufio.Writer
	// last is the id of the newest constraint. VeriPB counts from 1, and those of the formula come first.
	last int
}

// write reads the steps of one refutation. It leaves the errors of out to its Flush.
func (r *refutation) write(ctx context.Context, in *format.Reader, root *branch) error {
	fmt.Fprintf(r.out, "pseudo-Boolean proof version 3.0\nf %d;\n", r.last)
	var step format.Step
	for open, number := []*branch{root}, 0; len(open) > 0; number++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		top := len(open) - 1
		var second *branch
		err := in.Step(&step)
		if err == nil {
			second, err = r.translate(ctx, open[top], &step)
		}
		switch {
		case err != nil:
			return fmt.Errorf("step %d: %w", number, err)
		case second != nil:
			open = append(open[:top], second, open[top])
		case step.Rule == format.Leaf:
			if open = slices.Delete(open, top, top+1); top > 0 {
				r.end("qed : -1;")
			}
		}
	}
	fmt.Fprintln(r.out, "output NONE;\nconclusion UNSAT : -1;\nend pseudo-Boolean proof;")
	return nil
}

// translate takes a step, and writes it. After a branching b is the first branch, and the second is returned.
func (r *refutation) translate(ctx context.Context, b *branch, s *format.Step) (*branch, error) {
	// Some rules read the node before it has checked the step.
	for _, row := range s.Rows {
		if row >= len(b.rows) {
			return nil, fmt.Errorf("there is no row %d", row)
		}
	}
	switch s.Rule {
	case format.Leaf, format.Fix:
		return nil, r.addUp(ctx, b, s)
	case format.Force:
		return nil, r.force(ctx, b, s)
	case format.DropRows:
		_, err := b.node.Apply(ctx, s)
		return nil, err
	case format.DropDominated:
		return nil, b.dropDominated(ctx, s.Columns)
	case format.BranchOnColumn, format.BranchOnPair:
		return r.branch(ctx, b, s)
	}
	return nil, fmt.Errorf("rule %d has no translation", s.Rule)
}

// addUp adds the rows times their multipliers and the capacities times their thresholds. The sum says that the reduced
// costs of the variables that are 1 add up to at most the surplus. Unit propagation then sets those of a fixed column to 0, or finds
// the contradiction of a leaf.
func (r *refutation) addUp(ctx context.Context, b *branch, s *format.Step) error {
	multipliers, err := b.lowered(s)
	if err != nil {
		return err
	}
	if _, err := b.node.Apply(ctx, s); err != nil {
		return err
	}
	ids, terms := slices.Concat(b.rows, b.capacities), 0
	for k, factor := range slices.Concat(multipliers, s.Thresholds) {
		if factor == 0 {
			continue
		}
		if terms++; terms == 1 {
			fmt.Fprintf(r.out, "pol %d %d *", ids[k], factor)
		} else {
			fmt.Fprintf(r.out, " %d %d * +", ids[k], factor)
		}
	}
	if terms > 0 {
		r.end(";")
	}
	if s.Rule == format.Leaf {
		r.end("rup >= 1;")
	}
	return nil
}

// force has VeriPB derive, by unit propagation from the row, that a variable of its only column is 1.
func (r *refutation) force(ctx context.Context, b *branch, s *format.Step) error {
	columns := slices.Collect(b.node.Columns(s.Rows[0]))
	if _, err := b.node.Apply(ctx, s); err != nil {
		return err
	}
	r.writeSum("rup", "1", b, columns)
	r.choose(b, columns[0], r.end(">= 1;"))
	return nil
}

// branch opens a proof that no variable of some columns is 1: the branch's column, or those that cover both rows.
func (r *refutation) branch(ctx context.Context, b *branch, s *format.Step) (*branch, error) {
	node, err := b.node.Apply(ctx, s)
	if err != nil {
		return nil, err
	}
	second, columns := b.fork(node), s.Columns
	if s.Rule == format.BranchOnPair {
		columns = slices.Collect(b.node.Columns(s.Rows[0]))
	}
	r.writeSum("pbc", "-1", b, columns)
	some := r.end(">= 0 : subproof")
	if s.Rule == format.BranchOnPair {
		b.rows[s.Rows[0]] = some
	} else {
		r.choose(b, columns[0], some)
	}
	return second, nil
}

// choose adds the constraint that a variable of the column is 1 to its level's. The sum is the capacity of the other variables.
func (r *refutation) choose(b *branch, column, chosen int) {
	capacity := &b.capacities[b.node.Level(column)]
	*capacity = r.end(fmt.Sprintf("pol %d %d +;", *capacity, chosen))
}

// writeSum starts a rule with the variables of some columns.
func (r *refutation) writeSum(rule, coefficient string, b *branch, columns []int) {
	fmt.Fprint(r.out, rule, " ")
	for _, column := range columns {
		for _, variable := range b.classes[column] {
			writeTerm(r.out, coefficient, variable)
		}
	}
}

// end writes the rest of a line that adds one constraint, and returns the constraint's id.
func (r *refutation) end(text string) int {
	fmt.Fprintln(r.out, text)
	r.last++
	return r.last
}
