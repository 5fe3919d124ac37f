package solverpod

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

var errNoCheckpoint = errors.New("stopped before the end, and the latest plan could not be kept")

// checkpoint is the work of earlier attempts.
type checkpoint struct {
	record *store.Result
	// state is the record in the solver's terms. Its radii were evaluated again.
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
		return storageTrouble(err)
	case err == nil && record.Problem != a.problemHash:
		err = errors.New("it is of another problem")
	case err == nil:
		state, err = restore(a.problem, record)
	}
	if err != nil {
		a.logf("starting afresh, because the checkpoint cannot be used: %v", err)
		return nil
	}
	a.earlier = &checkpoint{record: record, state: state}
	return nil
}

// blank returns the state of a solve that knows nothing yet.
func blank(problem pcenter.Problem, method string) *solver.Result {
	state := &solver.Result{Method: method, Objective: problem.Objective, Value: math.Inf(1), Stats: solver.Stats{RootBound: math.NaN()}}
	for _, count := range problem.Schedule {
		state.Periods = append(state.Periods, solver.Period{Facilities: count, Radius: math.Inf(1), Worst: -1, Own: solver.Own{Radius: math.Inf(1)}})
	}
	return state
}

// restore turns a record back into the solver's terms, and passes its plans through the evaluator.
func restore(problem pcenter.Problem, record *store.Result) (*solver.Result, error) {
	if len(record.Periods) != len(problem.Schedule) || record.Seconds < 0 {
		return nil, errors.New("its periods or its time are wrong")
	}
	state := blank(problem, record.Method)
	state.Bound = orElse(record.Bound, 0)
	state.Stats = solver.Stats{
		Elapsed: duration(record.Seconds), Preprocessing: duration(record.Stats.PreprocessingSeconds),
		RootBound: orElse(record.Stats.RootBound, math.NaN()), Nodes: record.Stats.Nodes, Cuts: record.Stats.Cuts,
	}
	for _, step := range record.History {
		state.History = append(state.History, solver.Improvement{
			Elapsed: duration(step.Seconds), Value: orElse(step.Value, math.Inf(1)), Bound: orElse(step.Bound, 0),
		})
	}
	for h, period := range record.Periods {
		own := &state.Periods[h].Own
		own.Bound = orElse(period.Own.Bound, 0)
		if period.Own.Open == nil {
			continue
		}
		single := pcenter.Problem{Instance: problem.Instance, Schedule: problem.Schedule[h : h+1]}
		plan, evaluation, err := evaluate(single, [][]string{period.Own.Open})
		if err != nil {
			return nil, fmt.Errorf("the own plan of period %d: %w", h+1, err)
		}
		own.Open, own.Radius = plan, evaluation.Radii[0]
	}
	if record.Periods[0].Open == nil {
		return state, nil
	}
	var open [][]string
	for _, period := range record.Periods {
		open = append(open, period.Open)
	}
	plan, evaluation, err := evaluate(problem, open)
	if err != nil {
		return nil, err
	}
	state.Plan = plan
	for h := range state.Periods {
		period := &state.Periods[h]
		period.Open, period.Radius, period.Worst = plan[:period.Facilities], evaluation.Radii[h], evaluation.Worst[h]
	}
	return state, nil
}

// evaluate returns the plan that opens the sites with these ids in each period, and its radii.
func evaluate(problem pcenter.Problem, ids [][]string) (pcenter.Plan, pcenter.Evaluation, error) {
	open := make([][]int, len(ids))
	for h := range ids {
		var err error
		if open[h], err = problem.Instance.FindSites(ids[h]); err != nil {
			return nil, pcenter.Evaluation{}, err
		}
	}
	plan, err := pcenter.NewPlan(problem, open)
	if err != nil {
		return nil, pcenter.Evaluation{}, err
	}
	evaluation, err := pcenter.Evaluate(problem, plan)
	return plan, evaluation, err
}

func orElse(x *float64, otherwise float64) float64 {
	if x == nil {
		return otherwise
	}
	return *x
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
