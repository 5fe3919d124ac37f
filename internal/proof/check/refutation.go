package check

// The walk through a refutation. Its steps come in preorder, so a stack of the second branches that are
// still open is all that it keeps. The refutation ends with the leaf that leaves none.

import (
	"fmt"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// checkNogood reads a nogood with its refutation, and adds it to those that hold.
func (c *checker) checkNogood() error {
	model, err := c.in.Model()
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
	rootBytes, branchBytes := rows*(setBytes+96)+32*columns, 24*rows+2*setBytes+nogoodBytes+128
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
			second, err = open[last].Apply(&step)
		}
		switch {
		case err != nil:
		case second != nil:
			open = append(open[:last], second, open[last])
			err = c.take(branchBytes)
		case step.Rule == format.Leaf:
			if open = open[:last]; last > 0 {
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
