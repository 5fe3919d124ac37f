package coarsen

// The transfer of solutions and bounds from a coarse instance to the original one. It runs during the
// coarse solve too, so that a solve which reaches its limit there has them. A solution is evaluated
// again on all customers. A bound or nogood is lowered by the coarse instance's radius error.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type transfer struct {
	from, to *state.State
	coarse   *coarseInstance
	meter    *work.Meter

	// lastPlan and lastOwn hold the coarse incumbent and each stage's own sites, as they were last seen.
	lastPlan pcenter.Plan
	lastOwn  [][]int
	// due is the total work from which solutions are transferred again.
	due int64
}

// solutionsIfDue transfers solutions, at intervals that keep their evaluation a small part of the work.
func (t *transfer) solutionsIfDue() {
	if t.meter.Spent >= t.due {
		before := t.meter.Spent
		t.solutions()
		t.due = t.meter.Spent + searchPerTransfer*(t.meter.Spent-before)
	}
}

// solutions transfers those that have changed, and then the bounds, which may depend on the own radii.
func (t *transfer) solutions() {
	if t.lastOwn == nil {
		t.lastOwn = make([][]int, len(t.to.Stages))
	}
	if plan, _ := t.from.Run.Best(); t.meter.Err() == nil && !slices.Equal(plan, t.lastPlan) {
		t.lastPlan = plan
		t.to.Offer(pick(t.coarse.sites, plan), t.meter)
	}
	for stage := range t.to.Stages {
		own := t.from.Own(stage)
		if t.meter.Err() == nil && !slices.Equal(own.Open, t.lastOwn[stage]) && own.Radius < t.to.Own(stage).Radius {
			t.to.OfferOwn(stage, pick(t.coarse.sites, own.Open), t.meter)
		}
		t.lastOwn[stage] = own.Open
	}
	t.bounds()
}

func (t *transfer) bounds() {
	run := t.to.Run
	for k, stage := range t.to.Stages {
		run.RaiseOwnBound(stage.Period, t.originalBound(t.from.Own(k).Bound, 1))
	}
	switch run.Problem.Objective {
	case pcenter.SumAbsoluteRegret:
		run.RaiseBound(t.originalBound(t.from.Run.Bound(), len(run.Problem.Schedule)))
	case pcenter.MaxRelativeRegret:
		run.RaiseBound(state.RelativeRegretBound(t.nogoods(), t.to.OwnRadii()))
	default:
		panic(search.Unhandled(run.Problem.Objective))
	}
}

// finish transfers the last solutions, the nogoods, and the counts of nodes and rows.
func (t *transfer) finish() {
	t.solutions()
	for _, nogood := range t.nogoods() {
		t.to.AddNogood(nogood)
	}
	coarse := t.from.Run.Stats()
	t.to.Count(coarse.Nodes, coarse.Cuts)
}

// nogoods returns the coarse instance's nogoods, lowered so that they hold for the original.
func (t *transfer) nogoods() (nogoods []state.Nogood) {
	for _, nogood := range t.from.Nogoods() {
		nogood.Entries = slices.Clone(nogood.Entries)
		for stage, entry := range nogood.Entries {
			nogood.Entries[stage] = t.originalBound(entry, 1)
		}
		nogoods = append(nogoods, nogood)
	}
	return nogoods
}

func (t *transfer) originalBound(bound float64, radii int) float64 {
	if bound = t.coarse.originalBound(bound, radii); t.to.Integral() {
		return math.Ceil(bound)
	}
	return bound
}
