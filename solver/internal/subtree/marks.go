package subtree

// The stored form of a tree, and the union of two.

// Marks lists a tree's nodes in preorder. Each is Open, Closed, or the fingerprint of a branching.
type Marks []uint64

// The marks of the nodes without branches. No fingerprint has these values.
const (
	Open uint64 = iota
	Closed
)

// Valid reports whether the marks are exactly one tree.
func (m Marks) Valid() bool {
	rest, whole := m.skip()
	return whole && len(rest) == 0
}

// skip returns what follows the first subtree, and whether that is whole.
func (m Marks) skip() (rest Marks, whole bool) {
	missing := 1
	for ; missing > 0 && len(m) > 0; m = m[1:] {
		if missing--; m[0] > Closed {
			missing += 2
		}
	}
	return m, missing == 0
}

// Marks returns what the tree holds now.
func (t *Tree) Marks() Marks {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.root.appendMarks(nil)
}

func (n *Node) appendMarks(m Marks) Marks {
	switch {
	case n.closed:
		return append(m, Closed)
	case n.branches == nil:
		return append(m, Open)
	}
	return n.branches[1].appendMarks(n.branches[0].appendMarks(append(m, n.fingerprint)))
}

// Merge adds valid marks of the same search. Those below a branching with another fingerprint are left out.
func (t *Tree) Merge(m Marks) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.root.merge(m)
}

func (n *Node) merge(m Marks) (rest Marks) {
	switch mark := m[0]; {
	case n.closed || mark == Open:
	case mark == Closed:
		n.close()
	case n.branches == nil || n.fingerprint == mark:
		if n.branches == nil {
			n.branch(mark)
		}
		branches := n.branches
		return branches[1].merge(branches[0].merge(m[1:]))
	}
	rest, _ = m.skip()
	return rest
}
