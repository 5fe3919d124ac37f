package state

// The choice of a box, when several workers share the tree. Each is allotted a region, which is a subtree,
// and works there on the boxes nearest to its last one. It leaves alone those in which another worker was
// last seen. With nothing left, it is allotted a new region. These choices decide only who closes a box.

import (
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/allot"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// BoxChooser chooses the boxes of one worker.
type BoxChooser struct {
	region, last *Box
	descent      allot.Descent
}

// Next returns an open box, and whether other workers are likely to come to it too. The root's bound is below the target.
func (c *BoxChooser) Next(t *Tail, target float64, rng *rand.Rand) (next *Box, crowded bool) {
	s := t.state
	if s.Team.Size <= 1 {
		return t.boxes.Least(), false
	}
	if next = c.nearLast(target); next == nil {
		t.boxes.estimate(target)
		c.descent = s.Team.Descend(rng)
		for c.region = &t.boxes; len(c.region.splits) > 0 && (!c.descent.Within(takenBoxPart) || c.region.occupied); {
			parts := &c.region.splits[0].parts
			c.region = &parts[c.descent.Choose(parts[0].size, parts[1].size)]
		}
		next = c.region.Least()
	}
	if next != c.last || s.Hints.Position.Box == nil {
		c.last, s.Hints.Position.Tail, s.Hints.Position.Box = next, t.First, next.path()
	}
	return next, c.descent.Crowded()
}

// nearLast returns the nearest open box of the region in which no other worker is, or the last one if that is still open.
func (c *BoxChooser) nearLast(target float64) *Box {
	if c.last == nil {
		return nil
	}
	if c.last.Open(target) {
		return c.last
	}
	if c.descent.Crowded() && len(c.last.splits) > 0 && c.last.reached(target) {
		c.last.estimate(target)
		parts := &c.last.splits[0].parts
		c.region = &parts[c.descent.Choose(parts[0].size, parts[1].size)]
		return c.region.Least()
	}
	c.descent = allot.Descent{}
	for b := c.last; b != c.region.parent; b = b.parent {
		if free := b.free(target); free != nil && free.reached(target) {
			return free
		}
	}
	return nil
}

// free returns an unsplit box in the better of a box's parts in which no other worker is, or nil.
func (b *Box) free(target float64) *Box {
	var best *Box
	if len(b.splits) > 0 {
		for side := range 2 {
			if part := &b.splits[0].parts[side]; !part.occupied && part.bound < target && (best == nil || part.bound < best.bound) {
				best = part
			}
		}
	}
	if best == nil {
		return nil
	}
	return best.Least()
}

// estimate sets the sizes in a box. That of an unsplit box does not depend on its depth, since boxes
// are split until they are about equally hard.
func (b *Box) estimate(target float64) float64 {
	switch {
	case b.bound >= target:
		b.size = 0
	case len(b.splits) > 0:
		b.size = b.splits[0].parts[0].estimate(target) + b.splits[0].parts[1].estimate(target)
	case b.occupied:
		b.size = occupiedBoxShare
	default:
		b.size = 1
	}
	return b.size
}

func (b *Box) path() subtree.Path {
	path := subtree.Path{}
	for ; b.parent != nil; b = b.parent {
		side, _ := b.side()
		path = append(path, byte(side))
	}
	slices.Reverse(path)
	return path
}

// occupy marks the boxes on a path from b, and appends them to a list.
func (b *Box) occupy(path subtree.Path, marked []*Box) []*Box {
	for _, side := range path {
		if len(b.splits) == 0 {
			break
		}
		b.occupied, marked = true, append(marked, b)
		b = &b.splits[0].parts[side&1]
	}
	b.occupied = true
	return append(marked, b)
}
