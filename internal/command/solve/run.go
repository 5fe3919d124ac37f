package solve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"k8s.io/apimachinery/pkg/api/resource"

	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/internal/command/output"
	"nestsolve.dev/nestsolve/internal/command/progress"
	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/internal/result/describe"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

const (
	// minMemoryLimit is the lowest memory limit allowed, as in a manifest.
	minMemoryLimit = 32 << 20
	// maxThreads is the solver's own limit.
	maxThreads = 256
)

// ErrInterrupted says that [Run] was stopped, and has written the best plan so far.
var ErrInterrupted = errors.New("interrupted")

// Run solves the problem and writes the outputs.
func Run(ctx context.Context, o Options, out output.Options, stdout, stderr io.Writer) error {
	if err := o.checkStateMethod(); err != nil {
		return err
	}
	objective, err := o.checkSolve(out)
	if err != nil {
		return err
	}
	proofFile, err := o.checkProofFile(out)
	if err != nil {
		return err
	}
	states, err := o.checkStateFiles(out, stderr)
	if err != nil {
		return err
	}
	defer memory.PaceCollector(o.Solver.MemoryLimit)()
	problem, from, err := o.load(ctx, objective, func(problem pcenter.Problem) error {
		if err := problem.Validate(); err != nil {
			return fmt.Errorf("%s: %w", o.Input.MainFile(), err)
		}
		return out.CheckInstance(problem.Instance)
	}, stderr)
	if err == nil {
		err = states.prepare(ctx, problem, &o.Solver)
	}
	if err == nil && o.Solver.Proof {
		err = proofFile.Clear()
	}
	if err != nil {
		return err
	}

	update, stop := progress.Start(stderr, problem.Instance)
	o.Solver.Progress = update
	solved, err := solver.Solve(ctx, problem, o.Solver)
	stop()
	if solved == nil {
		return err
	}
	record := store.NewResult(problem, o.Solver, solved, from)
	// An interrupted solve writes its state and its proof too. A second signal ends the process.
	ctx = context.WithoutCancel(ctx)
	stateErr := states.save(ctx, solved.State)
	var proofErr error
	if o.Solver.Proof {
		record.Proof, proofErr = proofFile.Write(func(w io.Writer) error { return solved.Proof.Write(ctx, w) })
		if proofErr == nil && !record.Proof.Written() && out.Format != "text" {
			fmt.Fprintln(stderr, describe.Proof(record.Proof))
		}
	}
	if err := errors.Join(stateErr, proofErr, out.Write(stdout, stderr, describe.Outcome{Problem: problem, Solved: solved, Record: record})); err != nil {
		return err
	}
	if solved.Status == solver.Interrupted {
		return ErrInterrupted
	}
	return nil
}

// checkProofFile returns the file that takes the proof, if one is asked for.
func (o *Options) checkProofFile(out output.Options) (output.ProofFile, error) {
	if !o.Solver.Proof {
		return "", nil
	}
	path, err := out.CheckReplaceable("proof", o.Proof, o.inputs())
	return output.ProofFile(path), err
}

// checkSolve validates the flags before any file is read, and returns the objective.
func (o *Options) checkSolve(out output.Options) (pcenter.Objective, error) {
	o.Solver.Proof = o.Proof != ""
	switch threads := o.Solver.Threads; {
	case o.Solver.Proof && slices.Contains(solver.Methods(), o.Solver.Method) && !solver.WritesProof(o.Solver.Method):
		return "", usage.Errorf("--proof: method %s writes no proof; use %s", o.Solver.Method, solver.DefaultMethod)
	case threads < 1 || threads > maxThreads:
		return "", usage.Errorf("--threads %d is not a number from 1 to %d", threads, maxThreads)
	case threads > 1 && o.Solver.Method != solver.DefaultMethod:
		return "", usage.Errorf("--threads %d: only the method %s uses more than one", threads, solver.DefaultMethod)
	}
	objective, err := pcenter.ParseObjective(o.Objective)
	if err != nil {
		return "", usage.Errorf("%w", err)
	}
	if err := o.parseLimits(); err != nil {
		return "", err
	}
	if err := o.Input.Check(); err != nil {
		return "", err
	}
	if _, err := pcenter.ParseSchedule(o.Facilities, 0); o.Facilities != "" && err != nil && !errors.Is(err, pcenter.ErrNoOwnP) {
		return "", usage.Errorf("%w", err)
	}
	if err := out.Check(o.inputs()); err != nil {
		return "", err
	}
	if err := solver.Check(o.Solver.Method, objective); err != nil {
		if !solver.Fits(o.Solver.Method, objective) {
			return "", usage.Errorf("%w", err)
		}
		return "", err
	}
	return objective, nil
}

// parseLimits checks the three limits, and sets them in the solver's options.
func (o *Options) parseLimits() error {
	if o.Solver.TimeLimit < 0 {
		return usage.Errorf("--time-limit %v is negative", o.Solver.TimeLimit)
	}
	size, err := resource.ParseQuantity(o.MemoryLimit)
	if o.Solver.MemoryLimit = size.Value(); err != nil || !size.IsZero() && o.Solver.MemoryLimit < minMemoryLimit {
		return usage.Errorf("--memory-limit %q is not a size of at least 32Mi, such as 512Mi or 2Gi", o.MemoryLimit)
	}
	if o.Solver.GapLimit, err = gaplimit.Parse(o.Gap); err != nil {
		return usage.Errorf("--gap %w", err)
	}
	return nil
}
