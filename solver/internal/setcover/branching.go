package setcover

// The branching rule. Most columns differ little from some other, so fixing one to 0 changes little.
// The rule of Ryan and Foster branches on a pair of rows instead: either one column covers both, or
// none does. That removes many columns in each branch, and every cover is in one of the two. Without
// a suitable pair it branches on a column.

import (
	"cmp"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// branching divides the covers of a node by whether they have a column, or, where column is -1, by
// whether one of their columns covers both of the rows a and b.
type branching struct{ column, a, b int }

// brancher chooses branchings. It keeps its memory from node to node.
type brancher struct {
	meter *work.Meter
	// candidates is tuning.SetCover.PairCandidates.
	candidates int
	// support holds the columns that count, and cost each one's fraction times its level's cost.
	support bitset.Set
	cost    []float32
	// rows holds those that have a multiplier, by falling priority.
	rows               []int32
	priority, together []float32
}

// choose returns a branching for a node whose relaxation has just been solved, with these costs. Each row has two columns
// or more. Without a pair, it takes the row with the fewest, and of those the one with the largest fraction.
func (b *brancher) choose(n *node, costs []float32) branching {
	b.rank(n, costs)
	if pair, found := b.pair(n); found {
		return pair
	}
	shortest, fewest := -1, math.MaxInt
	for row := range n.liveRows.All() {
		if count := n.byRow.At(row).CountIn(n.liveColumns); count < fewest || count == fewest && n.multipliers[row] > n.multipliers[shortest] {
			shortest, fewest = row, count
		}
	}
	b.meter.Spend(n.rows() * (2 + len(n.liveColumns)))
	choice := -1
	for column := range n.byRow.At(shortest).In(n.liveColumns) {
		if choice < 0 || n.fractions[column] > n.fractions[choice] {
			choice = column
		}
	}
	return branching{column: choice}
}

// rank orders the rows that have a multiplier.
func (b *brancher) rank(n *node, costs []float32) {
	b.support, b.cost = b.support.Empty(n.columns()), resized(b.cost, n.columns())
	for column, level := range n.withLevels(n.liveColumns) {
		if n.fractions[column] > minBranchingFraction {
			b.support.Add(column)
			b.cost[column] = n.fractions[column] * costs[level]
		}
	}
	b.rows, b.priority = b.rows[:0], resized(b.priority, n.rows())
	for row := range n.liveRows.All() {
		if n.multipliers[row] > 0 {
			if b.priority[row] = b.rowPriority(n, row); b.priority[row] > 0 {
				b.rows = append(b.rows, int32(row))
			}
		}
	}
	slices.SortFunc(b.rows, func(x, y int32) int { return cmp.Or(cmp.Compare(b.priority[y], b.priority[x]), int(x-y)) })
	b.meter.Spend(len(b.rows) * (60 + 2*len(n.liveColumns)))
}

// rowPriority favours a row with a large multiplier and many columns, that is covered by few and costly ones. Those
// are mostly of early levels, and nesting hardly shows in the relaxation until they are decided. The four have the
// exponents 5/4, 1/2, 1/4 and 7/4, which were fitted to the sizes of trees. Square roots round alike on all processors.
func (b *brancher) rowPriority(n *node, row int) float32 {
	var coverage, squares, cost float32
	for column := range n.byRow.At(row).In(b.support) {
		fraction := n.fractions[column]
		coverage, squares, cost = coverage+fraction, squares+float32(fraction*fraction), cost+b.cost[column]
	}
	meanCost, concentration := float64(cost/coverage)*float64(sum(n.capacity)), float64(squares/coverage/coverage)
	both, columns := float64(n.multipliers[row])*meanCost, float64(n.byRow.At(row).CountIn(n.liveColumns))
	return float32(both * math.Sqrt(columns*meanCost*math.Sqrt(both*concentration)))
}

// pair returns two rows of high priority that the fractions cover together to about one half.
func (b *brancher) pair(n *node) (best branching, found bool) {
	var most float32
	candidates := b.candidates * (doublingSites + sum(n.capacity)) / doublingSites
	for k, a := range b.rows[:min(candidates, len(b.rows))] {
		b.together = resized(b.together, n.rows())
		for column := range n.byRow.At(int(a)).In(b.support) {
			for row := range n.byColumn.At(column).All() {
				b.together[row] += n.fractions[column]
			}
			b.meter.Spend(40)
		}
		for _, other := range b.rows[k+1:] {
			balance := b.together[other] * (1 - b.together[other])
			if score := balance * balance * b.priority[a] * b.priority[other]; balance > minBalance && score > most {
				best, most = branching{column: -1, a: int(a), b: int(other)}, score
			}
		}
		b.meter.Spend(2 * len(b.rows))
	}
	return best, most > 0
}
