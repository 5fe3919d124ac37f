package check

import (
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// randomNode has its columns on both sides of a word's end.
func randomNode(rng *rand.Rand) *Node {
	const unused = 60
	n := &Node{first: []int{0}, levelOf: make([]int, unused)}
	for level := range 1 + rng.IntN(3) {
		n.levelOf = append(n.levelOf, slices.Repeat([]int{level}, 1+rng.IntN(5))...)
		n.first, n.capacity = append(n.first, len(n.levelOf)), append(n.capacity, 1+rng.IntN(2))
	}
	some := func(share float64) set {
		s := newSet(len(n.levelOf))
		for column := unused; column < len(n.levelOf); column++ {
			if rng.Float64() < share {
				s.add(column)
			}
		}
		return s
	}
	n.live = some(0.9)
	for range 2 + rng.IntN(7) {
		n.rows = append(n.rows, some(0.35))
	}
	return n
}

// hasCover tries each column of the first row that is not covered.
func hasCover(n *Node, chosen []int, capacity []int) bool {
	for _, row := range n.rows {
		if row == nil || slices.ContainsFunc(chosen, row.has) {
			continue
		}
		for column, level := range n.levelOf {
			if row.has(column) && n.live.has(column) && capacity[level] > 0 {
				less := slices.Clone(capacity)
				if less[level]--; hasCover(n, append(chosen, column), less) {
					return true
				}
			}
		}
		return false
	}
	return true
}

func randomStep(rng *rand.Rand, n *Node) *format.Step {
	s := &format.Step{Rule: format.Rule(rng.IntN(int(format.BranchOnPair) + 1))}
	column := func() int { return len(n.levelOf) - rng.IntN(12) }
	switch s.Rule {
	case format.Leaf, format.Fix:
		for row, columns := range n.rows {
			if columns != nil && rng.IntN(3) > 0 {
				s.Rows, s.Multipliers = append(s.Rows, row), append(s.Multipliers, rng.IntN(4))
			}
		}
		for range n.capacity {
			s.Thresholds = append(s.Thresholds, rng.IntN(6))
		}
	case format.Force, format.DropRows:
		s.Rows = []int{rng.IntN(len(n.rows) + 1)}
	case format.BranchOnPair:
		s.Rows = []int{rng.IntN(len(n.rows)), rng.IntN(len(n.rows))}
	case format.DropDominated:
		s.Columns = slices.Compact(slices.Sorted(slices.Values([]int{column(), column()})))
	case format.BranchOnColumn:
		s.Columns = []int{column()}
	}
	return s
}

// The steps are random, so they include those that no solver would write.
func TestNoStepThatPassesLosesTheLastCover(t *testing.T) {
	rng, changed := rand.New(rand.NewPCG(1, 2)), map[format.Rule]int{}
	for range 20_000 {
		n := randomNode(rng)
		for range 8 {
			first, step := n.clone(), randomStep(rng, n)
			second, err := first.Apply(t.Context(), step)
			if err != nil {
				continue
			}
			left := step.Rule != format.Leaf && hasCover(first, nil, first.capacity) || second != nil && hasCover(second, nil, second.capacity)
			if !left && hasCover(n, nil, n.capacity) {
				t.Fatalf("%+v loses every cover of %+v", step, n)
			}
			if step.Rule != format.Fix || !slices.Equal(n.live, first.live) {
				changed[step.Rule]++
			}
			if n = first; second != nil && rng.IntN(2) == 0 {
				n = second
			}
		}
	}
	for rule := range format.BranchOnPair + 1 {
		if changed[rule] < 500 {
			t.Errorf("only %d steps of rule %d had an effect", changed[rule], rule)
		}
	}
}

func TestTheLargestNumbersDoNotOverflow(t *testing.T) {
	n := &Node{rows: []set{{3}}, live: set{3}, capacity: []int{format.MaxNumber - 1, 1}, first: []int{0, 1, 2}, levelOf: []int{0, 1}}
	step := &format.Step{Rows: []int{0}, Multipliers: []int{format.MaxNumber}, Thresholds: []int{format.MaxNumber, format.MaxNumber}}
	if _, surplus, err := n.Surplus(step); err != nil || surplus != format.MaxNumber*(format.MaxNumber-1) {
		t.Errorf("the surplus is %d, %v", surplus, err)
	}
}
