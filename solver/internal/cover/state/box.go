package state

// Boxes of radius vectors: the tree of the branch and bound for the sum of a tail. The root holds all
// vectors, and a split divides a box into two parts that hold every vector that it does. Each box has a bound
// that holds for every plan in it, so the lesser bound of two parts holds for their box too.
//
// Two workers may split one box differently. Both splits are then kept, since the bounds of both hold, and the
// search goes on with the one that has come further.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/float"
)

// Range holds all radius vectors from Lo up to Hi, both included.
type Range struct{ Lo, Hi []float64 }

// Clone returns a copy that can be changed.
func (r Range) Clone() Range { return Range{slices.Clone(r.Lo), slices.Clone(r.Hi)} }

// Box is a node of the tree.
type Box struct {
	// Work is what the box's undecided probe has taken so far.
	Work int64

	// own is the bound that was proven for the box as a whole, and bound the better of that and those of its splits.
	own, bound float64
	parent     *Box
	// splits has the one to go on with first.
	splits []*split
	// narrowed is set while an unsplit box is worked on. It holds the box's plans that are better than the incumbent.
	narrowed Range

	// occupied says that another worker was last seen in the box, and size is its estimated open part.
	occupied bool
	size     float64
}

// split divides a box into the part in which the radius of a stage is below some radius, and the part in which it is not.
type split struct {
	stage  int
	radius float64
	parts  [2]Box
	// boxes counts the boxes below it, as of the last merge.
	boxes int
}

// Bound returns a lower bound on the sum of every plan in the box.
func (b *Box) Bound() float64 { return b.bound }

// Open reports whether a box is unsplit, the search still leads to it, and a plan in it may be below the target.
func (b *Box) Open(target float64) bool { return len(b.splits) == 0 && b.reached(target) }

// reached reports whether the search leads to the box, with all bounds on the way below the target.
func (b *Box) reached(target float64) bool {
	for ; b.parent != nil; b = b.parent {
		if _, preferred := b.side(); !preferred || b.bound >= target {
			return false
		}
	}
	return b.bound < target
}

// side returns which part of its parent's first split the box is, if it is one.
func (b *Box) side() (side int, preferred bool) {
	parts := &b.parent.splits[0].parts
	if b == &parts[1] {
		return 1, true
	}
	return 0, b == &parts[0]
}

// Boxes returns the root.
func (t *Tail) Boxes() *Box { return &t.boxes }

// Range returns the range of an open box. The caller may narrow it, as long as it keeps every plan that is
// better than the incumbent. Stages before the tail are unconstrained.
func (t *Tail) Range(b *Box) Range {
	if b.narrowed.Lo != nil {
		return b.narrowed
	}
	r := Range{make([]float64, len(t.state.Stages)), t.state.Stages.Unconstrained()}
	for stage := t.First; stage < len(r.Hi); stage++ {
		r.Hi[stage] = math.MaxFloat64
	}
	for part := b; part.parent != nil; part = part.parent {
		side, _ := part.side()
		part.parent.splits[0].cut(r, side)
	}
	b.narrowed = r
	return r
}

// cut narrows a range to one part.
func (p *split) cut(r Range, side int) {
	if side == 0 {
		r.Hi[p.stage] = min(r.Hi[p.stage], float.Below(p.radius))
	} else {
		r.Lo[p.stage] = max(r.Lo[p.stage], p.radius)
	}
}

// RaiseBox records that no plan in a box's range has a sum below bound. The range lacks the plans that are
// no better than the incumbent, so the box gets at most the incumbent's value.
func (t *Tail) RaiseBox(b *Box, bound float64) {
	if bound >= t.Value() {
		bound, b.narrowed = t.Value(), Range{}
	}
	t.state.write(func() {
		b.own = max(b.own, bound)
		for ; b != nil && b.updateBound(); b = b.parent {
			continue
		}
	})
}

// updateBound reports whether the bound has risen.
func (b *Box) updateBound() bool {
	before := b.bound
	b.bound = b.own
	for _, p := range b.splits {
		b.bound = max(b.bound, min(p.parts[0].bound, p.parts[1].bound))
	}
	return b.bound > before
}

// SplitBox splits an open box at a positive radius, and returns the parts whose radii are and are not below it.
func (t *Tail) SplitBox(b *Box, stage int, radius float64) (lower, upper *Box) {
	r := t.Range(b)
	var p *split
	t.state.write(func() { p = b.splitAt(stage, radius) })
	for side, part := range []Range{r.Clone(), r} {
		p.cut(part, side)
		p.parts[side].narrowed = part
	}
	return &p.parts[0], &p.parts[1]
}

// splitAt returns a box's split, which it adds if it is new.
func (b *Box) splitAt(stage int, radius float64) *split {
	if k := slices.IndexFunc(b.splits, func(p *split) bool { return p.stage == stage && p.radius == radius }); k >= 0 {
		return b.splits[k]
	}
	p := &split{stage: stage, radius: radius, parts: [2]Box{{parent: b}, {parent: b}}}
	b.splits, b.narrowed = append(b.splits, p), Range{}
	return p
}

// Least returns the unsplit box with the least bound, in a box.
func (b *Box) Least() *Box {
	for len(b.splits) > 0 {
		parts := &b.splits[0].parts
		if b = &parts[0]; parts[1].bound < parts[0].bound {
			b = &parts[1]
		}
	}
	return b
}
