// Package reach finds how many sites must be open for every customer to be reached.
//
// That is a minimum set cover, with a row for each customer that no existing site reaches. A greedy
// cover gives an upper bound, and a packing of rows that share no site a lower one. Package setcover
// then narrows them, within a fixed amount of work.
package reach

import (
	"context"
	"fmt"
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// Need bounds the least number of sites that reach every customer. It counts the existing ones.
type Need struct {
	Least, Enough int
	existing      int
}

// String says how many are needed, as far as that is proven.
func (n Need) String() string {
	words := fmt.Sprintf("%d are needed", n.Least)
	if n.Least < n.Enough {
		words = fmt.Sprintf("at least %d are needed, and %d suffice", n.Least, n.Enough)
	}
	if n.existing > 0 {
		words += ", existing ones included"
	}
	return words
}

// Count returns the need of a run that has proven its smallest period too small, and in which some
// site reaches each customer. If ctx ends or memory is short, the bounds are only further apart.
func Count(ctx context.Context, run *search.Run) Need {
	in := run.Problem.Instance
	existing := len(in.Existing)
	need := Need{Least: run.Problem.Schedule[0] + 1, Enough: min(in.Distances.Sites(), existing+in.Distances.Customers()), existing: existing}
	rows, err := listRows(ctx, in)
	if err != nil {
		return need
	}
	sites := in.Distances.Sites()
	need.Least = max(need.Least, existing+pack(ctx, rows, sites))
	need.Enough = min(need.Enough, existing+coverGreedily(ctx, rows, sites))
	meter := setcover.NewMeter(ctx)
	// One thread and a seed of its own make the answer the same for every method.
	s := narrowing{Need: need, meter: meter, work: run.ReachWork, question: setcover.Question{Sites: sites, Rows: rows}}
	s.solver = setcover.NewSolver(meter, rand.New(rand.NewPCG(1, 1)), 1, run.SetCover)
	s.run()
	return s.Need
}

// narrowing is the search between the two bounds.
type narrowing struct {
	Need
	solver   *setcover.Solver
	meter    *setcover.Meter
	question setcover.Question
	// work is the most that the meter may count.
	work int64
}

// run alternates between smaller covers and higher bounds. A question that is too hard is left, and
// comes up again in the next round with more work.
func (s *narrowing) run() {
	const firstShare, growth = 64, 4
	for effort := s.work/firstShare + 1; s.open(); effort *= growth {
		for s.open() && s.ask(s.Enough-1, effort, 1) == setcover.Yes {
			continue
		}
		for most := s.Enough - 2; s.open() && s.Least <= most; {
			if count := (s.Least + most) / 2; s.ask(count, effort/growth+1, 0) != setcover.No {
				most = min(count, s.Enough) - 1
			}
		}
	}
}

func (s *narrowing) open() bool {
	return s.Least < s.Enough && s.meter.Err() == nil && s.meter.Spent < s.work
}

// ask asks whether that many sites reach every customer, and moves a bound by the answer.
// swapShare is the work of the swap search for each unit of the tree's.
func (s *narrowing) ask(count int, effort int64, swapShare float64) setcover.Answer {
	s.meter.Limit = min(s.work, s.meter.Spent+effort)
	s.question.Capacity, s.question.Hope = []int{count - s.existing}, swapShare
	answer, cover := s.solver.Solve(s.question)
	s.meter.Spend(1) // Every question counts, so that the rounds end.
	switch answer {
	case setcover.Yes:
		s.Enough = min(count, s.existing+len(cover))
		s.question.Start = append(s.question.Start[:0], cover[:max(0, len(cover)-1)]...)
	case setcover.No:
		s.Least = count + 1
	}
	return answer
}
