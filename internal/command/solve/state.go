package solve

// This file reads the search state that --resume names, and writes the one that --save-state asks for.
// The only file that is ever overwritten is a state whose work the new one holds.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"sync/atomic"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/base/wholefile"
	"nestsolve.dev/nestsolve/internal/command/output"
	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// stateFiles holds the files of one solve's search states.
type stateFiles struct {
	// from is the file to resume from, as it was typed, and to the absolute path of that to write. Either may be empty.
	from, to string
	stderr   io.Writer
	// resumed describes the file that the solve went on from. It is nil if there was none.
	resumed fs.FileInfo
	// partlyUsed says that the solver has left out a part of that state.
	partlyUsed atomic.Bool
}

// checkStateFiles refuses --resume and --save-state before the instance is read, if they cannot work.
func (o *Options) checkStateFiles(out output.Options, stderr io.Writer) (f *stateFiles, err error) {
	f = &stateFiles{from: o.Resume, stderr: stderr}
	if o.SaveState != "" {
		if o.Proof != "" && output.Resolve(o.Proof) == output.Resolve(o.SaveState) {
			return nil, usage.Errorf("--save-state %s: another output has that name", o.SaveState)
		}
		if f.to, err = out.CheckReplaceable("save-state", o.SaveState, o.Input.Files()); err != nil {
			return nil, err
		}
	}
	if f.from == "" {
		return f, nil
	}
	switch info, err := os.Stat(f.from); {
	case errors.Is(err, fs.ErrNotExist) && output.Resolve(f.from) == f.to:
		f.from = "" // This is the first run of a command that is repeated.
	case err != nil:
		return nil, fmt.Errorf("--resume: %w", err)
	case info.IsDir():
		return nil, fmt.Errorf("--resume %s: give the name of a file, and not of a folder", f.from)
	}
	return f, nil
}

// checkStateMethod refuses --resume and --save-state for a method that has no search state.
func (o *Options) checkStateMethod() error {
	method, flag := o.Solver.Method, "--resume"
	if o.Resume+o.SaveState == "" || solver.HasState(method) || !slices.Contains(solver.Methods(), method) {
		return nil
	}
	if o.Resume == "" {
		flag = "--save-state"
	}
	return usage.Errorf("%s: method %s has no search state; use %s", flag, method, solver.DefaultMethod)
}

// prepare sets the solver's options for both files. It adds the time of a resumed state to the time limit.
func (f *stateFiles) prepare(ctx context.Context, problem pcenter.Problem, options *solver.Options) error {
	options.KeepState = f.to != ""
	if f.from == "" {
		return nil
	}
	limited, stop := memory.WithLimit(ctx, options.MemoryLimit)
	defer stop()
	state, info, err := readState(limited, f.from, problem)
	switch {
	case err != nil && limited.Err() != nil:
		return fmt.Errorf("--resume %s: %w", f.from, context.Cause(limited))
	case errors.Is(err, solver.ErrUnusableState):
		fmt.Fprintf(f.stderr, "warning: --resume %s: %v. The solve starts from scratch, and the file is kept.\n", f.from, err)
		return nil
	case err != nil:
		return fmt.Errorf("--resume %s: %w", f.from, err)
	}
	f.resumed, options.Resume = info, state
	options.Warn = func(err error) {
		f.partlyUsed.Store(true)
		fmt.Fprintf(f.stderr, "warning: --resume %s: %v\n", f.from, err)
	}
	if options.TimeLimit > 0 {
		options.TimeLimit += min(state.Elapsed(), math.MaxInt64-options.TimeLimit)
	}
	return nil
}

func readState(ctx context.Context, path string, problem pcenter.Problem) (*solver.State, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, nil, err
	}
	state, err := solver.ReadState(ctx, file, problem)
	return state, info, err
}

// save writes the state of a solve that stopped early, if that was asked for. state may be nil.
func (f *stateFiles) save(ctx context.Context, state *solver.State) error {
	if f.to == "" || state == nil {
		return nil
	}
	err := wholefile.Replace(f.to, func(w io.Writer) error {
		if err := state.Write(ctx, w); err != nil {
			return err
		}
		return f.setAside()
	})
	if err != nil {
		return fmt.Errorf("--save-state %s: %w", f.to, err)
	}
	fmt.Fprintf(f.stderr, "The search state is in %s. --resume goes on from it.\n", f.to)
	return nil
}

// setAside gives the file that is about to be replaced an unused name, unless the new state holds all its work.
func (f *stateFiles) setAside() error {
	info, err := os.Stat(f.to)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case os.SameFile(info, f.resumed) && info.ModTime().Equal(f.resumed.ModTime()) && !f.partlyUsed.Load():
		return nil
	}
	for k := 1; ; k++ {
		aside := fmt.Sprintf("%s.old%d", f.to, k)
		if _, err := os.Lstat(aside); err == nil {
			continue
		}
		if err := os.Rename(f.to, aside); err != nil {
			return err
		}
		fmt.Fprintf(f.stderr, "warning: the new search state does not hold what was in %s, so that file is now %s\n", f.to, aside)
		return nil
	}
}
