// Package cover is the default method. It fixes a radius for each period and decides whether some
// plan stays within those radii, which is a small set-cover problem. A search over the radii does
// the rest. docs/cover.md has the pseudocode.
//
// This file only connects the parts. Each of them imports only those listed before it:
//
//   - state: the search state, which is the solutions, nogoods, boxes and unfinished searches
//   - spatialindex: finds the sites within a radius of a customer
//   - probe: decides whether a radius vector is feasible
//   - primal: heuristics that choose radius vectors likely to give better plans
//   - radiussearch: the exact searches over radius vectors, one for each objective
//   - coarsen: solves smaller copies of a very large instance first
//   - checkpoint: stores the search state, and merges those of other processes
//   - proof: writes the proof of a bound, once the solve has ended
package cover

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/cover/checkpoint"
	"nestsolve.dev/nestsolve/solver/internal/cover/coarsen"
	"nestsolve.dev/nestsolve/solver/internal/cover/primal"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/radiussearch"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// randomStream sets this method's random numbers apart from others with the same seed. It spells "cover".
const randomStream = 0x636f766572

// Solve returns nil once it has proven the best plan of the state's run optimal, or that there is no plan.
// It starts from what the state knows, from that best plan, if there is one, and from first.
func Solve(ctx context.Context, known *state.State, exchange *checkpoint.Exchange, first search.Evaluated) error {
	started, run := time.Now(), known.Run
	// Each worker, and each process that resumes one, draws other numbers.
	stream := randomStream + uint64(known.Team.Worker)<<40 + uint64(known.Hints.Work)
	meter, rng := work.NewMeter(ctx), rand.New(rand.NewPCG(uint64(run.Seed), stream))
	meter.StartAt(known.Hints.Work)
	start, evaluation := run.Best()
	run.Keep(first)
	if start != nil {
		known.AddSolution(start, evaluation.Radii)
	}
	known.AddSolution(first.Plan(), first.Radii())

	prober, err := probe.New(ctx, known, meter, rng)
	if err != nil {
		return err
	}
	if exchange.Keeps {
		meter.OnYield = func() bool {
			prober.KeepHints()
			return exchange.Receive(ctx, meter)
		}
	}
	if known.Hints.Budget == 0 && !coarsen.Solve(ctx, known, prober, meter, rng) {
		primal.Initial(known, prober, meter)
	}
	recordRoot := sync.OnceFunc(func() {
		run.Count(func(stats *search.Stats) { stats.Preprocessing, stats.RootBound = time.Since(started), run.Bound() })
	})
	if radiussearch.Solve(known, prober, meter, rng, radiussearch.Options{BeforeNested: recordRoot}) {
		return nil
	}
	return meter.Err()
}
