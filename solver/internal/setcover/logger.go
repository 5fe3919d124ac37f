package setcover

// The record of a tree for a proof. Each change that the search makes to a node becomes a step that
// package check can follow. Steps name rows and columns as the presolved matrix does, however often a
// node has been compacted. The search never reads the record, so it takes the same steps without one.

import (
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// logger records the steps of one tree. A nil logger records nothing.
type logger struct {
	log       *prooflog.Log
	id        prooflog.ID
	presolved *matrix
	step      format.Step
	// steps holds the encoded steps of the current node.
	steps, record []byte
	// rows and columns are those that were live at the last call of mark.
	rows, columns bitset.Set
}

// Record makes the solver record a refutation of each subproblem in a log, unless that is nil.
func (s *Solver) Record(log *prooflog.Log) {
	if log != nil {
		for _, t := range s.workers.trees {
			t.logger = &logger{log: log, presolved: &s.presolved}
		}
	}
}

// RecordModel records what the refutation of the last subproblem starts from. The model has its levels and
// rows, and gets its columns here. site gives the instance's number for each of the subproblem's sites.
func (s *Solver) RecordModel(model format.Model, site func(int) int) {
	m, l := &s.presolved, s.workers.trees[0].logger
	for level := range model {
		for _, position := range m.site[m.first[level]:m.first[level+1]] {
			model[level].Sites = append(model[level].Sites, site(int(position)))
		}
	}
	l.log.Add(l.id, prooflog.AppendRecord(nil, prooflog.Model, 0, model.Append(nil)))
}

// startSearch begins the record of a subproblem.
func (l *logger) startSearch(id prooflog.ID) {
	if l != nil {
		l.id, l.steps = id, l.steps[:0]
	}
}

// startNode forgets the steps so far.
func (l *logger) startNode() {
	if l != nil {
		l.steps = l.steps[:0]
	}
}

// endNode logs the steps of a node, which end with the branching that has this fingerprint, or with a leaf if it is 0.
func (l *logger) endNode(name, fingerprint uint64) {
	if l != nil {
		l.record = prooflog.AppendRecord(l.record[:0], name, fingerprint, l.steps)
		l.log.Add(l.id, l.record)
	}
}

func (l *logger) add(s *format.Step) { l.steps = s.Append(l.steps) }

func (l *logger) begin(rule format.Rule) *format.Step {
	s := &l.step
	s.Rule, s.Rows, s.Columns, s.Multipliers, s.Thresholds = rule, s.Rows[:0], s.Columns[:0], s.Multipliers[:0], s.Thresholds[:0]
	return s
}

// column returns the index that a node's column has in the presolved matrix, where each level's sites rise.
func (l *logger) column(n *node, column int) int {
	level, m := n.level(column), l.presolved
	k, _ := slices.BinarySearch(m.site[m.first[level]:m.first[level+1]], n.site[column])
	return m.first[level] + k
}

// mark notes what is live, so that dominance and bound can tell what has been dropped since.
func (l *logger) mark(n *node) {
	if l != nil {
		l.rows, l.columns = append(l.rows[:0], n.liveRows...), append(l.columns[:0], n.liveColumns...)
	}
}

// dominance records that dominated rows were dropped, and then dominated columns in rising order.
func (l *logger) dominance(n *node) {
	if l == nil {
		return
	}
	s := l.begin(format.DropRows)
	l.rows.Subtract(n.liveRows)
	for row := range l.rows.All() {
		s.Rows = append(s.Rows, int(n.origin[row]))
	}
	if len(s.Rows) > 0 {
		l.add(s)
	}
	s = l.begin(format.DropDominated)
	l.columns.Subtract(n.liveColumns)
	for column := range l.columns.All() {
		s.Columns = append(s.Columns, l.column(n, column))
	}
	if len(s.Columns) > 0 {
		l.add(s)
	}
}

// bound records the multipliers that have pruned a node, or fixed some of its columns. With the least
// selected sums as thresholds, the checker's surplus is that of the dual point.
//
// A leaf leaves out the low bits that its surplus does not need, which is half of its bytes. Multipliers
// are rounded down and thresholds up, so each row and each selected column adds less than one new unit to the surplus.
func (l *logger) bound(n *node, p *dualPoint) {
	if l == nil || p.surplus >= 0 && slices.Equal(l.columns, n.liveColumns) {
		return
	}
	s, shift := l.begin(format.Fix), 0
	if p.surplus < 0 {
		s.Rule, shift = format.Leaf, max(bits.Len64(uint64(-p.surplus)/uint64(n.liveRows.Count()+sum(n.capacity)))-1, 0)
	}
	for row := range n.liveRows.All() {
		if multiplier := int(p.multipliers[row] >> shift); multiplier > 0 {
			s.Rows, s.Multipliers = append(s.Rows, int(n.origin[row])), append(s.Multipliers, multiplier)
		}
	}
	for _, threshold := range p.leastSelected {
		s.Thresholds = append(s.Thresholds, int((int64(threshold)+1<<shift-1)>>shift))
	}
	l.add(s)
}

// emptyRow records a row with no column, as a leaf in which only that row has a multiplier.
func (l *logger) emptyRow(n *node, row int) {
	if l != nil {
		s := l.begin(format.Leaf)
		s.Rows, s.Multipliers, s.Thresholds = append(s.Rows, int(n.origin[row])), append(s.Multipliers, 1), resized(s.Thresholds, len(n.capacity))
		l.add(s)
	}
}

func (l *logger) force(n *node, row int) {
	if l != nil {
		s := l.begin(format.Force)
		s.Rows = append(s.Rows, int(n.origin[row]))
		l.add(s)
	}
}

func (l *logger) branch(n *node) {
	if l == nil {
		return
	}
	s := l.begin(format.BranchOnColumn)
	if b := n.fork; b.column >= 0 {
		s.Columns = append(s.Columns, l.column(n, b.column))
	} else {
		s.Rule, s.Rows = format.BranchOnPair, append(s.Rows, int(n.origin[b.a]), int(n.origin[b.b]))
	}
	l.add(s)
}
