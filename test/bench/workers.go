package main

import (
	"context"
	"fmt"
)

// workers compares the wall-clock time of "nestsolve run" with podsPerSolve 1 and 2.
func (b *benchmark) workers(ctx context.Context) error {
	tasks, err := b.longTasks("workers")
	if err != nil {
		return err
	}
	rows := [][]string{{"Problem", "Seed", "Result", "One worker, wall s", "CPU s", "Two workers, wall s", "CPU s", "Joined", "Speed-up"}}
	var speedUps []ratio
	for _, t := range tasks {
		t.Processes = &processes{Workers: 1}
		one, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		t.Processes = &processes{Workers: 2}
		two, err := b.measureAgainst(ctx, t, "one worker", one, "two")
		if err != nil {
			return err
		}
		speedUp := timeRatio(one.Wall, one, two.Wall, two)
		speedUps = append(speedUps, speedUp)
		rows = append(rows, []string{
			t.String(), fmt.Sprint(t.Seed), two.outcome(), figure(one.Wall), figure(one.CPU), figure(two.Wall), figure(two.CPU), fmt.Sprint(two.Joined), speedUp.String(),
		})
	}
	b.table("Workers", withMean(rows, speedUps))
	return nil
}
