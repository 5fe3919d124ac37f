package subtree

import (
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/solver/internal/allot"
)

// The tests' search has the nodes 1 to 31, where n has the branches 2n and 2n+1. Those from 16 on are leaves.
const firstLeaf = 16

// descend closes the leaf that a descent leads to, and returns it.
func descend(t *Tree, descent allot.Descent) (leaf uint64) {
	n := t.Root()
	t.Estimate()
	for leaf = 1; t.Visit(n) && leaf < firstLeaf; {
		branches := t.Branch(n, 100+leaf, func() {})
		side, _ := t.Choose(branches, &descent)
		n, leaf = &branches[side], 2*leaf+uint64(side)
	}
	t.Close(n, func() {})
	return leaf
}

func TestTreesMergeByUnion(t *testing.T) {
	refuted := 0
	for seed := range uint64(300) {
		rng, closed := rand.New(rand.NewPCG(seed, 1)), map[uint64]bool{}
		var all []Marks
		for worker := range 3 {
			var own Tree
			for range rng.IntN(firstLeaf) {
				closed[descend(&own, allot.New(worker, 20, rng))] = true
			}
			all = append(all, own.Marks())
		}
		var a, b Tree
		for _, k := range rng.Perm(3) {
			a.Merge(all[k])
		}
		for _, k := range slices.Concat(rng.Perm(3), rng.Perm(3)) {
			b.Merge(all[k])
		}
		if !a.Marks().Valid() || !slices.Equal(a.Marks(), b.Marks()) {
			t.Fatalf("seed %d: one order gives %v, and another %v", seed, a.Marks(), b.Marks())
		}
		if a.Refuted() {
			refuted++
		}
		// Exactly the other leaves are left to do.
		for !a.Refuted() {
			leaf := descend(&a, allot.Descent{})
			if closed[leaf] {
				t.Fatalf("seed %d: leaf %d was searched again", seed, leaf)
			}
			closed[leaf] = true
		}
		if len(closed) != firstLeaf {
			t.Fatalf("seed %d: the root is closed, but only the leaves %v are", seed, closed)
		}
	}
	if refuted == 0 {
		t.Error("no union was refuted by itself")
	}
}

func TestMarksBelowAnotherFingerprintAreNotUsed(t *testing.T) {
	var tree Tree
	tree.Merge(Marks{10, Closed, Open})
	if tree.Merge(Marks{20, Open, Closed}); tree.Refuted() {
		t.Error("the branches of two different branchings have closed the root")
	}
	if branches := tree.Branch(tree.Root(), 20, func() {}); branches != nil || !tree.Diverged() {
		t.Errorf("a search with another branching got %v", branches)
	}
}

func TestOnlyOneWholeTreeIsValid(t *testing.T) {
	for _, m := range []Marks{nil, {10}, {10, Open}, {Open, Open}, {10, 20, Closed, Open}} {
		if m.Valid() {
			t.Errorf("%v is valid", m)
		}
	}
}

func TestAWorkerLeavesABranchToTheOneThatIsThere(t *testing.T) {
	var mine, theirs Tree
	theirs.Visit(&theirs.Branch(theirs.Root(), 10, func() {})[1])
	mine.Merge(theirs.Marks())
	mine.Occupy([]Path{theirs.Position()})
	branches := mine.Branch(mine.Root(), 10, func() { t.Error("a known branching was recorded again") })
	if !mine.Free(&branches[0]) || mine.Free(&branches[1]) {
		t.Error("the other worker is not seen in the second branch alone")
	}
	if mine.Occupy(nil); !mine.Free(&branches[1]) {
		t.Error("the branch of a worker that is gone is not free")
	}
}
