// Package solve reads one problem from a command's arguments, and solves it or writes it as a model
// for another solver.
package solve

import (
	"context"
	"fmt"
	"io"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/command/input"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// Options holds the flags that solve and export share.
type Options struct {
	Input input.Args
	// Facilities, Objective, MemoryLimit and Gap are as they were typed.
	Facilities, Objective, MemoryLimit, Gap string
	// Proof is the path of the file that solve writes a proof to, or empty.
	Proof string
	// Resume and SaveState are the paths of the search states that solve reads and writes, or empty.
	Resume, SaveState string
	// Solver.MemoryLimit, Solver.GapLimit and Solver.Proof are set from MemoryLimit, Gap and Proof.
	Solver solver.Options
}

// inputs returns the files that no output but the search state may replace.
func (o *Options) inputs() []string { return append(o.Input.Files(), o.Resume) }

// load reads the problem, and prints the notes on its files unless check, if given, refuses it.
// from describes the instance for a record.
func (o *Options) load(ctx context.Context, objective pcenter.Objective, check func(pcenter.Problem) error, stderr io.Writer) (problem pcenter.Problem, from store.Instance, err error) {
	loaded, from, err := o.Input.Load(ctx, o.Solver.MemoryLimit)
	if err != nil {
		return problem, from, err
	}
	problem = pcenter.Problem{Instance: loaded.Instance, Objective: objective}
	if problem.Schedule, err = o.Input.Schedule(o.Facilities, loaded); err == nil && check != nil {
		err = check(problem)
	}
	if err != nil {
		return problem, from, err
	}
	for _, note := range loaded.Notes {
		fmt.Fprintln(stderr, text.Printable(note))
	}
	return problem, from, nil
}
