// Package show gives the outputs of solve for a stored result, after checking it against its instance.
package show

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/command/output"
	"nestsolve.dev/nestsolve/internal/command/verify"
	"nestsolve.dev/nestsolve/internal/result/describe"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// Options says how to read a result's instance, and what to write.
type Options struct {
	// Instances and Columns are as in [verify.Verifier].
	Instances string
	Columns   map[string]string
	Output    output.Options
}

// Run shows the result at a path or s3:// address.
func Run(ctx context.Context, location string, options Options, stdout, stderr io.Writer) error {
	record, from, err := verify.Read(ctx, location)
	if err != nil {
		return err
	}
	if err := options.Output.Check(inputPaths(record, options.Instances)); err != nil {
		return err
	}
	if record.Status == store.Failed || record.Status == store.OOMKilled {
		return fmt.Errorf("%s: the solve failed, and has no plan: %s", location, record.Message)
	}
	checked, err := (&verify.Verifier{Store: from, Instances: options.Instances, Columns: options.Columns}).Result(ctx, record)
	if checked.Misread {
		fmt.Fprintln(stderr, "WARNING", text.Printable(checked.Mismatches[0]))
		return printAsStored(stdout, record, options.Output)
	}
	var outcome describe.Outcome
	if err == nil {
		outcome, err = outcomeOf(record, checked)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", location, err)
	}
	if err := options.Output.CheckInstance(outcome.Problem.Instance); err != nil {
		return err
	}
	verify.WarnOfErrata(stderr, record)
	return options.Output.Write(stdout, stderr, outcome)
}

// inputPaths returns where the files of a result's instance may be on this machine.
func inputPaths(record *store.Result, instances string) []string {
	if record.Instance.Source == nil {
		return nil
	}
	var paths []string
	for _, source := range record.Instance.Source.Sources() {
		paths = append(paths, solverpod.LocalPath(record.Instance.Base, source.URI), solverpod.LocalPath(instances, source.URI))
	}
	return paths
}

// printAsStored prints a result whose instance this release reads differently. Only text and JSON are
// possible, because all other outputs are made from the instance.
func printAsStored(stdout io.Writer, record *store.Result, wanted output.Options) (err error) {
	switch {
	case wanted.HasFiles() || wanted.Format != "text" && wanted.Format != "json":
		err = errors.New("the result no longer matches its instance, so it can only be shown as text or JSON")
	case wanted.Format == "json":
		_, err = record.WriteTo(stdout)
	default:
		_, err = io.WriteString(stdout, describe.Record(record))
	}
	return err
}

// outcomeOf returns the problem and the result of a record that passed its check.
func outcomeOf(record *store.Result, checked verify.Outcome) (describe.Outcome, error) {
	if checked.Mismatches != nil {
		return describe.Outcome{}, fmt.Errorf("the result does not match its instance: %s", strings.Join(checked.Mismatches, "; "))
	}
	problem := verify.ProblemOf(record, checked.Instance)
	problem.Instance.Name = record.Instance.Name
	solved, err := restore.Result(problem, record)
	return describe.Outcome{Problem: problem, Solved: solved, Record: record}, err
}
