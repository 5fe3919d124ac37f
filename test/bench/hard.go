package main

import (
	"context"
	"fmt"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// hardProblems have tens of open sites in several periods.
var hardProblems = []string{
	"lin318 10,20,30,40 sum", "pcb442 10,20,30 sum", "rat575 10,15,20 sum", "pr1002 10,20,30 sum", "pr1002 10,20,30 relative",
	"u1060 20,40,60 sum", "u1060 20,40,60 relative", "ch150 2,4,6,8,10,12,14,16,18,20 sum", "usa13509 10,15,20 sum", "pr2392 10,20,30 relative",
}

const hardLimit, hardLongLimit = 30 * time.Second, 10 * time.Minute

// bestOfThePaper holds the paper's best method for each objective.
var bestOfThePaper = map[pcenter.Objective]string{sum: "A3-PH", relative: "RNL"}

// hard compares the gaps that cover and its peers leave. It also gives cover a long limit, and the release ten times the short one.
func (b *benchmark) hard(ctx context.Context) error {
	rows := [][]string{{"Problem", "Solver", "Limit s", "Value", "Bound", "Gap", "CPU s", "MiB"}}
	for _, name := range hardProblems {
		p, err := parseProblem(name)
		if err != nil {
			return err
		}
		if !b.selects(p) {
			continue
		}
		var earlier []entry
		for _, t := range []task{
			b.task(p, solver.DefaultMethod, hardLimit), b.task(p, release, 10*hardLimit),
			b.task(p, bestOfThePaper[p.Objective], hardLimit), b.task(p, "CP-SAT", hardLimit), b.task(p, solver.DefaultMethod, hardLongLimit),
		} {
			m, err := b.measure(ctx, t)
			if err != nil {
				return err
			}
			for _, other := range earlier {
				b.recordFailure(p, agree(other.Solver, other.measurement, t.Solver, m))
			}
			earlier = append(earlier, entry{t, m})
			rows = append(rows, []string{name, t.Solver, fmt.Sprint(t.Limit), objectiveValue(m.Value), objectiveValue(m.Bound), m.gap(), figure(m.CPU), m.memory()})
		}
	}
	b.table("Tens of sites", rows)
	return nil
}
