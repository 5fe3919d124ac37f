package solverpod

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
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

	key         string
	instance    store.Instance
	problem     pcenter.Problem
	problemHash string
	options     solver.Options
	// earlier is nil unless the solve is resumed.
	earlier *checkpoint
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
	var own *unstored
	if stored == nil {
		if own, err = a.produce(ctx, spec); err != nil {
			return v1.Summary{}, err
		}
		if stored, err = a.upload(ctx, own); err != nil {
			return v1.Summary{}, err
		}
	}
	a.cleanUp(ctx)
	summary := stored.Summary()
	summary.Reused = own == nil
	return summary, nil
}

// prepare fetches the files, which give the result's key.
func (a *attempt) prepare(ctx context.Context) (spec instance.Spec, err error) {
	solve := a.task.Solve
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
	for _, f := range filesOf(&a.task.Solve.Instance, &spec) {
		(*f.content).Data = nil // Free the bytes for the solver.
	}
	if err := a.checkRoomForResult(ctx); err != nil {
		return nil, err
	}
	if result := a.loadUnstored(ctx); result != nil {
		return result, nil
	}
	if err := a.loadCheckpoint(ctx); err != nil {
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
		TimeLimit: solve.Limits.Time.Duration, MemoryLimit: solve.Limits.Memory.Value(),
	}
	if err := solver.Check(a.options.Method, objective); err != nil {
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

// solve runs the solver for the time that earlier attempts have left.
func (a *attempt) solve(ctx context.Context) (*unstored, error) {
	options := a.options
	if options.MemoryLimit > 0 {
		// Checkpoints are uploaded while the solver holds its memory.
		options.MemoryLimit = max(options.MemoryLimit-a.resultTextBytes(), 1)
	}
	if a.earlier != nil {
		options.Start = a.earlier.state.Plan
		if options.TimeLimit > 0 {
			options.TimeLimit = max(options.TimeLimit-a.earlier.state.Stats.Elapsed, time.Nanosecond)
		}
	}
	// The caller's deadline is an interruption. Passed on, it would store a false TimeLimit.
	solving, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()

	watcher, stopWatching := a.watch(ctx)
	options.Progress = watcher.improved
	solved, err := solver.Solve(solving, a.problem, options)
	stopWatching()
	if solved == nil {
		return nil, err
	}
	if solved.Status == solver.MemoryLimit {
		debug.FreeOSMemory()
	}
	state := a.earlier.combine(solved)
	if solved.Status != solver.Interrupted {
		result := &unstored{Result: a.record(a.problem, state)}
		if options.Proof {
			result.writeProof = solved.Proof.Write
		}
		return result, nil
	}
	watcher.announce()
	ctx, stop := withGrace(ctx, gracePeriod)
	defer stop()
	if err := retryWrite(ctx, gracePeriod/2, func() error { return a.saveCheckpoint(ctx, state) }, func(error) {}); err != nil {
		return nil, fmt.Errorf("%w: %w", errNoCheckpoint, err)
	}
	return nil, err
}

// record returns the stored form of a solve's state.
func (a *attempt) record(problem pcenter.Problem, state *solver.Result) *store.Result {
	result := store.NewResult(problem, a.options, state, a.instance)
	if a.earlier != nil {
		earlier := a.earlier.record
		result.Resumed, result.Attempts = true, earlier.Attempts+1
		result.CPUSeconds += earlier.CPUSeconds
		result.PeakMemoryBytes = max(result.PeakMemoryBytes, earlier.PeakMemoryBytes)
	}
	return result
}

// resultTextBytes is the memory that the text of the problem's result may take.
func (a *attempt) resultTextBytes() int64 {
	in := a.problem.Instance
	return resultsize.Of(a.problem.Schedule, in.Distances.Sites(), in.SiteIDs).Text
}
