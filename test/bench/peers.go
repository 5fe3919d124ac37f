package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/test/paper/published"
)

const (
	peerLimit  = 10 * time.Second
	peerPoints = 150
	// onePeriod is the number of facilities in the comparison with spopt.
	onePeriod = 5
)

// peers compares cover with other exact solvers, its peers, on the paper's small TSPLIB instances.
func (b *benchmark) peers(ctx context.Context) error {
	small, err := b.smallProblems(ctx)
	if err != nil {
		return err
	}
	var sums, relatives, classical []problem
	for _, known := range small {
		switch known.Objective {
		case pcenter.SumAbsoluteRegret:
			sums = append(sums, fromPaper(known))
			classical = append(classical, problem{Instance: known.Instance, Schedule: pcenter.Schedule{onePeriod}, Objective: sum})
		case pcenter.MaxRelativeRegret:
			relatives = append(relatives, fromPaper(known))
		default:
			return fmt.Errorf("%s: unknown objective %q", known.Instance, known.Objective)
		}
	}
	onSum, err := b.compare(ctx, "Sum of the radii, 4,5,6", sums, "A3-PH", "CP-SAT")
	if err != nil {
		return err
	}
	onRelative, err := b.compare(ctx, "Largest relative regret, 4,5,6", relatives, "RNL", "CP-SAT")
	if err != nil {
		return err
	}
	onClassical, err := b.compare(ctx, fmt.Sprint("One period, p = ", onePeriod), classical, "spopt")
	if err != nil {
		return err
	}

	rows := [][]string{{"Problems", "Count", "Geometric mean of the ratios"}}
	add := func(name string, ratios []ratio) {
		if len(ratios) > 0 {
			rows = append(rows, []string{name, fmt.Sprint(len(ratios)), geometricMean(ratios).String()})
		}
	}
	add("4,5,6, sum", onSum)
	add("4,5,6, relative", onRelative)
	add("4,5,6, both objectives", slices.Concat(onSum, onRelative))
	add("One period", onClassical)
	b.table("The fastest other solver's time divided by cover's", rows)
	return nil
}

func (b *benchmark) smallProblems(ctx context.Context) (small []published.Problem, err error) {
	for _, known := range b.published {
		if known.Set != "tsplib" {
			continue
		}
		loaded, err := fromPaper(known).load(ctx, b.folder)
		if err != nil {
			return nil, err
		}
		if loaded.Instance.Distances.Customers() <= peerPoints {
			small = append(small, known)
		}
	}
	return small, nil
}

// compare prints a table of times, and returns for each problem the fastest peer's time divided by cover's.
func (b *benchmark) compare(ctx context.Context, title string, problems []problem, peers ...string) ([]ratio, error) {
	rows := [][]string{slices.Concat([]string{"Instance", "Value", solver.DefaultMethod}, peers, []string{"Ratio"})}
	var best []ratio
	against := make([][]ratio, len(peers))
	for _, p := range problems {
		if !b.selects(p) {
			continue
		}
		t := b.task(p, solver.DefaultMethod, peerLimit)
		ours, err := b.measure(ctx, t)
		if err != nil {
			return nil, err
		}
		b.recordFailure(p, b.checkPublished(p, ours))
		row := []string{p.Instance, objectiveValue(ours.Value), milliseconds(ours, t.Limit)}
		least := ratio{value: math.Inf(1)}
		for k, peer := range peers {
			theirs, err := b.measure(ctx, b.task(p, peer, peerLimit))
			if err != nil {
				return nil, err
			}
			b.recordFailure(p, agree(t.Solver, ours, peer, theirs))
			r := newRatio(theirs, ours, t.Limit)
			row, against[k] = append(row, milliseconds(theirs, t.Limit)), append(against[k], r)
			if r.value < least.value {
				least = r
			}
		}
		rows, best = append(rows, append(row, least.String())), append(best, least)
	}
	if len(best) > 0 {
		means := []string{"Geometric mean of the ratios", "", ""}
		for _, ratios := range against {
			means = append(means, geometricMean(ratios).String())
		}
		b.table(title+": milliseconds on one core", append(rows, append(means, "**"+geometricMean(best).String()+"**")))
	}
	return best, nil
}

// checkPublished compares an optimum with the paper's value, if the paper has the problem.
func (b *benchmark) checkPublished(p problem, m measurement) error {
	for _, known := range b.published {
		if m.Optimal && fromPaper(known).String() == p.String() {
			return known.Check(m.Value)
		}
	}
	return nil
}

func milliseconds(m measurement, limit float64) string {
	if !m.Optimal {
		return "> " + figure(1000*min(m.CPU, limit))
	}
	return figure(1000 * m.CPU)
}
