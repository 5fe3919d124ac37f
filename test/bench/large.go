package main

import (
	"context"
	"fmt"

	"nestsolve.dev/nestsolve/solver"
)

// large measures cover on problems that are larger than the paper's.
func (b *benchmark) large(ctx context.Context) error {
	rows := [][]string{{"Problem", "Limit s", "Value", "Bound", "Gap", "CPU s", "First plan, wall s", "MiB", "Best known radius"}}
	for _, p := range largeProblems() {
		if !b.selects(p.problem) {
			continue
		}
		t := b.task(p.problem, solver.DefaultMethod, p.limit)
		m, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		known, err := p.compareWithKnown(m)
		b.recordFailure(p.problem, err)
		firstPlan := "none"
		if m.FirstPlan != unknown {
			firstPlan = figure(m.FirstPlan)
		}
		rows = append(rows, []string{
			p.String(), fmt.Sprint(t.Limit), objectiveValue(m.Value), objectiveValue(m.Bound), m.gap(),
			figure(m.CPU), firstPlan, m.memory(), known,
		})
	}
	b.table("Larger problems", rows)
	return nil
}
