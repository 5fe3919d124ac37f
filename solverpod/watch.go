package solverpod

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/checkpointinterval"
	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/internal/base/downsample"
	"nestsolve.dev/nestsolve/solver"
)

// For quietStart only the first plan is announced. Improvements come fastest then, and most solves
// end before anyone could read them.
const quietStart = 100 * time.Millisecond

// watcher follows a running solve, to announce its progress and write its checkpoints.
type watcher struct {
	attempt *attempt
	started time.Time
	limiter *rate.Limiter

	mu sync.Mutex
	// latest is nil until the solver has reported. It does not cover a checkpoint without a search state.
	latest *solver.Result
	// origin is when the solver's clock was at 0. With the time of a search state, that is before started.
	origin  time.Time
	history []solver.Improvement
	// announced is when the last summary went out, and stale says that the solver has reported since.
	announced time.Time
	stale     bool
}

// watch starts a watcher. Once stop has returned, it writes nothing more.
func (a *attempt) watch(ctx context.Context) (w *watcher, stop func()) {
	w = &watcher{attempt: a, started: time.Now(), limiter: rate.NewLimiter(1, 10)}
	w.origin = w.started
	w.announce()
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { w.keepAnnouncing(ctx) })
	if a.writesCheckpoint() {
		running.Go(func() { w.keepCheckpointing(ctx) })
	}
	return w, func() {
		cancel()
		running.Wait()
	}
}

// improved is the solver's progress function.
func (w *watcher) improved(result *solver.Result) {
	w.mu.Lock()
	firstPlan := result.Plan != nil && (w.latest == nil || w.latest.Plan == nil)
	w.latest, w.stale = result, true
	if origin := time.Now().Add(-result.Stats.Elapsed); origin.Before(w.origin) {
		w.origin = origin
	}
	w.history = downsample.History(append(w.history, solver.Improvement{Elapsed: result.Stats.Elapsed, Value: result.Value, Bound: result.Bound}))
	w.mu.Unlock()
	if firstPlan || time.Since(w.started) >= quietStart && w.limiter.Allow() {
		w.announce()
	}
}

// state returns the solve so far, over all attempts. The caller holds the lock.
func (w *watcher) state() *solver.Result {
	current := initialState(w.attempt.problem, w.attempt.options.Method)
	if w.latest != nil {
		*current = *w.latest
	}
	current.Stats.Elapsed, current.History = time.Since(w.origin), slices.Clone(w.history)
	return w.attempt.earlier.combine(current)
}

func (w *watcher) announce() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.announced, w.stale = time.Now(), false
	state := w.state()
	summary := v1.Summary{
		Bound: &state.Bound, BoundIsClaimed: w.attempt.isClaimed(state), Seconds: state.Stats.Elapsed.Round(time.Millisecond).Seconds(),
		Problem: w.attempt.problemHash, Resumed: w.attempt.resumed || state.Stats.Others.Resumed,
	}
	if math.IsInf(state.Bound, 0) {
		summary.Bound = nil
	} else if gap := state.Gap(); !math.IsInf(state.Value, 0) && !math.IsInf(gap, 0) {
		summary.Value, summary.ValueIsUpperBound, summary.Gap = &state.Value, state.ValueIsUpperBound, &gap
	}
	w.attempt.announcer.announce(summary)
}

func (w *watcher) keepAnnouncing(ctx context.Context) {
	const tick = time.Second
	for delay.Sleep(ctx, tick) {
		w.mu.Lock()
		due := w.stale || time.Since(w.announced) >= ProgressInterval-2*tick
		w.mu.Unlock()
		if due {
			w.announce()
		}
	}
}

func (w *watcher) keepCheckpointing(ctx context.Context) {
	for delay.Sleep(ctx, checkpointinterval.At(time.Since(w.started))) {
		if err := w.checkpoint(ctx); err != nil && ctx.Err() == nil {
			w.attempt.logf("no checkpoint was kept, and solving continues: %v", err)
		}
	}
}

// checkpoint writes the JSON checkpoint.
func (w *watcher) checkpoint(ctx context.Context) error {
	w.mu.Lock()
	state := w.state()
	w.mu.Unlock()
	return w.attempt.saveCheckpoint(ctx, state)
}
