package solver

// The recorder makes results from a run: reports of progress, the history of values and bounds, and
// the final result. It maps the run's rising schedule back to the caller's. A method's run becomes
// Optimal or Infeasible only if it passes CheckClosed.

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/reach"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// maxNamed bounds the customers that a message names.
const maxNamed = 10

// recorder turns the state of a run into results for the caller's own schedule.
type recorder struct {
	problem  pcenter.Problem
	method   string
	run      *search.Run
	started  time.Time
	progress func(*Result)
	gap      *gapLimit
	// session is nil unless the method has a search state.
	session *session

	// writing is held while history changes.
	writing sync.Mutex
	history []Improvement
}

// begin makes the recorder follow a new run, which starts with all that the session has read. Call end at last.
func (r *recorder) begin(limited context.Context, run *search.Run) (end func()) {
	if r.session == nil {
		r.follow(run)
		return func() {}
	}
	r.history = r.session.restore(run)
	if r.follow(run); r.session.exchange.Others().Processes > 0 {
		r.note()
	}
	return r.session.start(limited, r.historySoFar)
}

// elapsed returns the wall-clock time of the solve.
func (r *recorder) elapsed() time.Duration {
	if r.session == nil {
		return time.Since(r.started)
	}
	return time.Since(r.started) + r.session.exchange.Lag()
}

// historySoFar may be called from any goroutine.
func (r *recorder) historySoFar() []Improvement {
	r.writing.Lock()
	defer r.writing.Unlock()
	return slices.Clone(r.history)
}

// follow makes the recorder note each improvement of a run.
func (r *recorder) follow(run *search.Run) {
	r.run = run
	run.OnChange(r.note)
}

// note records that a plan or a bound improved.
func (r *recorder) note() {
	value, bound := r.run.Value(), r.run.Bound()
	r.remember(value, bound)
	r.gap.check(value, bound)
	if r.progress != nil {
		r.progress(r.snapshot())
	}
}

func (r *recorder) remember(value, bound float64) {
	r.writing.Lock()
	defer r.writing.Unlock()
	n := len(r.history)
	if n > 0 && r.history[n-1].Value == value && r.history[n-1].Bound == bound {
		return
	}
	if n >= r.run.History {
		for k := range n / 2 {
			r.history[k] = r.history[2*k]
		}
		r.history = r.history[:n/2]
	}
	r.history = append(r.history, Improvement{Elapsed: r.elapsed(), Value: value, Bound: bound})
}

func (r *recorder) snapshot() *Result {
	plan, evaluation := r.run.Best()
	stats, copies := r.run.Stats(), copier{}
	result := &Result{
		Method: r.method, Objective: r.problem.Objective,
		Plan: slices.Clone(plan), Value: r.run.Value(), Bound: r.run.Bound(),
		Stats: Stats{
			Elapsed: r.elapsed(), Preprocessing: stats.Preprocessing, RootBound: stats.RootBound,
			Nodes: stats.Nodes, Cuts: stats.Cuts, Libraries: maps.Clone(stats.Libraries),
		},
	}
	if r.session != nil {
		r.session.addOthers(&result.Stats)
	}
	for _, count := range r.problem.Schedule {
		h, _ := slices.BinarySearch(r.run.Problem.Schedule, count)
		own := r.run.Own(h)
		period := Period{Facilities: count, Radius: math.Inf(1), Worst: -1, Own: Own{
			Open: copies.of(own.Open), Radius: own.Radius, Bound: own.Bound, Proven: own.Open != nil && own.Solved(),
		}}
		if plan != nil {
			period.Open, period.Radius, period.Worst = result.Plan[:count:count], evaluation.Radii[h], evaluation.Worst[h]
			if r.run.ValueNeedsOwnOptima() && !period.Own.Proven {
				result.ValueIsUpperBound = true
			}
		}
		result.Periods = append(result.Periods, period)
	}
	return result
}

// copier copies lists of sites. Those that are the start of one plan stay so, since a copy for
// each of a thousand periods could take more memory than the search.
type copier map[*int][]int

