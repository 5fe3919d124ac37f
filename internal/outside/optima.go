package outside

// What the built-in methods find for an outside solver, before its time starts.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// ownOptions returns the limits of one step of the preparation.
func (p *Prepared) ownOptions() solver.Options {
	o := p.request.Options
	return solver.Options{Seed: o.Seed, TimeLimit: stepTime(o.TimeLimit), MemoryLimit: o.MemoryLimit}
}

// findOwnOptima solves each period by itself, if the objective needs that. The protocol has no way to say that
// no plan exists, so where that is plain by then, cover gives the result.
func (p *Prepared) findOwnOptima(ctx context.Context) error {
	problem := p.request.Problem
	if len(problem.Instance.Unreachable()) > 0 {
		return p.showInfeasible(ctx)
	}
	switch problem.Objective {
	case pcenter.SumAbsoluteRegret:
		return nil
	case pcenter.MaxRelativeRegret:
	}
	byCount := map[int]solver.Own{}
	for _, count := range problem.Schedule {
		byCount[count] = solver.Own{}
	}
	options := p.ownOptions()
	deadline := time.Now().Add(options.TimeLimit)
	for k, count := range slices.Sorted(maps.Keys(byCount)) {
		options.TimeLimit = max(time.Until(deadline)/time.Duration(len(byCount)-k), time.Millisecond)
		own, err := solver.Solve(ctx, pcenter.Problem{Instance: problem.Instance, Schedule: pcenter.Schedule{count}}, options)
		if err != nil {
			return fmt.Errorf("finding the own optimum with %d open: %w", count, err)
		}
		if own.Status == solver.Infeasible {
			return p.showInfeasible(ctx)
		}
		byCount[count] = solver.Own{Open: own.Plan, Radius: own.Value, Bound: own.Bound, Proven: own.Plan != nil && own.Bound == own.Value}
	}
	for _, count := range problem.Schedule {
		p.own = append(p.own, byCount[count])
	}
	return nil
}

func (p *Prepared) showInfeasible(ctx context.Context) error {
	result, err := solver.Solve(ctx, p.request.Problem, p.ownOptions())
	if err != nil {
		return err
	}
	if result.Status != solver.Infeasible {
		return fmt.Errorf("no plan reaches every customer, and showing that ended as %s", result.Status)
	}
	result.Method, result.Message = string(p.request.Solver.Name), result.Message+". The solver was not started"
	result.Stats, result.History = noStats(), nil
	p.infeasible = result
	return nil
}

// ownBounds returns the figures against which relative regrets are taken, and whether they are the optima.
func ownBounds(own []solver.Own) (bounds []float64, proven bool) {
	proven = true
	for _, o := range own {
		bounds, proven = append(bounds, o.Bound), proven && o.Proven
	}
	return bounds, proven
}
