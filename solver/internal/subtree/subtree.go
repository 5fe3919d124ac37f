// Package subtree records which subtrees of a set-cover search are still open.
//
// That search is deterministic: what is done at a node depends only on the root and on the branches that
// lead to it. So its progress is a binary tree of marks, with no matrices, and whoever has the root can reach any
// open node by taking the same steps again. Marks only accumulate, so two records of one search merge by union.
//
// Soundness does not rest on that determinism. Each branching has a fingerprint of its node and of all those
// above it, and the marks below it are used only by a search that finds the same fingerprint.
package subtree

import "sync"

// Node is a node of the search. Its fields are guarded by its tree's mutex.
type Node struct {
	parent *Node
	// branches is nil until the node has been branched on, and once it is closed.
	branches    *[2]Node
	fingerprint uint64
	// closed says that the node has no cover, and occupied that another worker was last seen in its subtree.
	closed, occupied bool
	// size is the estimated open part of the subtree, as of the last call of Estimate.
	size float64
}

// Tree is the record of one search. The zero value has only an open root. It is safe for concurrent use.
type Tree struct {
	mutex sync.Mutex
	root  Node
	// latest is the node that was last visited.
	latest   *Node
	diverged bool
}

// Root returns the root.
func (t *Tree) Root() *Node { return &t.root }

// Refuted reports whether the root is closed.
func (t *Tree) Refuted() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.root.closed
}

// Diverged reports whether the search has met a node that differs from its record. It cannot then go on.
func (t *Tree) Diverged() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.diverged
}

// Diverge notes that the search differs from its record before any node.
func (t *Tree) Diverge() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.diverged = true
}

// Visit notes that the search is at a node, and reports whether that is still open.
func (t *Tree) Visit(n *Node) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.latest = n
	return !n.closed
}

// Branch records that a node was branched on, and returns its branches. If that is new, it first calls
// record. If the node is closed or the search has diverged, it returns nil.
func (t *Tree) Branch(n *Node, fingerprint uint64, record func()) *[2]Node {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	switch {
	case n.closed:
	case n.branches == nil:
		record()
		n.branch(fingerprint)
	case n.fingerprint != fingerprint:
		t.diverged = true
		return nil
	}
	return n.branches
}

// Close records that a node has no cover. If that is new, it first calls record.
func (t *Tree) Close(n *Node, record func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if !n.closed {
		record()
		n.close()
	}
}

func (n *Node) branch(fingerprint uint64) {
	n.fingerprint, n.branches = fingerprint, &[2]Node{{parent: n}, {parent: n}}
}

// close closes a node, and each one above it whose branches are then both closed.
func (n *Node) close() {
	n.closeBelow()
	for p := n.parent; p != nil && !p.closed && p.branches[0].closed && p.branches[1].closed; p = p.parent {
		p.closed, p.branches = true, nil
	}
}

// closeBelow closes a whole subtree, so that a search which is inside it leaves.
func (n *Node) closeBelow() {
	if n.branches != nil {
		n.branches[0].closeBelow()
		n.branches[1].closeBelow()
	}
	n.closed, n.branches = true, nil
}
