package setcover

// Depth-first branch and bound. Each node is bounded, and is then pruned or branched on.
// The path to the current node is an explicit stack, so the search can stop after any node and
// continue later. The two branches hold all of a node's covers between them, and both have fewer live
// entries than it has, so the search is exact and ends.
//
// Every branching and every pruned node is marked in the record of the open subtrees. The search skips what is
// closed there, and may leave a branch to others. The subproblem is infeasible only once that record's root is closed.

import (
	"slices"
	"sync/atomic"

	"nestsolve.dev/nestsolve/solver/internal/allot"
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type tree struct {
	meter *work.Meter
	// nodes[:depth] is the path to the current node. Each node above it has a second
	// branch, which is searched once the first is infeasible. At a depth of 0 nothing is left to search.
	nodes []*node
	depth int
	// matrices holds those that the nodes on the path have been compacted or copied into, and spare ones.
	matrices []*matrix
	// chosen holds the columns that were chosen on the path.
	chosen  []Choice
	visited atomic.Int64

	// subtrees and presolved, the fingerprint of the matrix, are the same in all trees of a solver.
	subtrees  *subtree.Tree
	presolved uint64
	descent   allot.Descent

	relaxation   relaxation
	brancher     brancher
	extractor    extractor
	intersection bitset.Intersection
	logger       *logger
}

func newTree(meter *work.Meter, thresholds tuning.SetCover) *tree {
	return &tree{
		meter:      meter,
		relaxation: relaxation{meter: meter, thresholds: thresholds, bound: lagrangian{meter: meter}},
		brancher:   brancher{meter: meter, candidates: thresholds.PairCandidates},
	}
}

// push adds a node to the path. Its content is for the caller to set.
func (t *tree) push() *node {
	if t.depth == len(t.nodes) {
		t.nodes = append(t.nodes, new(node))
	}
	t.depth++
	return t.nodes[t.depth-1]
}

// newRoot returns the root for a subproblem whose matrix is m.
func (t *tree) newRoot(m *matrix, sub Subproblem) *node {
	t.chosen, t.depth = t.chosen[:0], 0
	root := t.push()
	root.reset(m)
	root.private = 0
	root.place = place{mark: t.subtrees.Root(), name: prooflog.Root}
	copy(root.dirtyRows, root.liveRows)
	root.capacity, root.multipliers = append(root.capacity[:0], sub.Capacity...), root.multipliers[:0]
	root.fractions = resized(root.fractions, m.columns())
	for _, row := range sub.Rows {
		root.multipliers = append(root.multipliers, row.Multiplier)
	}
	for level, capacity := range sub.Capacity {
		if capacity == 0 {
			root.closeLevel(level)
		}
	}
	return root
}

// newMatrix returns a matrix for the current node that no node on the path uses.
func (t *tree) newMatrix(n *node) *matrix {
	if n.private == len(t.matrices) {
		t.matrices = append(t.matrices, new(matrix))
	}
	n.private++
	return t.matrices[n.private-1]
}

// copyMatrix gives the current node a copy of its matrix, which it may change.
func (t *tree) copyMatrix(n *node) {
	private := t.newMatrix(n)
	private.copyFrom(n.matrix)
	n.matrix = private
}

// compact moves the live part of a reduced node into a matrix that holds nothing else.
func (t *tree) compact(n *node, to *matrix) {
	t.meter.Spend(100*len(n.liveRows)*bitset.Words(n.liveColumns.Count()) + 5*n.rowsPlusColumns())
	t.extractor.extract(to, n.matrix, n.liveRows, n.liveColumns)
	for k, row := range t.extractor.rows {
		n.multipliers[k] = n.multipliers[row]
	}
	for k, column := range t.extractor.columns {
		n.fractions[k] = n.fractions[column]
	}
	n.multipliers, n.fractions = n.multipliers[:to.rows()], n.fractions[:to.columns()]
	n.reset(to)
}

// step works on the current node, and moves to the next. It returns Feasible when chosen is a
// cover, and Infeasible when this tree has no node left.
func (t *tree) step() Status {
	if t.depth == 0 {
		return Infeasible
	}
	n := t.nodes[t.depth-1]
	if !t.subtrees.Visit(n.mark) {
		return t.backtrack()
	}
	t.visited.Add(1)
	switch t.process(n) {
	case Feasible:
		return Feasible
	case Infeasible:
		t.close(n)
		return t.backtrack()
	}
	// A failed meter may have cut the node's steps short, so that another search would not find its fingerprint.
	if t.meter.Err() != nil {
		return Undecided
	}
	return t.branch(n)
}

// close marks a node that has no cover.
func (t *tree) close(n *node) { t.subtrees.Close(n.mark, func() { t.logger.endNode(n.name, 0) }) }

// branch branches on a node, and moves to one of its branches.
func (t *tree) branch(n *node) Status {
	f := &n.fork
	f.branching, f.chosenCount = t.brancher.choose(n, t.relaxation.costs), len(t.chosen)
	if f.column < 0 && n.private == 0 {
		t.copyMatrix(n)
	}
	f.fingerprint = n.fingerprint(t.presolved)
	t.logger.branch(n)
	if f.branches = t.subtrees.Branch(n.mark, f.fingerprint, func() { t.logger.endNode(n.name, f.fingerprint) }); f.branches == nil {
		return t.backtrack()
	}
	t.logger.startNode()
	var side int
	if side, f.pending = t.subtrees.Choose(f.branches, &t.descent); side == 1 {
		n.takeSecondBranch(f)
		return Undecided
	}
	child := t.push()
	child.inherit(n)
	t.chosen = child.takeFirstBranch(f, t.chosen)
	return Undecided
}

// process bounds a node. Dominance seldom makes the tree smaller, so it waits until the node is worth compacting.
func (t *tree) process(n *node) Status {
	if status := t.chooseForced(n); status != Undecided {
		return status
	}
	if !t.applyBound(n, 1) {
		return Infeasible
	}
	if float64(n.liveColumns.Count()) > compactAt*float64(n.columns()) {
		return t.chooseForced(n)
	}
	status := t.reduce(n)
	if status == Undecided && t.meter.Err() == nil {
		t.compact(n, t.newMatrix(n))
	}
	return status
}

// applyBound reports false if the Lagrangian bound prunes a node, and otherwise fixes columns.
func (t *tree) applyBound(n *node, restarts int) bool {
	t.logger.mark(n)
	mayHaveCover := t.relaxation.solve(n, restarts)
	t.logger.bound(n, &t.relaxation.bound.best)
	return mayHaveCover
}

// backtrack leaves a node for the nearest second branch above it that is still this tree's to search.
func (t *tree) backtrack() Status {
	t.logger.startNode()
	t.descent = allot.Descent{}
	for t.depth--; t.depth > 0; t.depth-- {
		n := t.nodes[t.depth-1]
		if n.fork.undoFirstBranch(n.matrix); t.hasSecondBranch(n) {
			t.chosen = t.chosen[:n.fork.chosenCount]
			n.takeSecondBranch(&n.fork)
			return Undecided
		}
	}
	return Infeasible
}

func (t *tree) hasSecondBranch(n *node) bool {
	return n.fork.pending && t.subtrees.Free(&n.fork.branches[1])
}

// donate gives the highest unsearched second branch to an empty tree. It reports false if there is none.
func (t *tree) donate(idle *tree) bool {
	for k, n := range t.nodes[:max(t.depth-1, 0)] {
		if !t.hasSecondBranch(n) {
			continue
		}
		n.fork.pending = false
		idle.chosen = append(idle.chosen[:0], t.chosen[:n.fork.chosenCount]...)
		root := idle.push()
		root.inherit(n)
		root.private = 0
		idle.copyMatrix(root)
		for _, below := range slices.Backward(t.nodes[k : t.depth-1]) {
			if below.matrix == n.matrix {
				below.fork.undoFirstBranch(root.matrix)
			}
		}
		root.takeSecondBranch(&n.fork)
		return true
	}
	return false
}
