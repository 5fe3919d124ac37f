package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"time"
)

// unknown stands for +Inf, which JSON cannot hold.
const unknown = math.MaxFloat64

// task is one solve.
type task struct {
	problem
	// Solver is a method of nestsolve, a key of scripts, release or checkout.
	Solver  string `json:"solver"`
	Threads int    `json:"threads"`
	// Limit is the CPU time for each thread, in seconds.
	Limit float64 `json:"limit"`
	// WithProof asks for a proof, which is then written and checked.
	WithProof bool `json:"withProof,omitempty"`
	// Processes, if set, has the nestsolve program solve it with Seed. Limit is then wall-clock time.
	Processes *processes `json:"processes,omitempty"`
	Seed      int64      `json:"seed,omitempty"`
}

// measurement is the outcome of a task. Times are in seconds, and exclude reading the instance.
type measurement struct {
	Optimal bool    `json:"optimal"`
	Value   float64 `json:"value"`
	Bound   float64 `json:"bound"`
	// CPU is wall-clock time on one core for the solvers in Python.
	CPU float64 `json:"cpu"`
	// The rest is not measured for them.
	Wall      float64 `json:"wall,omitempty"`
	FirstPlan float64 `json:"firstPlan,omitempty"`
	// MiB is the peak resident memory of the process, reading included.
	MiB float64 `json:"mib,omitempty"`
	// Proof is not part of the other figures.
	Proof proofMeasurement `json:"proof,omitzero"`
	// These are for a task with Processes, whose times include reading. Stops counts the processes that a signal
	// ended. RecordedCPU and Joined are the CPU time and the workers that the stored result gives.
	Stops       int     `json:"stops,omitempty"`
	RecordedCPU float64 `json:"recordedCPU,omitempty"`
	Joined      int     `json:"joined,omitempty"`
}

// task returns a solve on one thread. -limit overrides its limit.
func (b *benchmark) task(p problem, solver string, limit time.Duration) task {
	return task{problem: p, Solver: solver, Threads: 1, Limit: cmp.Or(b.limit, limit).Seconds()}
}

// measure runs a task in a process of its own, unless the journal holds it.
func (b *benchmark) measure(ctx context.Context, t task) (m measurement, err error) {
	if m, found := b.journal.find(t); found {
		return m, nil
	}
	switch {
	case t.Processes != nil:
		m, err = b.measureProgram(ctx, t)
	case t.Solver == release || t.Solver == checkout:
		m, err = b.measureCommand(ctx, t)
	case scripts[t.Solver] != "":
		m, err = b.measureScript(ctx, t)
	default:
		m, err = b.measureMethod(ctx, t)
	}
	if err != nil {
		return m, fmt.Errorf("%s on %s: %w", t.Solver, t.problem, cmp.Or(ctx.Err(), err))
	}
	fmt.Fprintf(os.Stderr, "%s, %s: %s in %s s\n", t.problem, t.Solver, m.outcome(), figure(m.CPU))
	return m, b.journal.add(t, m)
}

func (b *benchmark) measureMethod(ctx context.Context, t task) (m measurement, err error) {
	self, err := os.Executable()
	if err != nil {
		return m, err
	}
	child := exec.CommandContext(ctx, self, childArgument)
	child.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", t.Threads))
	err = exchange(child, request{Task: t, Folder: b.folder}, &m)
	return m, err
}

// exchange runs a command that reads one JSON value and writes another.
func exchange(child *exec.Cmd, input, output any) error {
	encoded, err := json.Marshal(input)
	if err != nil {
		return err
	}
	child.Stdin, child.Stderr = bytes.NewReader(encoded), os.Stderr
	printed, err := child.Output()
	if err != nil {
		return err
	}
	return json.Unmarshal(printed, output)
}

// agree returns an error if, of two solves of one problem, one's bound is above the other's value.
// An optimum is its own bound, so two optima must be equal.
func agree(nameA string, a measurement, nameB string, b measurement) error {
	if a.Bound > b.Value || b.Bound > a.Value {
		return fmt.Errorf("%s puts the optimum in [%v, %v], and %s in [%v, %v]", nameA, a.Bound, a.Value, nameB, b.Bound, b.Value)
	}
	return nil
}
