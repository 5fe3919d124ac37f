package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/solver"
)

const (
	paperLimit   = time.Minute
	paperSeconds = 8
	paperMiB     = 200
)

// paper solves the paper's 180 problems, and holds each optimum against the published value.
func (b *benchmark) paper(ctx context.Context) error {
	var solves []entry
	optimal, total := 0, 0.0
	for _, known := range b.published {
		p := fromPaper(known)
		if !b.selects(p) {
			continue
		}
		t := b.task(p, solver.DefaultMethod, paperLimit)
		m, err := b.measure(ctx, t)
		if err != nil {
			return err
		}
		if m.Optimal {
			optimal++
			b.fault(p, known.Check(m.Value))
		} else {
			b.fault(p, errors.New("not closed within the limit"))
		}
		solves, total = append(solves, entry{t, m}), total+m.CPU
	}

	rows := [][]string{{"Figure", "Measured", "Target", "Verdict"}}
	if n, all := len(solves), len(b.published); n > 0 {
		slowest := slices.MaxFunc(solves, func(x, y entry) int { return cmp.Compare(x.CPU, y.CPU) })
		largest := slices.MaxFunc(solves, func(x, y entry) int { return cmp.Compare(x.MiB, y.MiB) })
		rows = append(rows, [][]string{
			{"Problems closed", fmt.Sprint(optimal), fmt.Sprint(all), verdictOnAll(optimal == all, n, all)},
			{"Solver CPU time in total", figure(total) + " s", fmt.Sprint(paperSeconds, " s"), verdictOnAll(optimal == all && total <= paperSeconds, n, all)},
			{"Slowest", fmt.Sprintf("%s s (%s)", figure(slowest.CPU), slowest.problem), "", ""},
			{"Largest memory", fmt.Sprintf("%.0f MiB (%s)", largest.MiB, largest.problem), fmt.Sprint(paperMiB, " MiB"), verdictOnAll(largest.MiB <= paperMiB, n, all)},
		}...)
	}
	b.table("The paper's problems", rows)
	return nil
}
