package setcover

import (
	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// totalWeight is about what the rows weigh together, so that no column's sum overflows.
const totalWeight = 1 << 29

var (
	UsageFade float32 = 0.02
	Deflect, StepStart, StepUp, StepDown, Margin float32 = 0.04, 0.5, 1.1, 0.9, 0.05
)

// lagrangian bounds a node by weighing its rows. A cover collects every row's weight at least
// once, and a level collects no more than its heaviest columns do. So if those together fall
// short of the total weight, there is no cover.
//
// That holds for any weights. They are sought in floating point, but rounded to whole numbers
// before they are used, so the verdict has no rounding error.
type lagrangian struct {
	meter *Meter
	// rows lists the live rows. The slices below follow it.
	rows                   []int32
	trial, best, direction []float32
	weights                []int32
	// covers counts the heaviest columns that cover each row of the matrix.
	covers []int32

	// The live part of the matrix, by blocks of 64 columns: block b has words[ends[b]:ends[b+1]],
	// and owners holds their places in rows.
	words  []uint64
	owners []int32
	ends   []int

	// now belongs to the weights last tried, and kept to the best ones.
	now, kept weighing
	heaviest  []int64
	// usage over usageTotal is the share of the latest steps in which a column was among the
	// heaviest. It tends to an optimum of the linear relaxation.
	usage []float32
	usageStep, usageTotal float32
}

// weighing is what one choice of weights shows.
type weighing struct {
	// sums holds the weight that each column collects.
	sums []int32
	// cutoffs holds, for each level, the least sum among the columns that fill its capacity.
	cutoffs []int32
	// slack is what those columns collect beyond the total weight.
	slack int64
}

// tighten improves the node's prices by subgradient steps. It reports false if they prove that
// there is no cover, and otherwise drops the columns that they rule out.
func (l *lagrangian) tighten(n *node, steps int) bool {
	l.load(n)
	size := StepStart
	for step := 0; step == 0 || step < steps && !l.meter.Out(); step++ {
		l.weigh(n)
		slack := l.now.slack
		if slack < 0 {
			l.store(n, l.trial)
			return false
		}
		if step == 0 || slack < l.kept.slack {
			copy(l.best, l.trial)
			l.now, l.kept = l.kept, l.now
			copy(l.now.cutoffs, l.kept.cutoffs)
			size *= StepUp
		} else {
			size *= StepDown
		}
		blend := Deflect
		if step == 0 {
			blend = 1
		}
		if !l.move(blend, size*(float32(l.kept.slack)/totalWeight+Margin/float32(sum(n.capacity)))) {
			break
		}
	}
	l.store(n, l.best)
	l.ruleOut(n)
	return true
}

func sum(numbers []int) int {
	total := 0
	for _, number := range numbers {
		total += number
	}
	return total
}

// load reads the node's live rows and columns.
func (l *lagrangian) load(n *node) {
	l.rows, l.trial = l.rows[:0], l.trial[:0]
	var total float32
	for row := range n.liveRows.All() {
		l.rows, l.trial = append(l.rows, int32(row)), append(l.trial, n.prices[row])
		total += n.prices[row]
	}
	if total < 1e-6 {
		for k, row := range l.rows {
			l.trial[k] = 1 / float32(1+n.byRow.At(int(row)).CountIn(n.liveColumns))
		}
	}
	rows := len(l.rows)
	l.best, l.direction, l.weights = resized(l.best, rows), resized(l.direction, rows), resized(l.weights, rows)
	l.covers = resized(l.covers, n.rows())
	l.usage, l.usageStep, l.usageTotal = resized(l.usage, n.columns()), 1e-30, 0
	for _, w := range []*weighing{&l.now, &l.kept} {
		w.sums, w.cutoffs = resized(w.sums, 64*len(n.liveColumns)), resized(w.cutoffs, len(n.capacity))
	}
	l.words, l.owners, l.ends = l.words[:0], l.owners[:0], append(l.ends[:0], 0)
	for block, live := range n.liveColumns {
		for k, row := range l.rows {
			if word := n.byRow.At(int(row))[block] & live; word != 0 {
				l.words, l.owners = append(l.words, word), append(l.owners, int32(k))
			}
		}
		l.ends = append(l.ends, len(l.words))
	}
	l.meter.Spend(2 * rows * (2 + len(n.liveColumns)))
}

func (l *lagrangian) store(n *node, prices []float32) {
	for k, row := range l.rows {
		n.prices[row] = prices[k]
	}
}

// weigh scales the trial weights to a total of 1, and fills now and covers for them.
func (l *lagrangian) weigh(n *node) {
	total := 0.0
	for _, price := range l.trial {
		total += float64(price)
	}
	scale := float32(1 / total)
	l.now.slack = 0
	for k := range l.trial {
		l.trial[k] *= scale
		l.weights[k] = int32(l.trial[k] * totalWeight)
		l.now.slack -= int64(l.weights[k])
	}
	for block := range n.liveColumns {
		lo, hi := l.ends[block], l.ends[block+1]
		bitset.Weigh((*[64]int32)(l.now.sums[64*block:]), l.words[lo:hi], l.owners[lo:hi], l.weights)
	}
	clear(l.covers)
	l.usageStep *= 1 + UsageFade
	l.usageTotal += l.usageStep
	for level, capacity := range n.capacity {
		if capacity == 0 {
			continue
		}
		l.heaviest, l.now.cutoffs[level] = heaviest(l.heaviest, l.now.sums, n.first[level], n.first[level+1], capacity, l.now.cutoffs[level])
		for _, key := range l.heaviest {
			l.now.slack += key >> 32
			l.usage[int32(key)] += l.usageStep
			for row := range n.byColumn.At(int(int32(key))).All() {
				l.covers[row]++
			}
		}
	}
	l.meter.Spend(len(l.words) + n.columns() + 8*len(l.rows) + 30*sum(n.capacity))
}

// move makes the next trial: the best weights, raised on rows that the heaviest columns have
// lately missed and lowered on rows that they cover twice. It reports false if there is no
// such row.
func (l *lagrangian) move(blend, distance float32) bool {
	var norm float32
	for k, row := range l.rows {
		d := l.direction[k] + float32(blend*(float32(1-l.covers[row])-l.direction[k]))
		l.direction[k] = d
		if d > 0 || l.best[k] > 0 {
			norm += float32(d * d)
		}
	}
	if norm < 1e-9 {
		return false
	}
	step := distance / norm
	var total float32
	for k, d := range l.direction {
		l.trial[k] = max(0, l.best[k]+float32(step*d))
		total += l.trial[k]
	}
	return total > 1e-6 && total < 1e6
}

// worth returns by how much a column is heavier than the cutoff of its level.
func (l *lagrangian) worth(column, level int) int32 {
	return l.kept.sums[column] - l.kept.cutoffs[level]
}

// ruleOut drops each column that is lighter than its level's cutoff by more than the slack.
// A cover with it has to leave out one of the heaviest, and falls short of the total weight.
func (l *lagrangian) ruleOut(n *node) {
	level := 0
	for column := range n.liveColumns.All() {
		for column >= n.first[level+1] {
			level++
		}
		if int64(l.worth(column, level)) < -l.kept.slack {
			n.dropColumn(column)
		}
	}
}
