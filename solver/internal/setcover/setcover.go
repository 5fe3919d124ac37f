// Package setcover decides nested set-cover questions exactly.
//
// Sites are chosen level by level, each level up to its capacity. A row belongs to a level and
// lists sites, and is covered when one of them is chosen at that level or an earlier one. A
// column is a site at a level, seen as the set of rows that it covers.
package setcover

import (
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// Row is one demand. It carries weights from one question to the next, which speed the
// search and never change an answer.
type Row struct {
	// Sites holds the sites that cover the row.
	Sites bitset.Set
	Level int
	// Idle counts the questions in a row in which this row bore no weight.
	Idle int

	price   float32
	penalty int32
}

// Choice is a site that is chosen at a level.
type Choice struct{ Site, Level int }

// Question asks whether all rows can be covered.
type Question struct {
	// Sites is the number of sites.
	Sites int
	// Rows is sorted by level.
	Rows []*Row
	// Capacity holds the number of sites that each level may add.
	Capacity []int
	// Start is where the search for a cover begins. It may be empty.
	Start []Choice
	// Hopeful gives the whole budget to the search for a cover, and none to a proof that there is none.
	Hopeful bool
}

// Answer is the outcome of a question.
type Answer int

// The answers. Unknown means that the meter ran out.
const (
	Unknown Answer = iota
	Yes
	No
)

// Solver answers questions one at a time, and reuses its memory.
type Solver struct {
	meter   *Meter
	columns columnFilter
	whole   matrix
	base    matrix
	swap    swapSearch
	tree    tree
}

// NewSolver returns a solver that counts its work on the meter.
func NewSolver(meter *Meter, rng *rand.Rand) *Solver {
	s := &Solver{meter: meter}
	s.columns.meter, s.swap.meter, s.swap.rng = meter, meter, rng
	s.tree.init(meter)
	return s
}

// Nodes returns the number of tree nodes so far.
func (s *Solver) Nodes() int64 { return s.tree.visited }

// Solve answers a question. With Yes it returns a cover, which may name a site at several
// levels and is valid until the next call.
func (s *Solver) Solve(q Question) (Answer, []Choice) {
	if !s.columns.build(&s.whole, q) {
		return Unknown, nil
	}
	t := &s.tree
	root := t.plant(&s.whole, q)
	if answer := t.reduce(root); answer != Unknown || s.meter.Out() {
		return answer, t.chosen
	}
	t.compact(root, &s.base)
	for _, row := range q.Rows {
		row.Idle++
	}

	forced := len(t.chosen)
	s.swap.begin(&s.base, root.capacity, q)
	defer s.swap.end(q.Rows)
	found := s.swap.run(FirstSwaps * int64(s.base.size()))
	if !found {
		answer := t.search(q, &s.swap)
		if found = s.swap.missed == 0; !found {
			return answer, t.chosen
		}
	}
	return Yes, s.swap.appendCover(t.chosen[:forced])
}

var FirstSwaps int64 = 100
