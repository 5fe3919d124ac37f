package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/planfile"
	"nestsolve.dev/nestsolve/report"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

var solveFormats = []string{"text", "json", "csv", "geojson"}

// solveOutput holds the flags that say what to write.
type solveOutput struct {
	format                  string
	plan, assignments, plot []string
}

// solveOutcome is all that the outputs are made from.
type solveOutcome struct {
	problem pcenter.Problem
	solved  *solver.Result
	record  *store.Result
}

// solveFile is one file that was asked for. Its format is its extension.
type solveFile struct{ flag, path, format string }

func (o *solveOutput) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&o.format, "output", "o", "text", "the `FORMAT` to print: text, json (the whole result), csv or geojson (the plan)")
	flags.StringArrayVar(&o.plan, "plan", nil, "write each site's opening period to `FILE`.csv or FILE.geojson")
	flags.StringArrayVar(&o.assignments, "assignments", nil, "write each customer's nearest site in each period to `FILE`.csv or FILE.geojson")
	flags.StringArrayVar(&o.plot, "plot", nil, "draw the plan as a map in `FILE`.svg")
	solveComplete(cmd, "output", solveFormats...)
}

func (o *solveOutput) files() []solveFile {
	var files []solveFile
	add := func(flag string, paths []string) {
		for _, path := range paths {
			files = append(files, solveFile{flag, path, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))})
		}
	}
	add("plan", o.plan)
	add("assignments", o.assignments)
	add("plot", o.plot)
	return files
}

// check refuses outputs that could not be written after a long solve, or that would destroy an input.
func (o *solveOutput) check(inputs []string) error {
	if !slices.Contains(solveFormats, o.format) {
		return usageErrorf("unknown output format %q: use one of %s", o.format, strings.Join(solveFormats, ", "))
	}
	taken := map[string]bool{}
	for _, file := range o.files() {
		formats := []string{"csv", "geojson"}
		if file.flag == "plot" {
			formats = []string{"svg"}
		}
		switch {
		case !slices.Contains(formats, file.format):
			return usageErrorf("--%s %s: the name must end in .%s", file.flag, file.path, strings.Join(formats, " or ."))
		case taken[filepath.Clean(file.path)]:
			return usageErrorf("--%s %s: another output has that name", file.flag, file.path)
		}
		taken[filepath.Clean(file.path)] = true
		if err := solveCheckWritable(file.path, inputs); err != nil {
			return fmt.Errorf("--%s: %w", file.flag, err)
		}
	}
	return nil
}

// solveCheckWritable opens a file for writing, and leaves it as it was.
func solveCheckWritable(path string, inputs []string) error {
	info, err := os.Stat(path)
	if err != nil {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		return errors.Join(file.Close(), os.Remove(path))
	}
	for _, input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return fmt.Errorf("%s is an input, and would be overwritten", path)
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// checkInstance refuses maps of an instance without coordinates.
func (o *solveOutput) checkInstance(in *pcenter.Instance) error {
	for _, file := range append(o.files(), solveFile{"output", o.format, o.format}) {
		if in.Layout == nil && (file.format == "geojson" || file.format == "svg") {
			return fmt.Errorf("--%s %s needs coordinates, and %s has none; a matrix takes them from tables of demand and sites",
				file.flag, file.path, in.Name)
		}
	}
	return nil
}

// write tries every output, so that one that fails loses no other.
func (o *solveOutput) write(cmd *cobra.Command, outcome solveOutcome) error {
	faults := []error{o.print(cmd.OutOrStdout(), cmd.ErrOrStderr(), outcome)}
	for _, file := range o.files() {
		if outcome.solved.Plan == nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "There is no plan, so %s was not written.\n", file.path)
			continue
		}
		out, err := os.Create(file.path)
		if err == nil {
			err = errors.Join(file.write(out, outcome), out.Close())
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("--%s %s: %w", file.flag, file.path, err))
		}
	}
	return errors.Join(faults...)
}

func (o *solveOutput) print(stdout, stderr io.Writer, outcome solveOutcome) error {
	switch o.format {
	case "text":
		_, err := io.WriteString(stdout, solveText(outcome))
		return err
	case "json":
		_, err := outcome.record.WriteTo(stdout)
		return err
	}
	// A table of sites does not say whom it leaves out, or whether it is optimal.
	if skipped := outcome.record.Instance.Skipped; len(skipped) > 0 {
		fmt.Fprintln(stderr, solveSkipped(skipped))
	}
	fmt.Fprintln(stderr, solveVerdict(outcome))
	if outcome.solved.Plan == nil {
		return nil
	}
	return solveFile{flag: "plan", format: o.format}.write(stdout, outcome)
}

func (f solveFile) write(w io.Writer, outcome solveOutcome) error {
	build := planfile.Sites
	switch f.flag {
	case "plot":
		return report.Map(w, outcome.problem.Instance, outcome.solved)
	case "assignments":
		build = planfile.Assignments
	}
	table, err := build(outcome.problem, outcome.solved.Plan)
	switch {
	case err != nil:
		return err
	case f.format == "csv":
		return table.WriteCSV(w)
	}
	return table.WriteGeoJSON(w)
}
