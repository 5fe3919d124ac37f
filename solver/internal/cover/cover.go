// Package cover is the default method. It fixes a radius for each period and asks whether
// some plan keeps within them, which is a small set-cover question, and it searches over
// the radii. docs/cover.md describes it.
package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// firstEffort is the work of the first round: about half a second. Each round has half as
// much again as the one before.
const firstEffort = 300_000_000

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
}

// Solve returns nil once it has proven the run's best plan optimal, or that there is no plan.
func Solve(ctx context.Context, run *search.Run) error { return solve(ctx, run, firstEffort) }

func solve(ctx context.Context, run *search.Run, effort int64) error {
	started := time.Now()
	s := newSolver(ctx, run)
	if plan, _ := run.Best(); plan != nil {
		s.offer(plan)
	}
	s.offer(s.complete(nil))

	var owns []*squeeze
	for k := range slices.Backward(s.stages) {
		owns = append(owns, &squeeze{solver: s, goal: ownGoal{s, k}})
	}
	nested := &squeeze{solver: s, goal: newSumGoal(s)}
	if run.Problem.Objective == pcenter.MaxRelativeRegret {
		nested.goal = ratioGoal{s}
	}
	s.sketch()
	for effort += 200 * s.size(); s.meter.Err() == nil; effort = min(effort*3/2, endless/4) {
		// The open own problems together get as much as the nested one.
		share := effort / int64(max(len(owns), 1))
		owns = slices.DeleteFunc(owns, func(own *squeeze) bool { return own.round(share) })
		if math.IsInf(run.Own(0).Bound, 1) {
			return nil
		}
		if math.IsNaN(run.Stats.RootBound) && s.meter.Err() == nil {
			run.Stats.Preprocessing, run.Stats.RootBound = time.Since(started), run.Bound()
		}
		if nested.round(effort) && run.OwnClosed() {
			return nil
		}
	}
	return s.meter.Err()
}

func newSolver(ctx context.Context, run *search.Run) *solver {
	s := &solver{
		run: run, instance: run.Problem.Instance,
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
