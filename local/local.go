// Package local runs the Campaigns of a manifest on one machine. The solves run in child processes
// that do what a pod does on a cluster, so the two share their results.
package local

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"k8s.io/utils/clock"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solverpod"
)

// DefaultOut is the folder for the results of a manifest that names no bucket.
const DefaultOut = "out"

// Options holds the settings of a run. The zero value prints nothing.
type Options struct {
	// Instances is the folder or s3:// address of relative uris. Where empty, it is the
	// working directory.
	Instances string
	// Out is the folder or s3:// address for the results. Where empty, it is the
	// manifest's storage, or else [DefaultOut].
	Out string
	// Parallelism is the most solver processes that run at once. Where 0, it is the number of cores, or
	// the manifest's parallelism if that is lower.
	Parallelism int
	// Executable is the nestsolve program that runs the solves. Where empty, it is this program.
	Executable string
	// AllowSolvers lets the manifest's outside solvers run. Their commands have all the rights of this process.
	// Executable, or this program, must then be nestsolve itself.
	AllowSolvers bool
	// SolverFolder is the folder in which they start. Where empty, it is the working directory.
	SolverFolder string
	// Baseline holds published results for the report to compare with. It may be nil.
	Baseline *report.Baseline
	// Output receives the final summary.
	Output io.Writer
	// Progress receives notes, and a progress bar if it is a terminal or else a line for each solve.
	Progress io.Writer

	// clock times the pauses between attempts. Tests replace it.
	clock clock.Clock
}

// Run solves whatever of the manifest is not stored yet, and writes the report. It returns an
// error if a solve failed; the others are still solved and reported. If ctx ends, the running
// solves save checkpoints, from which the next run resumes.
func Run(ctx context.Context, manifest *campaign.Manifest, options Options) error {
	studies, err := plan(manifest, &options)
	if err != nil {
		return err
	}
	if commands := describeOutside(studies, &options); commands != "" && !options.AllowSolvers {
		return fmt.Errorf("the manifest's %s\nIf you trust it, give --allow-solvers", commands)
	}
	if err := checkMethods(studies); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "nestsolve-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	for _, s := range studies {
		if err := s.open(ctx, scratch); err != nil {
			return err
		}
	}
	var failures []error
	for _, s := range studies {
		if ctx.Err() == nil {
			failures = append(failures, s.run(ctx))
		}
	}
	return errors.Join(append(failures, ctx.Err())...)
}

// checkMethods refuses a method that cannot run on this machine.
func checkMethods(studies []*study) error {
	checked := map[[2]string]bool{}
	for _, s := range studies {
		for _, j := range s.jobs {
			pair := [2]string{string(j.Solve.Method), string(j.Solve.Objective)}
			if checked[pair] || j.Solve.Solver() != nil {
				continue
			}
			checked[pair] = true
			if err := solver.Check(pair[0], pcenter.Objective(pair[1])); err != nil {
				return err
			}
		}
	}
	return nil
}

// run solves a study, and reports on it even if it was interrupted.
func (s *study) run(ctx context.Context) error {
	stopped := s.solveAll(ctx)
	if stopped != nil && ctx.Err() == nil {
		return stopped
	}
	uncancelled := context.WithoutCancel(ctx)
	entries := make([]campaign.Entry, len(s.jobs))
	for k, j := range s.jobs {
		entries[k] = j.Entry
	}
	if err := solverpod.RecordFailures(uncancelled, s.store, entries); err != nil {
		return err
	}
	if err := solverpod.RemoveCheckpoints(uncancelled, s.store, entries); err != nil {
		fmt.Fprintln(s.options.Progress, "cleaning up failed:", err)
	}
	summary, err := report.Write(uncancelled, s.store, report.Options{
		Title: strings.Join(s.names, ", "), Entries: entries, Baseline: s.options.Baseline,
	})
	if err != nil {
		return fmt.Errorf("the results are in %s, but their report failed: %w", s.store, err)
	}
	s.printSummary(summary)
	switch {
	case summary.Counts.Failed > 0:
		return fmt.Errorf("%d of %s failed", summary.Counts.Failed, text.Count(len(entries), "solve"))
	case len(summary.Disagreements) > 0:
		return errors.New("solves of the same problem contradict each other")
	}
	return nil
}