func (c copier) of(sites []int) []int {
	if len(sites) == 0 {
		return nil
	}
	if c[&sites[0]] == nil {
		c[&sites[0]] = slices.Clone(sites[:cap(sites)])
	}
	return c[&sites[0]][:len(sites):len(sites)]
}

// stopped returns the result of a run that ended before its gap was closed.
func (r *recorder) stopped(status Status, message string) (*Result, error) {
	if err := r.run.Check(); err != nil {
		return nil, fmt.Errorf("method %s: %w", r.method, err)
	}
	result := r.snapshot()
	result.Message = message
	return r.finish(result, status), nil
}

// withinGap returns the result of a run that has reached its gap limit. The step that did so may have closed the gap.
func (r *recorder) withinGap(message string) (*Result, error) {
	if r.run.CheckClosed() == nil {
		return r.finish(r.snapshot(), Optimal), nil
	}
	return r.stopped(GapLimit, message)
}

// proven returns the result of a run whose method has ended by itself.
func (r *recorder) proven(ctx context.Context) (*Result, error) {
	if err := r.run.CheckClosed(); err != nil {
		return nil, fmt.Errorf("method %s: %w", r.method, err)
	}
	if math.IsInf(r.run.Value(), 1) {
		return r.infeasible(ctx, nil), nil
	}
	return r.finish(r.snapshot(), Optimal), nil
}

// infeasible returns the result for a problem on which no plan has a finite value. ctx carries the
// limits of the solve.
func (r *recorder) infeasible(ctx context.Context, unreachable []int) *Result {
	result := r.snapshot()
	switch {
	case len(unreachable) > 0:
		result.Message = describeUnreachable(r.problem.Instance, unreachable)
	case result.Plan == nil:
		result.Message = fmt.Sprintf("every customer is reached by some site, but a period with %d open cannot reach them all: open more sites; %s",
			slices.Min(r.problem.Schedule), reach.Count(ctx, r.run))
	default:
		result.Message = describeInfiniteValue(r.problem.Objective)
	}
	result.Unreachable, result.Plan, result.Value, result.Bound = unreachable, nil, math.Inf(1), math.Inf(1)
	for h := range result.Periods {
		period := &result.Periods[h]
		period.Open, period.Radius, period.Worst = nil, math.Inf(1), -1
	}
	return r.finish(result, Infeasible)
}

func (r *recorder) finish(result *Result, status Status) *Result {
	r.remember(result.Value, result.Bound)
	result.Status, result.History, result.Stats.Elapsed = status, r.history, r.elapsed()
	if r.session != nil {
		r.session.finish(r.run, result)
	}
	return result
}

// describeInfiniteValue says why plans that reach every customer all have an infinite value.
func describeInfiniteValue(objective pcenter.Objective) string {
	switch objective {
	case pcenter.MaxRelativeRegret:
		return fmt.Sprintf("every plan has an infinite relative regret, because a period's own optimum is 0 "+
			"and no nested plan reaches it: use the objective %s", pcenter.SumAbsoluteRegret)
	case pcenter.SumAbsoluteRegret: // Their sums are finite.
	}
	panic(search.Unhandled(objective))
}

func describeUnreachable(instance *pcenter.Instance, customers []int) string {
	return "no site reaches " + nameCustomers(instance, customers) + ". Use --skip-unreachable (skipUnreachable in a manifest) to leave such customers out"
}

func nameCustomers(instance *pcenter.Instance, customers []int) string {
	var ids []string
	for _, customer := range customers[:min(len(customers), maxNamed)] {
		ids = append(ids, instance.CustomerID(customer))
	}
	switch {
	case len(customers) == 1:
		return "customer " + ids[0]
	case len(customers) > maxNamed:
		return fmt.Sprintf("customers %s and %d more", strings.Join(ids, ", "), len(customers)-maxNamed)
	}
	return "customers " + strings.Join(ids, ", ")
}
