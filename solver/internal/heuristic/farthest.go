package heuristic

import (
	"context"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// Farthest opens, again and again, the closed site that is nearest to the worst-served
// customer. If ctx ends, it fills the plan up with any sites.
func Farthest(ctx context.Context, problem pcenter.Problem) pcenter.Plan {
	instance := problem.Instance
	g := newGrowing(instance, instance.Existing)
	closed := without(upTo(instance.Distances.Sites()), g.plan)
	for len(g.plan) < problem.Schedule.Largest() && ctx.Err() == nil {
		site, _ := instance.Nearest(slices.Index(g.nearest, slices.Max(g.nearest)), closed)
		k := max(0, slices.Index(closed, site))
		g.open(closed[k])
		closed = slices.Delete(closed, k, k+1)
	}
	return Filled(problem, g.plan)
}

// Filled returns the plan that starts with these sites and goes on with any others.
func Filled(problem pcenter.Problem, first []int) pcenter.Plan {
	size := problem.Schedule.Largest()
	return slices.Concat(first, without(upTo(size), first))[:size]
}
