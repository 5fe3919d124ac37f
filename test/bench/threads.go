package main

import (
	"context"
	"fmt"
	"slices"

	"nestsolve.dev/nestsolve/solver"
)

// hardProblem is the one that threads solves, unless -only selects others among the large problems.
const hardProblem = "u1817×100 70 sum"

// threads compares the wall-clock time on one thread and on two.
func (b *benchmark) threads(ctx context.Context) error {
	rows := [][]string{{"Problem", "Threads", "Result", "Wall s", "CPU s", "Speed-up"}}
	for _, hard := range slices.DeleteFunc(largeProblems(), func(p largeProblem) bool {
		return !b.selects(p.problem) || b.only.String() == "" && p.String() != hardProblem
	}) {
		t := b.task(hard.problem, solver.DefaultMethod, 2*hard.limit)
		one, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		t.Threads = 2
		two, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		b.recordFailure(t.problem, agree("one thread", one, "two", two))
		speedUp := timeRatio(one.Wall, one, two.Wall, two)
		rows = append(rows,
			[]string{hard.String(), "1", one.outcome(), figure(one.Wall), figure(one.CPU), ""},
			[]string{hard.String(), fmt.Sprint(t.Threads), two.outcome(), figure(two.Wall), figure(two.CPU), speedUp.String()})
	}
	b.table("Threads", rows)
	return nil
}
