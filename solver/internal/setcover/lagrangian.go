package setcover

// The Lagrangian bound of a node, with reduced-cost fixing.
//
// Give each row a multiplier of 0 or more, and each column the sum of its rows' multipliers. A cover
// collects every multiplier at least once, and a level collects no more than its columns with the
// largest sums do. So if those columns together fall short of the total of the multipliers, the node
// has no cover. That holds for any multipliers. They are integers, so the test has no rounding error.
//
// Good multipliers come from the linear relaxation, which relaxation.go approximates.

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// multiplierScale bounds the total of the integer multipliers, so no column's sum overflows.
const multiplierScale = 1 << 28

// lagrangian computes the bound. It keeps its memory from node to node.
type lagrangian struct {
	meter *work.Meter
	// current is the point last evaluated, and best the one with the least surplus.
	current, best dualPoint
	product       product
	largest       []int64
}

// dualPoint is one vector of multipliers, with the solution of the relaxation for it. That solution
// selects, at each level, as many of the columns with the largest sums as its capacity allows.
type dualPoint struct {
	multipliers []int32
	total       int64
	// sums holds each column's sum of multipliers.
	sums []int32
	// leastSelected holds, for each level, the least sum of a selected column.
	leastSelected []int32
	// surplus is what the selected columns collect beyond the total. Below 0, it proves infeasibility.
	surplus int64
}

func (p *dualPoint) relativeSurplus() float64 { return float64(p.surplus) / float64(p.total) }

// start begins on a node, with no best point.
func (l *lagrangian) start(n *node) {
	for _, p := range []*dualPoint{&l.current, &l.best} {
		p.multipliers, p.sums, p.leastSelected = resized(p.multipliers, n.rows()), resized(p.sums, 64*len(n.liveColumns)), resized(p.leastSelected, len(n.capacity))
	}
	l.best.surplus, l.best.total = math.MaxInt64, 1
}

// evaluate rounds the node's multipliers, which add up to 1, and keeps them if they are the best. It returns the columns' sums.
func (l *lagrangian) evaluate(n *node) (sums []int32) {
	p := &l.current
	p.total = 0
	for row := range n.liveRows.All() {
		p.multipliers[row] = int32(n.multipliers[row] * multiplierScale)
		p.total += int64(p.multipliers[row])
	}
	l.meter.Spend(l.product.multiply(p.sums, &n.byRow, p.multipliers, n.liveColumns))
	p.surplus = -p.total
	for level, capacity := range n.capacity {
		if capacity == 0 {
			continue
		}
		l.largest, p.leastSelected[level] = largestSums(l.largest, p.sums, n.first[level], n.first[level+1], capacity, p.leastSelected[level])
		for _, key := range l.largest {
			p.surplus += key >> 32
		}
	}
	l.meter.Spend(2*n.rowsPlusColumns() + 100*len(n.capacity))
	if sums = p.sums; p.relativeSurplus() < l.best.relativeSurplus() {
		l.current, l.best = l.best, l.current
		copy(l.current.leastSelected, l.best.leastSelected)
	}
	return sums
}

// fixByReducedCost drops each column whose reduced cost exceeds the surplus. That is by how much its sum is below the least
// selected one of its level. It loses no cover: a choice with such a column must leave out a selected one, and so falls
// short of the total.
func (l *lagrangian) fixByReducedCost(n *node) {
	for column, level := range n.withLevels(n.liveColumns) {
		if int64(l.best.leastSelected[level]-l.best.sums[column]) > l.best.surplus {
			n.dropColumn(column)
		}
	}
}

// product multiplies a vector of integers by a bit matrix. It keeps its memory.
type product struct {
	words         []uint64
	picked, setOf []int32
}

// multiply gives each member of live the total weight of the table's sets that hold it, and any other number 0. It
// returns the work done.
func (p *product) multiply(totals []int32, table *bitset.Table, weights []int32, live bitset.Set) (work int) {
	p.picked = p.picked[:0]
	for set, weight := range weights {
		if weight != 0 {
			p.picked = append(p.picked, int32(set))
		}
	}
	for block, mask := range live {
		p.words, p.setOf = table.Gather(p.words[:0], p.setOf[:0], p.picked, block, mask)
		bitset.WeightedSums((*[64]int32)(totals[64*block:]), p.words, p.setOf, weights)
		work += len(p.picked)/2 + len(p.words)
	}
	return work
}
