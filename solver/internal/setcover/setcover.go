// Package setcover decides whether a nested set-cover problem is feasible, by branch and bound.
//
// Sites are chosen level by level, each level up to its capacity. A row belongs to a level and
// lists sites. It is covered when one of them is chosen at that level or an earlier one. A column
// is a site at a level, seen as the set of rows that it covers. A cover is a choice of columns that
// keeps the capacities and covers every row.
//
// [Solver] presolves the matrix, tries a local search, and then searches a tree whose nodes are
// pruned by a Lagrangian bound. Only the tree and the reductions can prove infeasibility.
package setcover

import (
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// Row is one covering constraint. It carries its multiplier and penalty from one subproblem to the
// next as a warm start, which changes the speed of the search and never its outcome.
type Row struct {
	// Sites holds the sites that cover the row.
	Sites bitset.Set
	Level int
	// Age counts the consecutive subproblems in which the row had no multiplier and gained no penalty.
	Age        int
	Multiplier float32

	penalty int32
}

// Choice is a site that is chosen at a level.
type Choice struct{ Site, Level int }

// Subproblem is feasible if it has a cover.
type Subproblem struct {
	// Sites is the number of sites.
	Sites int
	// Rows is sorted by level.
	Rows []*Row
	// Capacity holds the number of sites that each level may add.
	Capacity []int
	// Sample, if set, holds the only sites that may be chosen. Infeasible then says nothing of the others.
	Sample bitset.Set
	// Start is where the local search begins. It may be empty.
	Start []Choice
	// HeuristicShare is the work that the local search gets for each unit that the tree does.
	HeuristicShare float64
	// NodeLimit, if positive, suspends the search once, before that node of its tree.
	NodeLimit int64
	// Subtrees, if set, is where the search marks its progress. It may hold marks already, from a search of the
	// same rows with the same multipliers, and may be given more while the search is suspended or yields.
	Subtrees *subtree.Tree
	// Presolved, if set, is the fingerprint of the presolved matrix that Subtrees and the log refer to. With another
	// matrix the search diverges before its root, since its steps would name other columns.
	Presolved *uint64
	// ID names the search in the log of a proof.
	ID prooflog.ID
}

// Status is what is known of a subproblem.
type Status int

// The statuses. Undecided means that a budget or the node limit ended the search.
const (
	Undecided Status = iota
	Feasible
	Infeasible
)
