package check

// The tree of boxes. Call a plan better if its value is below the claimed bound. A box is a range of radii
// for each stage, and the first box holds all. Every step keeps the radii of every better plan in
// some open box, and no box is open at the end. So there is no better plan. Trees for the bounds of tails may come first.
// In one of those, a plan is better if its radii are finite and the sum of the tail is below that bound.
//
// Two facts are used. A plan's radii never rise from one stage to the next, since its sites stay open. And
// a value never falls when a radius grows, or when an own optimum falls. That is so as package pcenter
// computes it, in floating point, because rounding never reverses the order of two numbers.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
)

// box holds the radii from least up to, but not including, below. It needs none of +Inf: a plan that leaves a
// customer unreached has the value +Inf, and is not better.
type box struct{ least, below []float64 }

// atLeast returns the part of the box in which a stage, and so every earlier one, has at least that radius.
func (b box) atLeast(stage int, radius float64) box {
	least := slices.Clone(b.least)
	for s := range stage + 1 {
		least[s] = max(least[s], radius)
	}
	return box{least, b.below}
}

// under returns the part of the box in which a stage, and so every later one, has a smaller radius.
func (b box) under(stage int, radius float64) box {
	below := slices.Clone(b.below)
	for s := stage; s < len(below); s++ {
		below[s] = min(below[s], radius)
	}
	return box{b.least, below}
}

// excluded reports whether a box is empty, or its least radii already have a value that is not better.
func (c *checker) excluded(b box) bool {
	for stage, least := range b.least {
		if least >= b.below[stage] {
			return true
		}
	}
	if c.goal != nil {
		return c.tailSum(b, c.goal.first) >= c.goal.bound
	}
	if cmp.Or(c.problem.Objective, pcenter.SumAbsoluteRegret) == pcenter.SumAbsoluteRegret && c.tailSum(b, 0) >= c.claim.Bound {
		return true
	}
	radii := make([]float64, len(c.stageOf))
	for period, stage := range c.stageOf {
		radii[period] = b.least[stage]
	}
	return c.problem.Objective.Value(radii, c.claim.OwnRadii) >= c.claim.Bound
}

// checkBoxes checks the tree of each tail, and then that of the claim.
func (c *checker) checkBoxes() error {
	var open []box
	for number := 0; ; number++ {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		step, err := c.in.BoxStep()
		if err == nil {
			open, err = c.applyToTree(open, step)
		}
		switch {
		case err != nil:
			return fmt.Errorf("box step %d: %w", number, err)
		case len(open) > 0:
		case c.goal == nil:
			return nil
		default:
			c.tailBounds[c.goal.first], c.goal = max(c.tailBounds[c.goal.first], c.goal.bound), nil
		}
	}
}

// applyToTree returns the boxes that are open after a step. If none was before it, the step starts a tree.
func (c *checker) applyToTree(open []box, step format.BoxStep) ([]box, error) {
	stages := len(c.stages)
	boxBytes := int64(16*stages + 96)
	if step.Stage >= stages {
		return nil, fmt.Errorf("there is no stage %d", step.Stage)
	}
	if len(open) == 0 {
		if err := c.take(boxBytes); err != nil {
			return nil, err
		}
		open = []box{{make([]float64, stages), slices.Repeat([]float64{math.Inf(1)}, stages)}}
		if step.Rule == format.Tail {
			c.goal = &tail{step.Stage, step.Radius}
			return open, nil
		}
	}
	last := len(open) - 1
	parts, err := c.applyToBox(open[last], step)
	if err == nil {
		err = c.take(int64(len(parts)-1) * boxBytes)
	}
	return slices.Replace(open, last, last+1, parts...), err
}

// applyToBox returns the boxes that take the place of b. The last of them is the next to be worked on.
func (c *checker) applyToBox(b box, step format.BoxStep) ([]box, error) {
	switch step.Rule {
	case format.Close:
		if !c.excluded(b) {
			return nil, errors.New("the box may hold a better plan")
		}
		c.Boxes++
		return nil, nil
	case format.Raise:
		raised, err := c.raise(b, step.Nogood, step.Stage)
		return []box{raised}, err
	case format.Split:
		return []box{b.atLeast(step.Stage, step.Radius), b.under(step.Stage, step.Radius)}, nil
	case format.Tail:
		return nil, errors.New("a tail starts inside a tree")
	}
	return nil, fmt.Errorf("there is no rule %d", step.Rule)
}

// raise applies a nogood. Every plan meets one of its entries. If no better plan of the box meets another,
// each meets the entry of this stage.
func (c *checker) raise(b box, index, stage int) (box, error) {
	if index >= len(c.nogoods) {
		return box{}, fmt.Errorf("there is no nogood %d", index)
	}
	var raised box
	for _, e := range c.nogoods[index] {
		if part := b.atLeast(e.stage, e.radius); e.stage == stage {
			raised = part
		} else if !c.excluded(part) {
			return box{}, fmt.Errorf("a better plan may meet nogood %d at stage %d", index, e.stage)
		}
	}
	if raised.least == nil {
		return box{}, fmt.Errorf("nogood %d has no entry for stage %d", index, stage)
	}
	return raised, nil
}
