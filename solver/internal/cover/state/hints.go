package state

// Hints say how far one worker's schedule of work has come. With them a resumed search goes on with the same
// budgets and the same rows, instead of working up to those again. Any values are safe, and they are not merged.

import "slices"

// Hints holds a worker's hints. Work is in the units of package work.
type Hints struct {
	// Work is what the worker has done so far.
	Work int64
	// CellsAcross is the width of the latest coarse grid, or 0 before the first.
	CellsAcross int
	// Round counts the rounds that have ended. Budget is the current one's, or 0 before the first.
	Round  int
	Budget int64
	// Objectives has an entry for each stage's own radius, one for the nested objective, and one for each tail that is searched.
	Objectives []ObjectiveHints
	// RefutationWork is a running mean of the work that the infeasible probe of a box takes.
	RefutationWork int64
	// Rows holds those of the pools.
	Rows     []Row
	Position Position
}

// ObjectiveHints holds the hints of the search for one objective.
type ObjectiveHints struct {
	// Rounds counts the rounds that it has had its turn in. Phase is how far that turn has come, and
	// PhaseEnd the total work at which that phase ends.
	Rounds, Phase int
	PhaseEnd      int64
	// Bisected says that the bisection has ended, and UndecidedTarget is the last target that it gave up.
	Bisected        bool
	UndecidedTarget float64
	// PrimalFailures counts the consecutive rounds in which the primal phase gained little.
	PrimalFailures int
	// DualStep is the share of the gap by which the dual phase next tries to raise the bound.
	DualStep float64
	// DualTarget is its target while that is undecided, and DualWork the work that this has taken.
	// RefutedWork is what all earlier targets took.
	DualTarget            float64
	DualWork, RefutedWork int64
}

// Clone returns a copy that can be changed. Rows and paths are replaced and never changed, so it shares them.
func (h Hints) Clone() Hints {
	h.Objectives = slices.Clone(h.Objectives)
	return h
}

// KeepHints makes the current hints those that a snapshot has.
func (s *State) KeepHints() { s.write(func() { s.keptHints = s.Hints.Clone() }) }
