// Package coarsen solves an instance with very many sites on coarse copies of it first.
//
// A probe costs in proportion to the number of sites, so a coarse instance gives a good plan and a good
// bound long before the original would. Each has about four times the sites of the one before, starts
// from its plans and active rows, and is solved only about as closely as its bounds can be transferred.
// This is a warm start: the original instance is still solved exactly afterwards.
package coarsen

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/primal"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/radiussearch"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Solve adds the solutions and bounds of coarse instances to known, and their active rows to the prober.
// It reports false, and adds nothing, if the instance has no coordinates or too few sites. It does so too if
// a proof is asked for, which has no rule for the transfer of a bound.
func Solve(ctx context.Context, known *state.State, prober *probe.Prober, meter *work.Meter, rng *rand.Rand) (coarsened bool) {
	distances, thresholds := known.Run.Problem.Instance.Distances, known.Run.Cover
	coordinates, ok := distances.(*pcenter.Coordinates)
	minSites := thresholds.CoarseSites * (doublingOpenSites + known.Stages.MostSites()) / doublingOpenSites
	_, places := prober.Places()
	if !ok || known.Run.Log != nil || places < thresholds.CoarsenFrom || places < minReduction*minSites {
		return false
	}
	_, sites := coordinates.Points()
	r := refinement{original: known, prober: prober, meter: meter, rng: rng}
	coarsened = known.Hints.CellsAcross > 0
	for across := max(known.Hints.CellsAcross, int(math.Sqrt(float64(minSites)))+1); across < maxCellsAcross; across *= gridRefinement {
		if meter.Spend(30 * len(sites)); meter.Err() != nil {
			break
		}
		g, err := newGrid(ctx, sites, across)
		if meter.Fail(err); err != nil || minReduction*len(g.representatives) > places {
			break
		}
		if len(g.representatives) >= minSites {
			known.Hints.CellsAcross = across
			r.solve(ctx, g)
			minSites, coarsened = minGrowth*len(g.representatives), true
		}
	}
	if meter.Err() == nil {
		known.SetCoarse(nil, state.Sample{})
	}
	prober.AddRows(r.active)
	return coarsened
}

// refinement is the sequence of coarse instances.
type refinement struct {
	// original and prober are those of the original instance.
	original *state.State
	prober   *probe.Prober
	meter    *work.Meter
	rng      *rand.Rand
	// active holds each stage's active customers at the end of the last coarse instance. It is nil before the first.
	active [][]int
}

// solve solves the coarse instance of one grid, and transfers what it finds.
func (r *refinement) solve(ctx context.Context, g *grid) {
	c, coarse, prober := r.start(ctx, g)
	if r.meter.Err() != nil {
		return
	}
	if outer := r.meter.OnYield; outer != nil {
		defer func() { r.meter.OnYield = outer }()
		r.meter.OnYield = func() bool {
			prober.KeepHints()
			return outer()
		}
	}
	t := transfer{from: coarse, to: r.original, coarse: c, meter: r.meter}
	prober.BeforeSearch = t.solutionsIfDue
	coarse.Run.OnChange(t.bounds)
	if r.active == nil && coarse.Hints.Budget == 0 {
		primal.Initial(coarse, prober, r.meter)
	}
	radiussearch.Solve(coarse, prober, r.meter, r.rng, radiussearch.Options{Tolerance: c.radiusError / errorOverTolerance})
	t.finish()

	r.active = prober.ActiveCustomers()
	for stage, customers := range r.active {
		r.active[stage] = pick(c.customers, customers)
	}
}

// start makes the coarse instance of a grid, with its state and its prober. It takes the stored one of an earlier
// process, if there is one. It returns early if the meter fails.
func (r *refinement) start(ctx context.Context, g *grid) (c *coarseInstance, coarse *state.State, prober *probe.Prober) {
	var plans []pcenter.Plan
	var sample state.Sample
	stored := r.original.StoredCoarse()
	if stored != nil && stored.Sample.CellsAcross == g.across {
		sample = stored.Sample
	} else {
		_, evaluation := r.original.Run.Best()
		if stored, plans = nil, r.startingPlans(); plans == nil {
			return nil, nil, nil
		}
		sample = state.Sample{CellsAcross: g.across, Sites: union(slices.Concat(plans...)), Customers: union(append(r.active, evaluation.Worst)...)}
	}
	c, err := newCoarseInstance(ctx, r.original.Run.Problem.Instance, g, sample.Sites, sample.Customers)
	if r.meter.Fail(err); r.meter.Err() != nil {
		return nil, nil, nil
	}
	coarse, sample.Check = state.New(r.original.Run.On(c.instance)), c.check()
	if stored != nil && !r.restore(ctx, coarse, stored, sample) {
		r.original.RestoreCoarse(nil)
		return r.start(ctx, g)
	}
	for _, plan := range plans {
		if coarse.Offer(indexesIn(c.sites, plan), r.meter); r.meter.Err() != nil {
			return nil, nil, nil
		}
	}
	prober, err = probe.New(ctx, coarse, r.meter, r.rng)
	if r.meter.Fail(err); r.meter.Err() != nil {
		return nil, nil, nil
	}
	rows := make([][]int, len(r.active))
	for stage, customers := range r.active {
		rows[stage] = indexesIn(c.customers, customers)
	}
	prober.AddRows(rows)
	r.original.SetCoarse(coarse, sample)
	return c, coarse, prober
}

// restore gives a new state the stored facts and hints, and reports whether those are of its instance. No limit
// stops it, since they would then be lost.
func (r *refinement) restore(ctx context.Context, coarse *state.State, stored *state.Coarse, sample state.Sample) bool {
	if sample.Check != stored.Sample.Check || !coarse.ValidRows(stored.Hints.Rows) {
		return false
	}
	spent, err := coarse.Merge(context.WithoutCancel(ctx), &stored.Facts)
	r.meter.Spend(spent)
	coarse.Hints = stored.Hints.Clone()
	coarse.KeepHints()
	return err == nil && len(coarse.Solutions()) > 0
}

// startingPlans returns the incumbent, and each stage's best own sites completed to a plan. At a limit
// it returns nil.
func (r *refinement) startingPlans() []pcenter.Plan {
	incumbent, _ := r.original.Run.Best()
	plans := []pcenter.Plan{incumbent}
	for stage := range r.original.Stages {
		byStage := make([][]int, len(r.original.Stages))
		byStage[stage] = r.original.Own(stage).Open
		if plans = append(plans, r.prober.Complete(byStage)); r.meter.Err() != nil {
			return nil
		}
	}
	// The plans are copied twice on their way into the coarse instance.
	if !r.meter.Reserve(2 * 8 * int64(len(plans)*len(incumbent))) {
		return nil
	}
	return plans
}
