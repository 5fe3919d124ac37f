package subtree

// The choice of a branch, when several workers search one tree. Each searches depth first, and leaves
// alone a subtree in which another was last seen. With nothing left, it descends from the root to its allotted
// part of what is open. These choices decide only who closes a node.

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/allot"
)

const (
	// firstShare is the estimated part of a subtree that is in its first branch, which fixes more.
	firstShare = 0.35
	// occupiedShare is what counts of a node at which another worker is. It is above 0, since that worker may be gone.
	occupiedShare = 0.25
	// takenPart is how much of its share a worker takes at a time. Each descent repeats the nodes on its way.
	takenPart = 0.3
)

// Path holds the side, 0 or 1, of each branch from the root to a node.
type Path []byte

// Position returns the path to the node that was last visited, or to the nearest open one above it.
func (t *Tree) Position() (path Path) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for n := t.latest; n != nil && n.parent != nil; n = n.parent {
		switch {
		case n.closed:
		case n == &n.parent.branches[0]:
			path = append(path, 0)
		default:
			path = append(path, 1)
		}
	}
	slices.Reverse(path)
	return path
}

// Occupy says where the other workers are, in place of where they were.
func (t *Tree) Occupy(positions []Path) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.root.vacate()
	for _, path := range positions {
		n := &t.root
		for n.occupied = true; len(path) > 0 && n.branches != nil; path = path[1:] {
			n = &n.branches[path[0]&1]
			n.occupied = true
		}
	}
}

func (n *Node) vacate() {
	if n.occupied && n.branches != nil {
		n.branches[0].vacate()
		n.branches[1].vacate()
	}
	n.occupied = false
}

// Free reports whether a node is open, with no other worker in its subtree.
func (t *Tree) Free(n *Node) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return !n.closed && !n.occupied
}

// Estimate prepares a descent from the root.
func (t *Tree) Estimate() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.root.estimate()
}

func (n *Node) estimate() float64 {
	switch {
	case n.closed:
		n.size = 0
	case n.branches != nil:
		n.size = float64(firstShare*n.branches[0].estimate()) + float64((1-firstShare)*n.branches[1].estimate())
	case n.occupied:
		n.size = occupiedShare
	default:
		n.size = 1
	}
	return n.size
}

// Choose returns the side of the branch to search next. After the first one, the worker comes back for the
// second only if both is true. It follows the descent down to a small subtree with no other worker.
func (t *Tree) Choose(branches *[2]Node, descent *allot.Descent) (side int, both bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	first, second := &branches[0], &branches[1]
	switch {
	case first.closed:
		return 1, false
	case second.closed:
		return 0, false
	case descent.Within(takenPart) && !first.occupied && !second.occupied:
		return 0, true
	case first.size == 0 || second.size == 0: // They are new since the estimate.
		if !descent.Within(takenPart) {
			return descent.Choose(firstShare, 1-firstShare), true
		}
		if first.occupied && !second.occupied {
			return 1, false
		}
		return 0, true
	}
	return descent.Choose(firstShare*first.size, (1-firstShare)*second.size), false
}
