package solverpod

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/base/resultsize"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// attempt is one process's work on a solve. Its fields are filled in from the top down.
type attempt struct {
	*worker
	task Task
	// name is the solve's name in its batch.
	name string

	gapLimit    float64
	key         string
	instance    store.Instance
	problem     pcenter.Problem
	problemHash string
	options     solver.Options
	// earlier is nil unless the solve resumes from a checkpoint without a search state.
	earlier *checkpoint
	// resumed says that a checkpoint was used, with or without a search state.
	resumed bool
	// hasCheckpoint says that the store is known to have the solve's JSON checkpoint, usable or not.
	hasCheckpoint atomic.Bool
}

// run returns the summary of the solve's result, once that is in the store.
func (a *attempt) run(ctx context.Context) (v1.Summary, error) {
	spec, err := a.prepare(ctx)
	if err != nil {
		return v1.Summary{}, err
	}
	stored, err := a.finished(ctx, a.store)
	if err != nil {
		return v1.Summary{}, storageUnavailable(err)
	}
	reused := stored != nil
	switch {
	case reused:
	case a.shared():
		stored, err = a.takePart(ctx, spec)
	default:
		stored, err = a.complete(ctx, spec)
	}
	if err != nil {
		return v1.Summary{}, err
	}
	a.cleanUp(ctx)
	if a.shared() && !reused {
		// On a store that ignores conditional writes, another worker may have replaced the result.
		stored = cmp.Or(a.lookOnce(ctx), stored)
	}
	summary := stored.Summary()
	summary.Reused = reused
	return summary, nil
}

// complete solves, and returns the result that the store then has.
func (a *attempt) complete(ctx context.Context, spec instance.Spec) (*store.Result, error) {
	own, err := a.produce(ctx, spec)
	if err != nil {
		return nil, err
	}
	if a.shared() {
		if first := a.awaitTurn(ctx, own.Result); first != nil {
			return first, nil
		}
	}
	return a.upload(ctx, own)
}

// prepare reads the gap limit and fetches the files, which give the result's key.
func (a *attempt) prepare(ctx context.Context) (spec instance.Spec, err error) {
	solve := a.task.Solve
	if a.gapLimit, err = gaplimit.Parse(solve.Limits.Gap); err != nil {
		return spec, badInput(fmt.Errorf("limits.gap %w", err))
	}
	// A file larger than the memory limit could only end in a kill.
	limit := min(instance.MaxFileBytes, cmp.Or(solve.Limits.Memory.Value(), instance.MaxFileBytes))
	err = a.withinMemory(ctx, func(ctx context.Context) (err error) {
		spec, err = fetchAll(ctx, solve.Instance, func(ctx context.Context, source v1.Source) (*instance.Source, error) {
			return a.files.fetch(ctx, source, fetcher{Place: a.task.Place, limit: limit, results: a.store})
		})
		return err
	})
	if err != nil {
		return spec, err
	}
	a.instance = store.Instance{Hash: spec.Hash(), Base: cmp.Or(a.task.Instances, a.store.Locate(strings.TrimSuffix(storelayout.Instances, "/")))}
	a.key = store.ResultKey(solve.Instance.Name, a.instance.Hash, solve)
	return spec, nil
}

// withinMemory runs a step of reading the instance under the memory limit.
func (a *attempt) withinMemory(ctx context.Context, step func(context.Context) error) error {
	solve := a.task.Solve
	err := memory.Within(ctx, solve.Limits.Memory.Value(), step)
	if errors.Is(err, memory.ErrLimit) {
		return badInput(fmt.Errorf("%s: the instance does not fit in the memory limit of %s; raise limits.memory", solve.Instance.Name, &solve.Limits.Memory))
	}
	return err
}

// produce returns a finished result that is not in storage yet.
func (a *attempt) produce(ctx context.Context, spec instance.Spec) (result *unstored, err error) {
	if err := a.withinMemory(ctx, func(ctx context.Context) error { return a.load(ctx, spec) }); err != nil {
		return nil, badInput(err)
	}
	if a.instance.Source, err = a.keepInputs(ctx, a.task.Solve.Instance, spec); err != nil {
		return nil, err
	}
	files := a.outsideFiles(&spec)
	for _, f := range filesOf(&a.task.Solve.Instance, &spec) {
		(*f.content).Data = nil // Free the bytes for the solver.
	}
	if err := a.checkRoomForResult(ctx); err != nil {
		return nil, err
	}
	if result := a.loadUnstored(ctx); result != nil {
		return result, nil
	}
	if a.task.Solve.Solver() != nil {
		return a.solveOutside(ctx, files)
	}
	if err := a.loadCheckpoint(ctx); err != nil {
		return nil, err
	}
	if err := a.loadKeptState(ctx); err != nil {
		return nil, err
	}
	return a.solve(ctx)
}

// checkRoomForResult refuses a solve whose result could not be uploaded within the memory limit.
func (a *attempt) checkRoomForResult(ctx context.Context) error {
	solve, size := a.task.Solve, a.resultTextBytes()
	if memory.Within(ctx, a.options.MemoryLimit, func(ctx context.Context) error { return memory.Reserve(ctx, size) }) == nil {
		return nil
	}
	return badInput(fmt.Errorf("%s: the result lists the open sites of every period, in up to %d MiB, and does not fit in the memory limit of %s; raise limits.memory",
		solve.Instance.Name, size>>20+1, &solve.Limits.Memory))
}

// load sets the problem and the solver's options.
func (a *attempt) load(ctx context.Context, spec instance.Spec) error {
	solve := a.task.Solve
	objective := pcenter.Objective(cmp.Or(solve.Objective, v1.SumAbsoluteRegret))
	a.options = solver.Options{
		Method: cmp.Or(string(solve.Method), solver.DefaultMethod), Seed: solve.Seed, Proof: solve.Proofs,
		TimeLimit: solve.Limits.Time.Duration, MemoryLimit: solve.Limits.Memory.Value(), GapLimit: a.gapLimit,
	}
	if err := a.checkMethod(objective); err != nil {
		return err
	}
	if err := a.useSearchState(); err != nil {
		return err
	}
	loaded, err := instance.Load(ctx, spec)
	if err != nil {
		return err
	}
	for _, note := range loaded.Notes {
		a.logf("%s: %s", loaded.Instance.Name, note)
	}
	schedule, err := pcenter.ParseSchedule(string(solve.Facilities), loaded.P)
	if err != nil {
		return fmt.Errorf("%s: %w", loaded.Instance.Name, err)
	}
	a.problem = pcenter.Problem{Instance: loaded.Instance, Schedule: schedule, Objective: objective}
	a.problemHash = store.ProblemHash(a.instance.Hash, schedule, objective)
	return a.problem.Validate()
}

func (a *attempt) checkMethod(objective pcenter.Objective) error {
	if a.task.Solve.Solver() != nil {
		return a.checkOutside()
	}
	return solver.Check(a.options.Method, objective)
}

// resultTextBytes is the memory that the text of the problem's result may take.
func (a *attempt) resultTextBytes() int64 {
	in := a.problem.Instance
	return resultsize.Of(a.problem.Schedule, in.Distances.Sites(), in.SiteIDs).Text
}
