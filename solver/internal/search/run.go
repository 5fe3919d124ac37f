// Package search holds the [Run], to which every method reports: the incumbent, the periods' own
// optima, and the bounds. It is the only way for a method to report a plan, and it passes each one
// through the evaluator. Results are made from it alone.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

// Run is one solve in progress. One goroutine uses it; others may only call [Run.Reserve] and [Run.Copy].
type Run struct {
	// Problem is valid, names its objective, and has a schedule that never falls.
	// Periods are indexes into that schedule.
	Problem pcenter.Problem
	Settings

	ctx      context.Context
	onChange func()

	// writing is held while the fields below change.
	writing sync.Mutex
	own     []Own
	// candidates holds every plan that may turn out best, with the best so far first.
	candidates []Evaluated
	bound      float64
	stats      Stats
}

// Settings says how a method is to work.
type Settings struct {
	Seed int64
	// Threads is the number of cores that the method may use.
	Threads int
	// Log is nil unless a proof is asked for. The method then records in it the reason for every bound.
	Log *prooflog.Log
	tuning.Thresholds
}

// Stats counts a method's work. solver.Stats describes the fields.
type Stats struct {
	Preprocessing time.Duration
	RootBound     float64
	Nodes, Cuts   int64
	Libraries     map[string]string
}

// NewRun starts a run. ctx carries its memory limit, and its end stops a long evaluation.
func NewRun(ctx context.Context, problem pcenter.Problem, settings Settings) *Run {
	problem.Objective = cmp.Or(problem.Objective, pcenter.SumAbsoluteRegret)
	return &Run{
		Problem: problem, Settings: settings, ctx: ctx, onChange: func() {},
		own: slices.Repeat([]Own{{Radius: math.Inf(1)}}, len(problem.Schedule)), stats: Stats{RootBound: math.NaN()},
	}
}

// On starts a run with the same schedule, objective and settings on another instance.
func (r *Run) On(instance *pcenter.Instance) *Run {
	problem := r.Problem
	problem.Instance = instance
	return NewRun(r.ctx, problem, r.Settings)
}

// Copy returns a run that knows what this one does now, while this one may go on.
func (r *Run) Copy() *Run {
	other := NewRun(r.ctx, r.Problem, r.Settings)
	r.writing.Lock()
	defer r.writing.Unlock()
	other.own, other.candidates, other.bound, other.stats = slices.Clone(r.own), slices.Clone(r.candidates), r.bound, r.stats
	return other
}

// OnChange sets the function that is called whenever a plan or a bound improves.
func (r *Run) OnChange(f func()) { r.onChange = f }

// change applies f, which reports whether it has improved a plan or a bound.
func (r *Run) change(f func() bool) {
	r.writing.Lock()
	improved := f()
	r.writing.Unlock()
	if improved {
		r.onChange()
	}
}

// Stats returns the counts of the method's work.
func (r *Run) Stats() Stats { return r.stats }

// Count lets the method update the counts of its work.
func (r *Run) Count(update func(*Stats)) {
	r.change(func() bool {
		update(&r.stats)
		return false
	})
}

// Reserve returns memory.ErrLimit if the process cannot grow by that many bytes. Call it before
// a large allocation, which the periodic check would notice too late.
func (r *Run) Reserve(bytes int64) error { return memory.Reserve(r.ctx, bytes) }
