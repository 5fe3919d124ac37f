package state

// Boxes of radius vectors: the open nodes of the branch and bound for the sum of the radii, kept in
// a heap so that the one with the least bound comes first.

import "slices"

// Box holds all radius vectors from Lo up to Hi, both included.
type Box struct {
	Lo, Hi []float64
	// Bound is a lower bound on the sum of the radii of every plan in the box.
	Bound float64
	// Work is what the box's undecided probe has taken so far.
	Work int64
	// Index is the box's place in the tree of a proof's log.
	Index int
}

// Clone returns a box with the same corners and bound, on which no work has been done.
func (b Box) Clone() Box { return Box{Lo: slices.Clone(b.Lo), Hi: slices.Clone(b.Hi), Bound: b.Bound} }

// Boxes is a heap for package container/heap, with the least bound first.
type Boxes []Box

func (h Boxes) Len() int           { return len(h) }
func (h Boxes) Less(i, j int) bool { return h[i].Bound < h[j].Bound }
func (h Boxes) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

// Push is for package container/heap.
func (h *Boxes) Push(b any) { *h = append(*h, b.(Box)) }

// Pop is for package container/heap.
func (h *Boxes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
