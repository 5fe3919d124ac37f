package tree

import "math"

// node is a subtree that has not been searched.
type node struct {
	// bound holds for every better solution in the subtree.
	bound   float64
	fixings *fixing
	depth   int
	// basis is the parent's last, or nil. warm says that the LP still has it.
	basis *basis
	warm  bool
	// origin is the branching that made the node, or nil if there is nothing to learn from it.
	origin *branching
	// child is the one to dive into, once the node has been branched on.
	child *node
}

// fixing sets a binary column. Nodes share the tail of the list with their ancestors.
type fixing struct {
	column  int32
	open    bool
	earlier *fixing
}

// queue is a heap of nodes, the lowest bound first and of those the deepest.
type queue []*node

func (q queue) bound() float64 {
	if len(q) == 0 {
		return math.Inf(1)
	}
	return q[0].bound
}

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(a, b int) { q[a], q[b] = q[b], q[a] }

func (q queue) Less(a, b int) bool {
	if q[a].bound != q[b].bound {
		return q[a].bound < q[b].bound
	}
	return q[a].depth > q[b].depth
}

func (q *queue) Push(x any) {
	n, _ := x.(*node)
	*q = append(*q, n)
}

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
