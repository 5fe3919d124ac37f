// Package pdhg approximates the linear relaxation of a nested set-cover problem.
//
// The relaxation asks for the least factor on all capacities with which a fractional cover exists. Its dual has a
// multiplier for each row and a cost for each level, and no column may collect more than its level's cost. The
// method is the primal-dual hybrid gradient of Chambolle and Pock, with reflection and Halpern's anchoring as in Lu
// and Yang's restarted form. A step is two products with the matrix. Nothing here is exact, and nothing needs to be: any
// multipliers give a valid bound.
package pdhg

import (
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Problem is a nested set-cover problem.
type Problem struct {
	// ByRow holds each row's columns, and ByColumn each column's rows. Only Rows and Columns take part.
	ByRow, ByColumn *bitset.Table
	Rows, Columns   bitset.Set
	// The columns of level l are those from First[l] up to First[l+1].
	First, Capacity []int
}

// Point has a fraction for each column, a multiplier for each row, and a cost for each level.
type Point struct{ Fractions, Multipliers, Costs []float32 }

// Solver keeps its memory from one problem to the next.
type Solver struct {
	primal, dual variables
	// toColumns multiplies dual values, and toRows primal ones.
	toColumns, toRows matrix
	levels            []level
	sums              [lanes]float32
}

// level is one that has columns, which are the primal variables from from up to to.
type level struct {
	index, from, to int
	capacity        float32
	// These are for its cost, as in variables. excess is what its reflected fractions have beyond its capacity.
	cost, anchor, step, next, excess float32
}

// Improve takes some steps from a point, which is their anchor, and replaces it by the one that they reach. A larger
// primalWeight moves the fractions faster and the multipliers more slowly, which leaves the columns' sums nearer the costs.
// If the meter fails, the point stays as it is.
func (s *Solver) Improve(p Problem, at Point, steps int, primalWeight float32, meter *work.Meter) {
	s.load(p, at)
	x, y := &s.primal, &s.dual
	s.toColumns.build(p.ByColumn, x.members, p.Rows, y.place, meter)
	s.toRows.build(p.ByRow, y.members, p.Columns, x.place, meter)
	if meter.Err() != nil {
		return
	}
	s.precondition(primalWeight)
	entries, count := len(s.toColumns.entries)+len(s.toRows.entries), len(x.members)+len(y.members)
	meter.Spend(4*entries + 10*count + len(x.members)*len(p.Rows)/2)
	for step := range steps {
		s.step(float32(step+1) / float32(step+2))
		if meter.Spend((entries+count)/4 + 20*len(s.levels)); meter.Err() != nil {
			return
		}
	}
	x.store(at.Fractions)
	y.store(at.Multipliers)
	for _, l := range s.levels {
		at.Costs[l.index] = l.next
	}
}

// load lists the variables. Each level starts a new block.
func (s *Solver) load(p Problem, at Point) {
	x, y := &s.primal, &s.dual
	x.members, y.members, s.levels = x.members[:0], y.members[:0], s.levels[:0]
	y.add(p.Rows, 0, len(at.Multipliers))
	for l, cost := range at.Costs {
		from := len(x.members)
		if x.add(p.Columns, p.First[l], p.First[l+1]); len(x.members) > from {
			s.levels = append(s.levels, level{index: l, from: from, to: len(x.members), capacity: float32(p.Capacity[l]), cost: cost, anchor: cost, next: cost})
		}
	}
	x.load(at.Fractions)
	y.load(at.Multipliers)
}

// precondition sets the step sizes. Given any positive weights for the variables, a step of a variable's own weight over
// the total weight of its neighbours in the matrix is small enough to converge, by Schur's test. The weights follow the
// values, so that unused rows and columns hardly shorten the steps of the others.
func (s *Solver) precondition(primalWeight float32) {
	x, y := &s.primal, &s.dual
	fractions, multipliers := x.weights(evenPrimalShare*primalWeight), y.weights(evenDualShare)
	s.toColumns.multiply(x.product, multipliers)
	s.toRows.multiply(y.product, fractions)
	for k := range s.levels {
		l := &s.levels[k]
		var total, collected float32
		for j := l.from; j < l.to; j++ {
			total, collected = total+fractions[j], collected+float32(fractions[j]*x.product[j])
		}
		weight := leastCostWeight + float32(costShare*collected/total)
		for j := l.from; j < l.to; j++ {
			x.step[j] = primalWeight * fractions[j] / (x.product[j] + weight)
		}
		l.step = weight / (primalWeight * total)
	}
	for i, product := range y.product {
		if y.step[i] = 0; product > 0 {
			y.step[i] = -multipliers[i] / (primalWeight * product)
		}
	}
}

// step raises the fractions of the columns that collect more than their cost, and then the multipliers of the rows that
// are covered less than once. It shifts cost to the levels that are fullest, and keeps the total cost of the capacities.
// Each variable then goes back toward its anchor, and keeps only a share of its distance.
func (s *Solver) step(keep float32) {
	x, y := &s.primal, &s.dual
	s.toColumns.multiply(x.product, y.value)
	var excess, norm float32
	for k := range s.levels {
		l := &s.levels[k]
		fastest.update(&s.sums, x, l.from, l.to, l.cost, keep)
		l.excess = -l.capacity
		for _, sum := range s.sums {
			l.excess += sum
		}
		excess, norm = excess+float32(l.step*l.capacity*l.excess), norm+float32(l.step*l.capacity*l.capacity)
	}
	s.toRows.multiply(y.product, x.reflected)
	fastest.update(&s.sums, y, 0, len(y.members), 1, keep)
	for k := range s.levels {
		l := &s.levels[k]
		l.next = l.cost + float32(l.step*(l.excess-float32(excess/norm*l.capacity)))
		l.cost = l.anchor + float32(keep*(l.next+l.next-l.cost-l.anchor))
	}
}
