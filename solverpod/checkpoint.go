package solverpod

import (
	"context"
	"errors"
	"io/fs"
	"math"

	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

var errNoCheckpoint = errors.New("stopped before the end, and the latest plan could not be kept")

// checkpoint is the work of earlier attempts.
type checkpoint struct {
	record *store.Result
	// state is the record in the solver's form. Its radii were evaluated again. Its status, its value
	// and which optima it calls proven are unchecked, and combine does not use them.
	state *solver.Result
}

func (a *attempt) saveCheckpoint(ctx context.Context, state *solver.Result) error {
	// A checkpoint is never drawn.
	problem, in := a.problem, *a.problem.Instance
	in.Layout, problem.Instance = nil, &in
	record := a.record(problem, state)
	record.Status = store.Interrupted
	return a.store.Write(ctx, store.CheckpointKey(a.key), record)
}

// loadCheckpoint sets a.earlier, if there is a checkpoint that fits the problem.
func (a *attempt) loadCheckpoint(ctx context.Context) error {
	record, err := a.store.Read(ctx, store.CheckpointKey(a.key))
	var state *solver.Result
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil && !errors.Is(err, store.ErrDamaged):
		return storageUnavailable(err)
	case err == nil && record.Problem != a.problemHash:
		err = errors.New("it belongs to another problem")
	case err == nil && record.Seconds < 0:
		err = errors.New("its time is negative")
	case err == nil:
		state, err = restore.Result(a.problem, record)
	}
	if err != nil {
		a.logf("starting from scratch, because the checkpoint cannot be used: %v", err)
		return nil
	}
	if a.earlier = (&checkpoint{record: record, state: state}); a.options.Proof {
		a.earlier.dropBounds()
	}
	return nil
}

// dropBounds leaves a checkpoint its plans, and nothing that rests on its bounds. The earlier attempts have
// left no refutations, so this attempt's proof does not cover those.
func (c *checkpoint) dropBounds() {
	state := c.state
	state.Bound, state.Stats.RootBound = 0, math.NaN()
	for h := range state.Periods {
		state.Periods[h].Own.Bound = 0
	}
	switch state.Objective { // The solver refuses any other.
	case pcenter.SumAbsoluteRegret:
		for k := range state.History {
			state.History[k].Bound = 0
		}
	case pcenter.MaxRelativeRegret:
		state.History = nil // Its values were taken against the own bounds.
	}
}

// initialState returns the state of a solve that has no plan and no bound yet.
func initialState(problem pcenter.Problem, method string) *solver.Result {
	state := &solver.Result{Method: method, Objective: problem.Objective, Value: math.Inf(1), Stats: solver.Stats{RootBound: math.NaN()}}
	for _, count := range problem.Schedule {
		state.Periods = append(state.Periods, solver.Period{Facilities: count, Radius: math.Inf(1), Worst: -1, Own: solver.Own{Radius: math.Inf(1)}})
	}
	return state
}
