package setcover

import (
	"cmp"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// split divides the covers of a node in two: those that have a column and those that do not,
// or, where column is -1, those in which one column covers rows a and b and those in which
// none does.
type split struct{ column, a, b int }

// brancher chooses splits. Most columns have near twins, so leaving one out changes little.
// A pair of rows settles many columns at once (Ryan and Foster's rule).
type brancher struct {
	meter    *Meter
	rows     []int32
	used     bitset.Set
	together []float32
}

// choose returns a split of a reduced node whose bound has just been tightened. Without a
// useful pair, it is the heaviest column of the row that has the fewest.
func (b *brancher) choose(n *node, l *lagrangian, pairs bool) split {
	scarce, fewest := -1, math.MaxInt
	b.rows = b.rows[:0]
	for row := range n.liveRows.All() {
		count := n.byRow.At(row).CountIn(n.liveColumns)
		if count < fewest || count == fewest && n.prices[row] > n.prices[scarce] {
			scarce, fewest = row, count
		}
		if n.prices[row] > 0 {
			b.rows = append(b.rows, int32(row))
		}
	}
	b.meter.Spend(n.rows() * (2 + len(n.liveColumns)))
	if pairs {
		if pair, found := b.pair(n, l); found {
			return pair
		}
	}
	choice, most := -1, int32(math.MinInt32)
	for column := range n.byRow.At(scarce).In(n.liveColumns) {
		if worth := l.worth(column, n.level(column)); worth > most {
			choice, most = column, worth
		}
	}
	return split{column: choice}
}

// pair returns two dear rows that the relaxation covers together about half of the time.
func (b *brancher) pair(n *node, l *lagrangian) (best split, found bool) {
	slices.SortFunc(b.rows, func(x, y int32) int { return cmp.Or(cmp.Compare(n.prices[y], n.prices[x]), int(x-y)) })
	b.used = b.used.Empty(n.columns())
	for column := range n.liveColumns.All() {
		if l.usage[column] > 0.005*l.usageTotal {
			b.used.Add(column)
		}
	}
	var most float32
	for k, a := range b.rows[:min(25+2*sum(n.capacity), len(b.rows))] {
		b.together = resized(b.together, n.rows())
		for column := range n.byRow.At(int(a)).In(b.used) {
			share := l.usage[column] / l.usageTotal
			for row := range n.byColumn.At(column).All() {
				b.together[row] += share
			}
			b.meter.Spend(40)
		}
		for _, other := range b.rows[k+1:] {
			both := b.together[other]
			if score := both * (1 - both) * n.prices[a] * n.prices[other]; score > most {
				best, most = split{column: -1, a: int(a), b: int(other)}, score
			}
		}
		b.meter.Spend(2 * len(b.rows))
	}
	return best, most > 0
}
