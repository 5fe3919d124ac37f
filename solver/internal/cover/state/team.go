package state

// What a worker knows of the others. It comes from their checkpoints, so it is always somewhat old, and some
// of them may be gone. It is used only to keep out of their way, or to join them.

import (
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/allot"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// Team describes the workers of a solve. The zero value is that of a solve with one.
type Team struct {
	// Worker is this one's number, and Size the number that were asked for.
	Worker, Size int
	// Others holds the positions of those that were lately seen at work.
	Others []Position

	occupied []*Box
}

// Position says what a worker is working on.
type Position struct {
	// Box leads to its box in the tail that starts at the stage Tail. It is nil outside the search for a sum.
	Tail int
	Box  subtree.Path
	// Node leads to its node in the tree of Search.
	Search prooflog.ID
	Node   subtree.Path
	// DualTarget is the value that it tries to refute in the dual phase of Objective, or 0.
	Objective  int
	DualTarget float64
}

// Descend starts a descent that all workers may be making.
func (t *Team) Descend(rng *rand.Rand) allot.Descent {
	return allot.New(t.Worker, 1+len(t.Others), rng)
}

// DescendIn starts a descent among the workers that are in a search.
func (t *Team) DescendIn(s *Search, rng *rand.Rand) allot.Descent {
	return allot.New(t.Worker, 1+len(t.nodesIn(s)), rng)
}

func (t *Team) nodesIn(s *Search) (nodes []subtree.Path) {
	for _, other := range t.Others {
		if other.Search == s.Nogood.ID {
			nodes = append(nodes, other.Node)
		}
	}
	return nodes
}

// SetOthers says where the other workers are.
func (s *State) SetOthers(others []Position) {
	t := &s.Team
	for _, b := range t.occupied {
		b.occupied = false
	}
	t.Others, t.occupied = others, t.occupied[:0]
	for _, other := range others {
		if other.Box != nil && other.Tail >= 0 && other.Tail < len(s.tails) {
			t.occupied = s.tails[other.Tail].boxes.occupy(other.Box, t.occupied)
		}
	}
	for _, open := range s.searches {
		open.Subtrees.Occupy(t.nodesIn(open))
	}
}
