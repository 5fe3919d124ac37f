package check

// The walk through a refutation. Its steps come in preorder, so a stack of the second branches that are
// still open is all that it keeps. The refutation ends with the leaf that leaves none.

import (
	"fmt"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// checkNogood reads a nogood with its refutation, and adds it to those that hold.
func (c *checker) checkNogood() error {
	// The lists of a model, of a step and of a node take less than this for each row and column.
	const entryBytes = 128
	model, err := c.in.Model(int(c.room / entryBytes))
	if err != nil {
		return err
	}
	var n nogood
	var rows, columns int64
	for _, level := range model {
		n = append(n, entry{level.Stage, level.Radius})
		rows, columns = rows+int64(len(level.Customers)), columns+int64(len(level.Sites))
	}
	// The root has a set for each row. A branching copies the list of rows, and makes two sets.
	setBytes, nogoodBytes := columns/8+8, 64+32*int64(len(n))
	rootBytes, branchBytes := rows*setBytes+(rows+columns)*entryBytes, 24*rows+2*setBytes+nogoodBytes+128
	if err := c.take(nogoodBytes + rootBytes); err != nil {
		return err
	}
	root, err := NewRoot(c.ctx, c.problem, model)
	if err != nil {
		return err
	}
	if err := c.checkRefutation(root, branchBytes); err != nil {
		return err
	}
	c.nogoods = append(c.nogoods, n)
	return c.take(-rootBytes)
}

func (c *checker) checkRefutation(root *Node, branchBytes int64) error {
	var step format.Step
	for open, number := []*Node{root}, 0; len(open) > 0; number++ {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		last := len(open) - 1
		var second *Node
		err := c.in.Step(&step)
		if err == nil {
			second, err = open[last].Apply(c.ctx, &step)
		}
		switch {
		case err != nil:
		case second != nil:
			open = append(open[:last], second, open[last])
			err = c.take(branchBytes)
		case step.Rule == format.Leaf:
			if open = slices.Delete(open, last, last+1); last > 0 {
				err = c.take(-branchBytes)
			}
		}
		if err != nil {
			return fmt.Errorf("step %d: %w", number, err)
		}
		c.Steps++
	}
	return nil
}
