package setcover

import (
	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

const (
	// totalWeight is about what the rows weigh together. The total stays below four times
	// that, so no column's sum overflows.
	totalWeight = 1 << 28
	// unit stands for 1 in a direction, and unitBits is its logarithm.
	unitBits = 14
	unit     = 1 << unitBits
)

// The settings of the volume algorithm.
const (
	// A step aims at a share of the slack, plus overshoot columns' worth. The share grows after
	// a step that helped, and shrinks after any other.
	firstShare, grow, shrink, overshoot = 0.5, 1.1, 0.9, 0.05
	// deflection is the latest subgradient's part in the direction.
	deflection = unit / 25
	// usageGrowth is how much more a step counts in the usage than the one before.
	usageGrowth = 1.02
	// review is the number of steps after which progress is judged.
	review = 20
)

// lagrangian bounds a node by weighing its rows. A cover collects every row's weight at least
// once, and a level collects no more than its heaviest columns do. So if those together fall
// short of the total weight, there is no cover.
//
// That holds for any weights, and they are whole numbers, so the verdict has no rounding
// error. They are sought by the volume algorithm of Barahona and Anbil: subgradient steps from
// the best weights so far, along a running mean of the subgradients.
type lagrangian struct {
	meter *Meter
	// demand is unit for a live row and 0 for any other, which so keeps a weight of 0.
	demand, direction []int32
	// covers counts, in units, the heaviest columns that cover each row.
	covers []int32

	// The live part of the matrix, by blocks of 64 columns: block b has words[ends[b]:ends[b+1]],
	// and owners holds their rows.
	words  []uint64
	owners []int32
	ends   []int

	// trial is the weighing last tried, and best the one with the least slack.
	trial, best weighing
	heaviest    []int64
	picked      []int32
	// usage over usageTotal is the share of the latest steps in which a column was among the
	// heaviest. It tends to a solution of the linear relaxation.
	usage                 []float32
	usageStep, usageTotal float32
}

// weighing is one choice of weights, and what it shows.
type weighing struct {
	weights []int32
	total   int64
	// sums holds the weight that each column collects.
	sums []int32
	// cutoffs holds, for each level, the least sum among the columns that fill its capacity.
	cutoffs []int32
	// slack is what those columns collect beyond the total.
	slack int64
}

func (w *weighing) relativeSlack() float64 { return float64(w.slack) / float64(w.total) }

// tighten improves the node's prices. It reports false if they prove that there is no cover,
// and otherwise drops the columns that they rule out.
func (l *lagrangian) tighten(n *node, steps int) bool {
	l.load(n)
	size, blend := firstShare, int32(unit)
	margin := overshoot / float64(sum(n.capacity))
	earlier := 0.0
	for step := 0; step == 0 || step < steps && l.meter.Err() == nil; step++ {
		l.weigh(n)
		if step == 0 || l.trial.relativeSlack() < l.best.relativeSlack() {
			l.trial, l.best = l.best, l.trial
			copy(l.trial.cutoffs, l.best.cutoffs)
			size *= grow
		} else {
			size *= shrink
		}
		slack := l.best.relativeSlack()
		if slack < 0 || !l.move(blend, size*(slack+margin)) {
			break
		}
		// It stops where the remaining steps, at the latest pace, would not halve the slack.
		if (step+1)%review == 0 {
			if step > review && (earlier-slack)*float64(steps-step) < slack*review/2 {
				break
			}
			earlier = slack
		}
		blend = deflection
	}
	for row := range n.prices {
		n.prices[row] = float32(l.best.weights[row]) / float32(l.best.total)
	}
	if l.best.slack < 0 {
		return false
	}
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

// load reads the node's live rows and columns, and makes its prices the trial.
func (l *lagrangian) load(n *node) {
	rows := 64 * len(n.liveRows)
	l.demand, l.direction, l.covers = resized(l.demand, rows), resized(l.direction, rows), resized(l.covers, rows)
	l.usage, l.usageStep, l.usageTotal = resized(l.usage, n.columns()), 1e-30, 0
	for _, w := range []*weighing{&l.trial, &l.best} {
		w.weights, w.sums, w.cutoffs = resized(w.weights, rows), resized(w.sums, 64*len(n.liveColumns)), resized(w.cutoffs, len(n.capacity))
	}
	total := 0.0
	for row := range n.liveRows.All() {
		total += float64(n.prices[row])
	}
	if total < 1e-6 {
		total = 0
		for row := range n.liveRows.All() {
			n.prices[row] = 1 / float32(1+n.byRow.At(row).CountIn(n.liveColumns))
			total += float64(n.prices[row])
		}
	}
	l.trial.total, l.picked = 0, l.picked[:0]
	for row := range n.liveRows.All() {
		l.demand[row], l.trial.weights[row] = unit, int32(float64(n.prices[row])/total*totalWeight)
		l.trial.total += int64(l.trial.weights[row])
		l.picked = append(l.picked, int32(row))
	}
	l.words, l.owners, l.ends = l.words[:0], l.owners[:0], append(l.ends[:0], 0)
	for block, live := range n.liveColumns {
		l.words, l.owners = n.byRow.Gather(l.words, l.owners, l.picked, block, live)
		l.ends = append(l.ends, len(l.words))
	}
	l.meter.Spend(len(l.picked) * (10 + len(n.liveColumns)))
}

// weigh finds what the trial weights show, and fills covers.
func (l *lagrangian) weigh(n *node) {
	t := &l.trial
	for block := range n.liveColumns {
		lo, hi := l.ends[block], l.ends[block+1]
		bitset.Weigh((*[64]int32)(t.sums[64*block:]), l.words[lo:hi], l.owners[lo:hi], t.weights)
	}
	l.usageStep = float32(l.usageStep * usageGrowth)
	l.usageTotal += l.usageStep
	t.slack, l.picked = -t.total, l.picked[:0]
	for level, capacity := range n.capacity {
		if capacity == 0 {
			continue
		}
		l.heaviest, t.cutoffs[level] = heaviest(l.heaviest, t.sums, n.first[level], n.first[level+1], capacity, t.cutoffs[level])
		for _, key := range l.heaviest {
			t.slack += key >> 32
			l.usage[int32(key)] += l.usageStep
			l.picked = append(l.picked, int32(key))
		}
	}
	// Weighing the heaviest columns at one unit each counts them for every row.
	for block, live := range n.liveRows {
		end := len(l.words)
		l.words, l.owners = n.byColumn.Gather(l.words, l.owners, l.picked, block, live)
		clear(l.owners[end:])
		bitset.Weigh((*[64]int32)(l.covers[64*block:]), l.words[end:], l.owners[end:], oneUnit)
		l.words, l.owners = l.words[:end], l.owners[:end]
	}
	l.meter.Spend(len(l.words) + n.columns()/2 + 2*len(l.covers) + len(l.picked)*(20+len(n.liveRows)) + 100*len(n.capacity))
}

var oneUnit = []int32{unit}

// move makes the next trial: the best weights, raised on rows that the heaviest columns have
// lately missed and lowered on rows that they cover twice. reach is the fall in relative slack
// that it aims for. It reports false if there is no such move.
func (l *lagrangian) move(blend int32, reach float64) bool {
	direction := l.direction
	demand, covers, best, trial := l.demand[:len(direction)], l.covers[:len(direction)], l.best.weights[:len(direction)], l.trial.weights[:len(direction)]
	var norm int64
	for row, old := range direction {
		d := int64(old) + int64(demand[row]-covers[row]-old)*int64(blend)>>unitBits
		direction[row] = int32(d)
		// A row without weight cannot go lower.
		d &^= (d & (int64(best[row]) - 1)) >> 63
		norm += d * d
	}
	if norm == 0 {
		return false
	}
	step := int64(min(reach*float64(l.best.total)*unit*unit/float64(norm), totalWeight))
	var total int64
	for row, d := range direction {
		weight := max(0, int64(best[row])+step*int64(d)>>unitBits)
		trial[row] = int32(weight)
		total += weight
	}
	if total < totalWeight/4 || total > 4*totalWeight {
		scale := totalWeight / float64(total+1)
		total = 0
		for row, d := range direction {
			trial[row] = int32(scale * float64(max(0, int64(best[row])+step*int64(d)>>unitBits)))
			total += int64(trial[row])
		}
	}
	l.trial.total = total
	return total > 0
}

// worth returns by how much a column is heavier than the cutoff of its level.
func (l *lagrangian) worth(column, level int) int32 {
	return l.best.sums[column] - l.best.cutoffs[level]
}

// ruleOut drops each column that is lighter than its level's cutoff by more than the slack.
// A cover with it has to leave out one of the heaviest, and falls short of the total weight.
func (l *lagrangian) ruleOut(n *node) {
	level := 0
	for column := range n.liveColumns.All() {
		for column >= n.first[level+1] {
			level++
		}
		if int64(l.worth(column, level)) < -l.best.slack {
			n.dropColumn(column)
		}
	}
}
