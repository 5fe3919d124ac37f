package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"

	"nestsolve.dev/nestsolve/solver"
)

// childArgument makes the command solve the request on its standard input.
const childArgument = "child"

// memoryLimit protects the machine. No solve of the suites comes near it.
const memoryLimit = 6 << 30

type request struct {
	Task   task
	Folder string
}

// serveTask runs in a child process: it reads one task, solves it and writes the measurement.
func serveTask(ctx context.Context, in io.Reader, out io.Writer) error {
	var r request
	if err := json.NewDecoder(in).Decode(&r); err != nil {
		return err
	}
	t := r.Task
	problem, err := t.load(ctx, r.Folder)
	if err != nil {
		return err
	}
	// Load HiGHS and collect the reader's garbage now, so that neither counts as solving time.
	if err := solver.Check(t.Solver, t.Objective); err != nil {
		return err
	}
	runtime.GC()

	limited, stop := withCPULimit(ctx, duration(t.Limit), t.Threads)
	defer stop()
	before := cpuTime()
	result, err := solver.Solve(limited, problem, solver.Options{Method: t.Solver, Threads: t.Threads, MemoryLimit: memoryLimit, Proof: t.WithProof})
	cpu := cpuTime() - before
	if err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)) {
		return err
	}
	if result.Status == solver.Infeasible {
		return fmt.Errorf("a feasible problem is called infeasible: %s", result.Message)
	}
	m := measurement{
		Optimal: result.Status == solver.Optimal, Value: min(result.Value, unknown), Bound: result.Bound,
		CPU: cpu.Seconds(), Wall: result.Stats.Elapsed.Seconds(), FirstPlan: firstPlan(result.History), MiB: peakMiB(),
	}
	if t.WithProof {
		if m.Proof, err = measureProof(ctx, problem, result); err != nil {
			return fmt.Errorf("the proof: %w", err)
		}
	}
	return json.NewEncoder(out).Encode(m)
}

// firstPlan returns the wall-clock seconds until a plan had a finite value.
func firstPlan(history []solver.Improvement) float64 {
	for _, step := range history {
		if !math.IsInf(step.Value, 1) {
			return step.Elapsed.Seconds()
		}
	}
	return unknown
}
