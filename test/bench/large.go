package main

import (
	"context"
	"fmt"
	"math"

	"nestsolve.dev/nestsolve/solver"
)

// large holds cover against its targets past the paper's sizes.
func (b *benchmark) large(ctx context.Context) error {
	rows := [][]string{{"Problem", "Value", "Gap", "CPU s", "MiB", "Target", "Verdict"}}
	met := 0
	for _, t := range targets() {
		if !b.selects(t.problem) {
			continue
		}
		m, err := b.measure(ctx, b.task(t.problem, solver.DefaultMethod, t.limit))
		if err != nil {
			return err
		}
		notes, err := t.notes(m)
		b.fault(t.problem, err)
		good := err == nil && t.metBy(m)
		if good {
			met++
		}
		gap := "closed"
		if m.Value == unknown {
			gap = "unknown"
		} else if !m.Optimal {
			gap = t.formatGap(t.gapOf(m))
		}
		rows = append(rows, []string{
			t.problem.String(), objectiveValue(m.Value), gap, figure(m.CPU), fmt.Sprintf("%.0f", m.MiB), t.String(), verdict(good) + notes,
		})
	}
	b.table("Past the paper's sizes", rows)
	fmt.Fprintf(b.out, "%d of %d targets are met.\n\n", met, len(rows)-1)
	return nil
}

// notes returns what a verdict leaves out. A bound above a best known radius is an error.
func (t target) notes(m measurement) (string, error) {
	if t.firstPlan > 0 && m.FirstPlan != unknown {
		return fmt.Sprintf("; a plan after %s s", figure(m.FirstPlan)), nil
	}
	if t.radius == 0 {
		return "", nil
	}
	// Rounding keeps the order of distances, so the rounded optimum is the optimum of the
	// rounded ones. A radius that is listed as x.50 may lie on either side of the half.
	const lastDigit = 0.005
	switch {
	case m.Bound > math.Round(t.radius+lastDigit):
		return "; above the listed radius", fmt.Errorf("the bound %v is above the best known radius, %v", m.Bound, t.radius)
	case m.Value < math.Round(t.radius-lastDigit):
		return "; below the listed radius", nil
	}
	return "", nil
}
