package proof

// The tree of boxes of a proof. It follows the splits that the search made, with the final nogoods and
// the final bound. Unit propagation then closes each box that the search left unsplit, and often one
// above it: those nogoods imply all that the search had, and that bound is no higher than any box's. For
// the relative regret there are no splits, and one nogood closes the first box. Each tail that has a bound gets a tree of its
// own first, with which the same holds for its bound.
//
// A box that is closed gets only the propagations that it needs. Each is left out in turn, the last one
// first, if the later ones still close the box.

import (
	"context"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// box holds the radii from least up to, but not including, below. Neither rises from stage to stage.
type box struct{ least, below []float64 }

// raise makes the least radii meet an entry.
func (b box) raise(e entry) {
	for stage := e.stage; stage >= 0 && b.least[stage] < e.radius; stage-- {
		b.least[stage] = e.radius
	}
}

// withOwnLeast returns a copy that can be raised.
func (b box) withOwnLeast() box { return box{slices.Clone(b.least), b.below} }

// parts returns the parts of the box that do not and that do meet an entry.
func (b box) parts(e entry) (lower, upper box) {
	lower, upper = box{slices.Clone(b.least), slices.Clone(b.below)}, b.withOwnLeast()
	for stage := e.stage; stage < len(b.below); stage++ {
		lower.below[stage] = min(b.below[stage], e.radius)
	}
	upper.raise(e)
	return lower, upper
}

// propagation says that a box must meet one entry of a nogood, since it excludes the others.
type propagation struct {
	nogood *nogood
	entry
}

// boxCloser writes the steps of the tree.
type boxCloser struct {
	*Proof
	ctx context.Context
	to  *assembly
	// The tree is to show that this sum, or the objective if it is no sum, is at least goal.
	sum  state.Sum
	goal float64
	// trail holds the propagations from the root down to the current box.
	trail []propagation
}

func (p *Proof) closeBoxes(ctx context.Context, to *assembly, nogoods []*nogood) error {
	c := boxCloser{Proof: p, ctx: ctx, to: to, sum: state.Sum{Stages: p.stages, Bounds: make([]float64, len(p.stages))}}
	all := box{make([]float64, len(p.stages)), slices.Repeat([]float64{math.Inf(1)}, len(p.stages))}
	for _, tail := range p.facts.Tails {
		c.sum.First, c.goal = tail.First, tail.Bound()
		c.write(format.BoxStep{Rule: format.Tail, Stage: tail.First, Radius: c.goal})
		if err := c.close(&tail.Boxes, all.withOwnLeast(), all.withOwnLeast(), nogoods); err != nil {
			return err
		}
		c.sum.Bounds[tail.First] = c.goal
	}
	c.sum.First, c.goal = 0, p.bound
	return c.close(&p.facts.Boxes, all, all.withOwnLeast(), nogoods)
}

// close writes the subtree of one of the search's boxes. split is that box as the splits alone leave it, and
// propagated as the trail does too. The nogoods are those that propagated does not yet meet.
func (c *boxCloser) close(recorded *state.BoxFacts, split, propagated box, nogoods []*nogood) error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	defer func(length int) { c.trail = c.trail[:length] }(len(c.trail))
	nogoods, closed := c.propagate(propagated, nogoods)
	if closed {
		for _, p := range c.needed(split) {
			c.write(format.BoxStep{Rule: format.Raise, Nogood: c.to.use(p.nogood), Stage: p.stage})
		}
		c.write(format.BoxStep{Rule: format.Close})
		return nil
	}
	best := recorded.BestSplit()
	if best == nil {
		return errUnproven
	}
	c.write(format.BoxStep{Rule: format.Split, Stage: best.Stage, Radius: best.Radius})
	at := entry{best.Stage, best.Radius}
	splitLower, splitUpper := split.parts(at)
	lower, upper := propagated.parts(at)
	if err := c.close(&best.Parts[0], splitLower, lower, nogoods); err != nil {
		return err
	}
	return c.close(&best.Parts[1], splitUpper, upper, nogoods)
}

func (c *boxCloser) write(step format.BoxStep) { c.to.boxSteps = step.Append(c.to.boxSteps) }

// propagate raises a box in place until it is closed, or no nogood raises it. It returns those that the box
// does not meet. It tries new nogoods only when those that the proof has already do no more.
func (c *boxCloser) propagate(b box, nogoods []*nogood) (unmet []*nogood, closed bool) {
	unmet, closed = slices.Clone(nogoods), c.closed(b)
	// pass applies the nogoods that are used, or the others, and reports whether one has raised the box.
	pass := func(used bool) bool {
		before := len(c.trail)
		unmet = slices.DeleteFunc(unmet, func(n *nogood) bool {
			if closed || n.used != used || !c.apply(n, b) {
				return false
			}
			closed = len(c.trail) > before && c.closed(b)
			return true
		})
		return len(c.trail) > before
	}
	for !closed && (pass(true) || pass(false)) {
		continue
	}
	return unmet, closed
}

// apply raises a box if it excludes all entries of a nogood but one. It reports whether the box now meets the nogood.
func (c *boxCloser) apply(n *nogood, b box) bool {
	if slices.ContainsFunc(n.entries, func(e entry) bool { return b.least[e.stage] >= e.radius }) {
		return true
	}
	// If all are excluded, any entry closes the box.
	only, possible := n.entries[0], 0
	for _, e := range n.entries {
		if !c.excludes(b, e) {
			if only, possible = e, possible+1; possible > 1 {
				return false
			}
		}
	}
	b.raise(only)
	c.trail = append(c.trail, propagation{n, only})
	return true
}

// needed returns those propagations of the trail that a box needs to be closed.
func (c *boxCloser) needed(split box) (needed []propagation) {
	before := make([]box, len(c.trail))
	for k, p := range c.trail {
		before[k], split = split, split.withOwnLeast()
		split.raise(p.entry)
	}
	for k, p := range slices.Backward(c.trail) {
		if !c.closedBy(before[k].withOwnLeast(), needed) {
			needed = slices.Insert(needed, 0, p)
		}
	}
	return needed
}

// closedBy reports whether the propagations are valid in a box, which it raises, and close it.
func (c *boxCloser) closedBy(b box, propagations []propagation) bool {
	for _, p := range propagations {
		if slices.ContainsFunc(p.nogood.entries, func(e entry) bool { return e.stage != p.stage && !c.excludes(b, e) }) {
			return false
		}
		b.raise(p.entry)
	}
	return c.closed(b)
}

// closed reports whether a box holds no plan below the bound.
func (c *boxCloser) closed(b box) bool {
	for stage, least := range b.least {
		if least >= b.below[stage] {
			return true
		}
	}
	return c.excludes(b, entry{})
}

// excludes reports whether no plan of a box meets an entry and is below the bound.
func (c *boxCloser) excludes(b box, e entry) bool {
	if e.radius >= b.below[e.stage] {
		return true
	}
	switch c.objective {
	case pcenter.SumAbsoluteRegret:
		return c.sum.With(b.least, e.stage, e.radius) >= c.goal
	case pcenter.MaxRelativeRegret:
		for stage, radius := range b.least {
			if stage <= e.stage {
				radius = max(radius, e.radius)
			}
			if pcenter.RelativeRegret(radius, c.own[stage].Radius) >= c.goal {
				return true
			}
		}
		return false
	}
	panic(search.Unhandled(c.objective))
}
