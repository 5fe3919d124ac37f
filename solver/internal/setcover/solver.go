package setcover

// The order of the steps that decide one subproblem: presolve, the reductions at the root, a short
// local search, the bound at the root, and then the tree in turns with more local search. The tree
// can be suspended between any two nodes and resumed later. A budget that ends in presolve loses that work.

import (
	"cmp"
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/allot"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Solver decides subproblems one at a time, and reuses its memory.
type Solver struct {
	// Descend, if set, says which part of the open subtrees to search next. It is for a search that other
	// processes share.
	Descend func() allot.Descent
	// Overtaken, if set, is asked whenever the meter's Yield reports news. If it reports true, the search is suspended.
	Overtaken func() bool

	meter      *work.Meter
	thresholds tuning.SetCover
	presolver  presolver
	// presolved is the matrix before the reductions at the root, and reduced the one after them.
	presolved, reduced matrix
	local              localSearch
	workers            workerPool

	// forced holds the columns that the root's reductions fixed to 1, which reduced no longer has.
	forced []Choice
	// root is the root as the tree starts from it.
	root node
	// rows holds the subproblem's rows until the first turn of the tree has ended, and they get its penalties.
	rows           []*Row
	heuristicShare float64
	// nodesLeft counts down to the subproblem's NodeLimit.
	nodesLeft int64
	suspended bool
}

// NewSolver returns a solver that counts its work on the meter, and searches on that many
// goroutines. With one, its steps depend on rng alone.
func NewSolver(meter *work.Meter, rng *rand.Rand, threads int, thresholds tuning.SetCover) *Solver {
	s := &Solver{
		meter: meter, thresholds: thresholds,
		presolver: presolver{meter: meter, window: thresholds.DominanceWindow, blocks: blockPresolver{maxPartialRows: thresholds.MaxPartialRows}},
		local:     localSearch{meter: meter, rng: rng, maxPenalty: thresholds.MaxPenalty},
	}
	s.workers.trees = []*tree{newTree(meter, thresholds)}
	for range threads - 1 {
		s.workers.trees = append(s.workers.trees, newTree(new(work.Meter), thresholds))
	}
	return s
}

// TakeNodes returns the number of tree nodes since the last call.
func (s *Solver) TakeNodes() (nodes int64) {
	for _, t := range s.workers.trees {
		nodes += t.visited.Swap(0)
	}
	return nodes
}

// Solve decides a subproblem. With Feasible it returns a cover, which may name a site at several
// levels and is valid until the next call.
func (s *Solver) Solve(sub Subproblem) (Status, []Choice) {
	if status, cover := s.Start(sub); !s.suspended {
		return status, cover
	}
	return s.Resume()
}

// Start is Solve up to the tree. If the root decides nothing within the budget, the search is suspended there.
func (s *Solver) Start(sub Subproblem) (Status, []Choice) {
	s.suspended, s.heuristicShare = false, sub.HeuristicShare
	if !s.presolver.build(&s.presolved, sub) {
		return Undecided, nil
	}
	if sub.Presolved != nil && *sub.Presolved != s.presolved.fingerprint() {
		sub.Subtrees.Diverge()
		return Undecided, nil
	}
	if status := s.prepareRoot(sub); status != Undecided || s.meter.Exhausted() {
		return status, s.forced
	}
	t := s.workers.trees[0]
	root := t.nodes[0]
	for _, row := range sub.Rows {
		row.Age++
	}

	s.local.begin(&s.reduced, root.capacity, sub)
	defer func() {
		if s.rows = sub.Rows; !s.suspended {
			s.storePenalties()
		}
	}()
	if s.local.run(int64(float64(s.thresholds.RootLocalSearch) * (1 + min(sub.HeuristicShare, maxRootHeuristicShare)) * float64(s.reduced.rowsPlusColumns()))) {
		return Feasible, s.local.appendCover(s.forced)
	}
	root.smoothMultipliers()
	mayHaveCover := t.applyBound(root, s.thresholds.RootRestarts)
	for _, row := range sub.Rows {
		row.Multiplier = 0
	}
	for k, origin := range root.origin {
		if sub.Rows[origin].Multiplier = root.multipliers[k]; root.multipliers[k] > 0 {
			sub.Rows[origin].Age = 0
		}
	}
	if !mayHaveCover {
		t.close(root)
		return Infeasible, nil
	}
	s.root.inherit(root)
	presolved := s.presolved.fingerprint()
	for _, t := range s.workers.trees {
		t.presolved = presolved
	}
	s.nodesLeft, s.suspended = sub.NodeLimit, true
	return Undecided, nil
}

// prepareRoot builds the reduced matrix of a presolved subproblem, and the root of the first tree. It
// returns Undecided unless the reductions alone decide the subproblem.
func (s *Solver) prepareRoot(sub Subproblem) Status {
	subtrees := cmp.Or(sub.Subtrees, new(subtree.Tree))
	for _, t := range s.workers.trees {
		t.depth, t.subtrees, t.descent = 0, subtrees, allot.Descent{}
		t.logger.startSearch(sub.ID)
	}
	t := s.workers.trees[0]
	root := t.newRoot(&s.presolved, sub)
	status := t.reduce(root)
	s.forced = append(s.forced[:0], t.chosen...)
	if status == Infeasible {
		t.close(root)
	} else if status == Undecided && !s.meter.Exhausted() {
		t.compact(root, &s.reduced)
	}
	return status
}

// Suspended reports whether the last subproblem ended Undecided in its tree, and can be resumed.
func (s *Solver) Suspended() bool { return s.suspended }

// Presolved returns the fingerprint of the suspended search's presolved matrix.
func (s *Solver) Presolved() uint64 { return s.workers.trees[0].presolved }

// AtNodeLimit reports whether the last subproblem is suspended because of its NodeLimit.
func (s *Solver) AtNodeLimit() bool { return s.suspended && s.nodesLeft == 0 }

// Bytes returns about the memory that the last subproblem's matrix takes.
func (s *Solver) Bytes() int { return s.reduced.bytes() }

// Join makes a search that was just started begin with a descent, since others are in its tree already.
func (s *Solver) Join(descent allot.Descent) {
	t := s.workers.trees[0]
	t.subtrees.Estimate()
	t.descent = descent
}

func (s *Solver) storePenalties() {
	if s.rows != nil {
		s.local.end(s.rows)
		s.rows = nil
	}
}

// Resume continues a suspended search. Only its first call uses the subproblem's rows. The search is suspended
// again when the budget ends, at the node limit, when it is overtaken, and if it has diverged.
func (s *Solver) Resume() (Status, []Choice) {
	defer s.storePenalties()
	treeSince, t := s.meter.Spent, s.workers.trees[0]
	suspend := func() bool {
		if due := work.Scale(s.meter.Spent-treeSince, s.heuristicShare); due > minLocalSearchTurn*int64(s.reduced.rowsPlusColumns()) {
			s.local.run(due)
			treeSince = s.meter.Spent
		}
		s.nodesLeft--
		return s.local.uncoveredCount == 0 || s.meter.Exhausted() || s.nodesLeft == 0 || t.subtrees.Diverged() ||
			s.meter.Yield() && s.Overtaken != nil && s.Overtaken()
	}
	status := s.workers.run(suspend)
	for status == Infeasible && !t.subtrees.Refuted() {
		t.chosen = append(t.chosen[:0], s.forced...)
		t.push().inherit(&s.root)
		if s.Descend != nil {
			s.Join(s.Descend())
		}
		status = s.workers.run(suspend)
	}
	s.suspended = false
	switch {
	case s.local.uncoveredCount == 0:
		return Feasible, s.local.appendCover(s.forced)
	case status == Feasible:
		return Feasible, s.workers.finder.chosen
	}
	s.suspended = status == Undecided
	return status, nil
}
