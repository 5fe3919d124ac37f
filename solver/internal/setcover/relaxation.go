package setcover

// The linear relaxation of a node. Its multipliers give the Lagrangian bound, and its fractions guide the branching.
//
// Package pdhg improves both, from those of the node's parent, and is restarted every few dozen steps. It works on a
// core: the rows and columns that are in use or nearly so, which are chosen again at each restart. The relaxation's value
// can be estimated long before the multipliers prove it. So a node is branched on after one restart, unless the estimate
// says that more of them will prune it.

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/pdhg"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// fractionScale stands for a fraction of 1 where rows' coverage is counted in integers.
const fractionScale = 1 << 14

// relaxation keeps its memory from node to node.
type relaxation struct {
	meter      *work.Meter
	thresholds tuning.SetCover
	bound      lagrangian
	solver     pdhg.Solver
	// costs holds, for each level, the sum of multipliers that a column in use has.
	costs []float32

	coreRows, coreColumns bitset.Set
	fractions, coverage   []int32
	product               product
}

// solve improves the node's multipliers and fractions, for at least that many restarts. It reports false if it has proven
// that there is no cover, and otherwise fixes columns by their reduced costs.
func (r *relaxation) solve(n *node, restarts int) bool {
	r.bound.start(n)
	r.costs = resized(r.costs, len(n.capacity))
	primalWeight := float32(firstPrimalWeight)
	for restart := 0; ; restart++ {
		r.normalise(n)
		sums := r.bound.evaluate(n)
		if r.bound.best.surplus < 0 {
			return false
		}
		if restart == 0 {
			r.setCosts(n, sums)
		}
		prunable := restart > 0 && r.spareSites(n, sums) < -minShortfall
		if r.meter.Err() != nil || restart >= restarts && (!prunable || restart >= r.thresholds.MaxRestarts) {
			r.bound.fixByReducedCost(n)
			return true
		}
		if prunable {
			primalWeight = min(primalWeight*primalWeightGrowth, maxPrimalWeight)
		}
		r.chooseCore(n, sums)
		core := pdhg.Problem{ByRow: &n.byRow, ByColumn: &n.byColumn, Rows: r.coreRows, Columns: r.coreColumns, First: n.first, Capacity: n.capacity}
		r.solver.Improve(core, pdhg.Point{Fractions: n.fractions, Multipliers: n.multipliers, Costs: r.costs}, r.thresholds.RestartSteps, primalWeight, r.meter)
	}
}

// normalise makes the live rows' multipliers 0 or more, with a total of 1, whatever they were. The bound needs both.
func (r *relaxation) normalise(n *node) {
	total := 0.0
	for row := range n.liveRows.All() {
		if m := n.multipliers[row]; m > 0 && m <= math.MaxFloat32 {
			total += float64(m)
		} else {
			n.multipliers[row] = 0
		}
	}
	if total < negligibleMultipliers {
		total = 0
		for row := range n.liveRows.All() {
			n.multipliers[row] = 1 / float32(1+n.byRow.At(row).CountIn(n.liveColumns))
			total += float64(n.multipliers[row])
		}
	}
	for row := range n.liveRows.All() {
		n.multipliers[row] = float32(float64(n.multipliers[row]) / total)
	}
	for level := range r.costs {
		r.costs[level] /= float32(total)
	}
}

// setCosts gives each level the mean sum of its columns, weighted by their fractions. A level that has hardly any, as at
// the root, first gets even ones.
func (r *relaxation) setCosts(n *node, sums []int32) {
	for level, capacity := range n.capacity {
		var total, collected, count float32
		for column := range n.liveColumns.Between(n.first[level], n.first[level+1]) {
			total, count = total+n.fractions[column], count+1
		}
		even := !(total > negligibleFractions*float32(capacity))
		for column := range n.liveColumns.Between(n.first[level], n.first[level+1]) {
			if even {
				n.fractions[column], total = float32(capacity)/count, float32(capacity)
			}
			collected += float32(n.fractions[column] * float32(sums[column]))
		}
		if total > 0 {
			r.costs[level] = collected / total / multiplierScale
		}
	}
}

// spareSites estimates how many sites a fractional cover can do without. It takes the value of the Lagrangian function,
// whose error is about the product of those of the fractions and of the multipliers.
func (r *relaxation) spareSites(n *node, sums []int32) float64 {
	spare := -1.0
	for level, capacity := range n.capacity {
		spare += float64(float64(capacity) * float64(r.costs[level]))
	}
	for column, level := range n.withLevels(n.liveColumns) {
		spare -= float64(n.fractions[column] * r.reducedCost(sums, column, level))
	}
	return spare * float64(sum(n.capacity))
}

func (r *relaxation) reducedCost(sums []int32, column, level int) float32 {
	return r.costs[level] - float32(float32(sums[column])/multiplierScale)
}

// chooseCore takes the columns that have a fraction or a small reduced cost, and the rows that have a multiplier or
// are barely covered. A row that is far from covered also brings its cheapest unused column.
func (r *relaxation) chooseCore(n *node, sums []int32) {
	r.coreRows, r.coreColumns = r.coreRows.Empty(n.rows()), r.coreColumns.Empty(n.columns())
	r.fractions, r.coverage = resized(r.fractions, n.columns()), resized(r.coverage, 64*len(n.liveRows))
	for column, level := range n.withLevels(n.liveColumns) {
		if fraction := n.fractions[column]; fraction > 0 {
			r.coreColumns.Add(column)
			r.fractions[column] = int32(min(fraction, 1) * fractionScale)
		} else if r.reducedCost(sums, column, level) < coreReducedCost*r.costs[level] {
			r.coreColumns.Add(column)
		}
	}
	r.meter.Spend(3*n.rowsPlusColumns() + r.product.multiply(r.coverage, &n.byColumn, r.fractions, n.liveRows))
	for row := range n.liveRows.All() {
		coverage := float32(r.coverage[row]) / fractionScale
		if n.multipliers[row] > 0 || coverage < coreCoverage {
			r.coreRows.Add(row)
		}
		if coverage < poorCoverage {
			r.addCheapest(n, sums, row)
		}
	}
}

func (r *relaxation) addCheapest(n *node, sums []int32, row int) {
	cheapest, least := -1, float32(math.MaxFloat32)
	for column, level := range n.withLevels(n.byRow.At(row)) {
		r.meter.Spend(2)
		if cost := r.reducedCost(sums, column, level); cost < least && n.fractions[column] == 0 {
			cheapest, least = column, cost
		}
	}
	if cheapest >= 0 {
		r.coreColumns.Add(cheapest)
	}
}

func sum(numbers []int) int {
	total := 0
	for _, number := range numbers {
		total += number
	}
	return total
}
