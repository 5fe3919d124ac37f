package setcover

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

var (
	RootSteps, NodeSteps, AgainSteps = 200, 100, 30
	PartSteps = 100
	SwapShare                        = 3
)

// tree is the exact search. At each node it takes a column of the row that has the fewest,
// and when that fails, goes on without the column.
type tree struct {
	meter *Meter
	// nodes holds the path from the root, and chosen the columns that were taken on it.
	nodes   []*node
	chosen  []Choice
	visited int64

	bound     lagrangian
	brancher brancher
	extractor extractor
	common    bitset.Common

	// swap gets a share of the work, because it finds most covers sooner than the tree.
	swap     *swapSearch
	lastSwap int64
}

func (t *tree) init(meter *Meter) { t.meter, t.bound.meter, t.brancher.meter = meter, meter, meter }

func (t *tree) node(depth int) *node {
	if depth == len(t.nodes) {
		t.nodes = append(t.nodes, new(node))
	}
	return t.nodes[depth]
}

// plant returns the root for a question whose matrix is m.
func (t *tree) plant(m *matrix, q Question) *node {
	t.chosen = t.chosen[:0]
	root := t.node(0)
	root.adopt(m)
	copy(root.dirtyRows, root.liveRows)
	root.capacity, root.prices = append(root.capacity[:0], q.Capacity...), root.prices[:0]
	for _, row := range q.Rows {
		root.prices = append(root.prices, row.price)
	}
	for level, capacity := range q.Capacity {
		if capacity == 0 {
			root.closeLevel(level)
		}
	}
	return root
}

// compact moves the live part of a reduced node into a matrix that holds nothing else.
func (t *tree) compact(n *node, to *matrix) {
	t.meter.Spend(100*len(n.liveRows)*bitset.Words(n.liveColumns.Count()) + 5*n.size())
	t.extractor.extract(to, n.matrix, n.liveRows, n.liveColumns)
	for k, row := range t.extractor.rows {
		n.prices[k] = n.prices[row]
	}
	n.prices = n.prices[:to.rows()]
	n.adopt(to)
}

// search answers the question from its reduced root. It gives up as soon as swap has a cover.
func (t *tree) search(q Question, swap *swapSearch) Answer {
	root := t.nodes[0]
	t.swap, t.lastSwap = swap, t.meter.Spent
	alive := t.bound.tighten(root, RootSteps)
	for _, row := range q.Rows {
		row.price = 0
	}
	for k, origin := range root.origin {
		if q.Rows[origin].price = root.prices[k]; root.prices[k] > 0 {
			q.Rows[origin].Idle = 0
		}
	}
	switch {
	case !alive:
		return No
	case q.Hopeful:
		swap.run(math.MaxInt64)
		return Unknown
	}
	return t.explore(0)
}

// explore searches the subtree of a node.
func (t *tree) explore(depth int) Answer {
	n := t.nodes[depth]
	t.visited++
	for steps := NodeSteps; ; steps = PartSteps {
		if !t.takeForced(n) {
			return No
		}
		if n.liveRows.Count() == 0 {
			return Yes
		}
		if t.interrupted() {
			return Unknown
		}
		if !t.bound.tighten(n, steps) {
			return No
		}
		if answer := t.reduce(n); answer != Unknown || t.meter.Out() {
			return answer
		}
		if 4*n.liveColumns.Count() < 3*n.columns() {
			t.compact(n, n.spare())
			if !t.bound.tighten(n, AgainSteps) {
				return No
			}
			if answer := t.reduce(n); answer != Unknown || t.meter.Out() {
				return answer
			}
		}
		split := t.brancher.choose(n, &t.bound)
		child, before := t.node(depth+1), len(t.chosen)
		child.become(n)
		if split.column >= 0 {
			t.chosen = append(t.chosen, child.take(split.column))
		} else {
			child.join(split.a, split.b)
		}
		if answer := t.explore(depth + 1); answer != No {
			return answer
		}
		t.chosen = t.chosen[:before]
		if split.column >= 0 {
			n.dropColumn(split.column)
		} else {
			n.part(split.a, split.b)
		}
	}
}

// interrupted lets the swap search catch up, and reports whether the tree must stop.
func (t *tree) interrupted() bool {
	if owed := (t.meter.Spent - t.lastSwap) / int64(SwapShare); owed > 20*int64(t.swap.size()) {
		t.swap.run(owed)
		t.lastSwap = t.meter.Spent
	}
	return t.swap.missed == 0 || t.meter.Out()
}

