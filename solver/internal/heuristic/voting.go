package heuristic

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// Voting is the paper's second starting heuristic. The first period takes the sites that most
// of the periods' own solutions have. The rest of their sites then open one at a time, the
// one that brings the radius down most first.
func Voting(ctx context.Context, problem pcenter.Problem, solutions [][]int) (pcenter.Plan, error) {
	votes := map[int]int{}
	for _, site := range slices.Concat(problem.Instance.Existing, slices.Concat(solutions...)) {
		votes[site]++
	}
	pool := slices.SortedFunc(maps.Keys(votes), func(a, b int) int {
		return cmp.Or(cmp.Compare(votes[b], votes[a]), cmp.Compare(a, b))
	})
	g := newGrowing(problem.Instance, pool[:problem.Schedule[0]])
	for len(g.plan) < problem.Schedule.Largest() {
		if err := g.openBest(ctx, without(pool, g.plan), 1); err != nil {
			return nil, err
		}
	}
	return g.plan, nil
}
