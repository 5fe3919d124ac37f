// Package cover is the default method. It fixes a radius for each period and asks whether
// some plan keeps within them, which is a small set-cover question, and it searches over
// the radii. docs/cover.md describes it.
package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// pace holds the settings that decide how a solve proceeds, and never what it proves.
type pace struct {
	// effort is the work of the first round. Each round has half as much again as the one before.
	effort int64
	// patience is the least work that a probe for the sum gets before its box is halved.
	patience int64
	// trial is the number of nodes after which a probe looks for stronger rows.
	trial int64
	// leastToApproach is the number of sites from which nets come first, and netSites about
	// the size of the first net.
	leastToApproach, netSites int
}

// usual makes the first round take about half a second.
var usual = pace{effort: 300_000_000, patience: 100_000_000, trial: 500, leastToApproach: 100_000, netSites: 1000}

// endless is more work than any solve does, and leaves room to add to it.
const endless = math.MaxInt64 / 16

// stage stands for the periods that have one count of sites. Radii are listed by stage.
type stage struct {
	// period is the first of them, and repeats their number.
	period, repeats int
	count           int
}

// solver is one run of the method. It stops when its meter has an error.
type solver struct {
	ctx      context.Context
	pace     pace
	run      *search.Run
	instance *pcenter.Instance
	stages   []stage
	rng      *rand.Rand
	meter    *setcover.Meter
	desks    desks

	sites *siteIndex
	pools []pool
	// asked holds the rows of the latest question.
	asked []*row
	known knowledge
	audit audit
	// perQuestion bounds the work on each set-cover question of a probe.
	perQuestion int64
	// probes counts those that were not answered from knowledge.
	probes int
	// tolerance is the gap, for each radius, at which a search ends. It is 0 unless on a net.
	tolerance   float64
	beforeProbe func()
}

// Solve returns nil once it has proven the run's best plan optimal, or that there is no plan.
func Solve(ctx context.Context, run *search.Run) error { return solve(ctx, run, usual) }

func solve(ctx context.Context, run *search.Run, p pace) error {
	started := time.Now()
	s := newSolver(ctx, run, p)
	if plan, _ := run.Best(); plan != nil {
		s.offer(plan)
	}
	s.offer(s.complete(nil))
	if !s.approach() {
		s.sketch()
	}
	if s.rounds(func() { run.Stats.Preprocessing, run.Stats.RootBound = time.Since(started), run.Bound() }) {
		return nil
	}
	return s.meter.Err()
}

// rounds takes turns between the own problems and the nested one, and reports whether all are
// settled. It calls rooted before the nested problem's first turn.
func (s *solver) rounds(rooted func()) bool {
	var owns []*squeeze
	for k := range slices.Backward(s.stages) {
		owns = append(owns, &squeeze{solver: s, goal: ownGoal{s, k}})
	}
	nested := &squeeze{solver: s, goal: newSumGoal(s)}
	if s.run.Problem.Objective == pcenter.MaxRelativeRegret {
		nested.goal = ratioGoal{s}
	}
	rooted = sync.OnceFunc(rooted)
	for effort := s.pace.effort + 200*s.size(); s.meter.Err() == nil; effort = min(effort*3/2, endless/4) {
		// The open own problems together get as much as the nested one.
		share := effort / int64(max(len(owns), 1))
		owns = slices.DeleteFunc(owns, func(own *squeeze) bool { return own.round(share) })
		if math.IsInf(s.run.Own(0).Bound, 1) {
			return true
		}
		if s.meter.Err() == nil {
			rooted()
		}
		// With one stage, the nested problem is its own.
		if (len(s.stages) == 1 || nested.round(effort)) && s.ownsSettled() {
			return true
		}
	}
	return false
}

// ownsSettled reports whether every stage's own optimum is known to within the tolerance.
func (s *solver) ownsSettled() bool {
	for stage := range s.stages {
		if own := s.own(stage); own.Bound < own.Radius-s.tolerance {
			return false
		}
	}
	return true
}

func newSolver(ctx context.Context, run *search.Run, p pace) *solver {
	s := &solver{
		ctx: ctx, run: run, instance: run.Problem.Instance, pace: p, beforeProbe: func() {},
		rng: rand.New(rand.NewPCG(uint64(run.Seed), 0x636f766572)), meter: setcover.NewMeter(ctx), perQuestion: endless,
	}
	for period, count := range run.Problem.Schedule {
		if period == 0 || count > run.Problem.Schedule[period-1] {
			s.stages = append(s.stages, stage{period: period, count: count})
		}
		s.stages[len(s.stages)-1].repeats++
	}
	s.sites, s.pools = newSiteIndex(ctx, s.instance), make([]pool, len(s.stages))
	return s
}

// offer passes a plan through the evaluator, remembers it, and returns it with its radii.
func (s *solver) offer(plan pcenter.Plan) witness {
	byPeriod, err := s.run.Offer(plan)
	if err != nil {
		s.meter.Fail(err)
		return witness{}
	}
	s.meter.Spend(2 * len(plan) * s.instance.Distances.Customers())
	w := witness{plan: plan}
	for _, stage := range s.stages {
		w.radii = append(w.radii, byPeriod[stage.period])
	}
	s.known.addPlan(w)
	return w
}

// size is about what one round of a probe costs, however easy its question is.
func (s *solver) size() int64 { return 3 * int64(s.instance.Distances.Customers()+len(s.sites.site)) }

// unlimited returns radii that ask nothing of any stage.
func (s *solver) unlimited() []float64 { return slices.Repeat([]float64{math.Inf(1)}, len(s.stages)) }

// own returns what is known of a stage's own problem.
func (s *solver) own(stage int) search.Own { return s.run.Own(s.stages[stage].period) }

// within runs f with a budget of work, inside whatever budget holds already.
func (s *solver) within(work int64, f func()) {
	outer := s.meter.Limit
	s.meter.Limit = min(outer, s.meter.Spent+work)
	f()
	s.meter.Limit = outer
}
