package tree

import "math"

// branching records how a node came from its parent.
type branching struct {
	column int32
	up     bool
	// distance is how far the column had to move, and from the value of the parent's LP.
	distance, from float64
}

// pseudoCosts holds the mean gain in the LP's value for each unit by which a column was
// pushed down (0) or up (1).
type pseudoCosts struct {
	columns [][2]mean
	// all stands in for columns that have not been branched on.
	all [2]mean
}

type mean struct{ sum, count float64 }

func newPseudoCosts(columns int) *pseudoCosts {
	return &pseudoCosts{columns: make([][2]mean, columns)}
}

func (p *pseudoCosts) learn(b *branching, value float64) {
	if b == nil || math.IsInf(value, 0) {
		return
	}
	side := 0
	if b.up {
		side = 1
	}
	// A tiny move says little, and would otherwise swamp the means.
	const shortestMove = 0.05
	gain := max(0, value-b.from) / max(b.distance, shortestMove)
	for _, m := range []*mean{&p.columns[b.column][side], &p.all[side]} {
		m.sum, m.count = m.sum+gain, m.count+1
	}
}

// estimate counts the mean of all columns as one observation of each.
func (p *pseudoCosts) estimate(column int32, side int) float64 {
	const least = 1e-6
	own, all := p.columns[column][side], p.all[side]
	return max(least, (own.sum+all.sum/max(all.count, 1))/(own.count+1))
}

// choose returns the candidate with the largest product of the expected gains on both sides.
// The way up counts as a whole unit, which favours the columns that are nearly 1: dives follow
// them to good solutions, and setting them to 0 moves the LP most.
func (p *pseudoCosts) choose(candidates []int32, values []float64) int32 {
	best, bestScore := candidates[0], 0.0
	for _, column := range candidates {
		if score := values[column] * p.estimate(column, 0) * p.estimate(column, 1); score > bestScore {
			best, bestScore = column, score
		}
	}
	return best
}
