package local

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/solverpod"
)

// DryRun lists the solves that [Run] would make, and the core-hours that they take if each
// reaches its time limit. It shows the commands of outside solvers, and warns of missing files and libraries.
// It writes nothing and contacts no server, so it sees stored results only in a folder.
func DryRun(ctx context.Context, manifest *campaign.Manifest, options Options) error {
	studies, err := plan(manifest, &options)
	if err != nil {
		return err
	}
	for _, s := range studies {
		if err := s.preview(ctx); err != nil {
			return err
		}
	}
	if commands := describeOutside(studies, &options); commands != "" {
		fmt.Fprintf(options.Output, "\nWith --allow-solvers, the %s\n", commands)
	}
	if err := checkMethods(studies); err != nil {
		fmt.Fprintln(options.Progress, "warning:", err)
	}
	return nil
}

func (s *study) preview(ctx context.Context) (err error) {
	if !strings.HasPrefix(s.place.Out, "s3://") {
		if s.store, err = s.place.Open(); err != nil {
			return err
		}
	}
	out, warnings := s.options.Output, newWarnings(s)
	table := newTable(out)
	fmt.Fprintln(table, solveHeader+"\tSTATE")
	var (
		stored  int
		hours   float64
		longest time.Duration
		memory  = s.jobs[0].Solve.Limits.Memory
	)
	for _, j := range s.jobs {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		warnings.check(j.input)
		state, limits := "to solve", j.Solve.Limits
		if s.previewStored(ctx, j) {
			state, stored = "stored", stored+1
		} else {
			hours, longest = hours+float64(s.workers(j))*limits.Time.Hours(), max(longest, limits.Time.Duration)
		}
		if limits.Memory.Cmp(memory) > 0 {
			memory = limits.Memory
		}
		fmt.Fprintf(table, "%s\t%s\n", solveColumns(j.Solve), state)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(out, "\n%s, %d already stored. Results go to %s.\n", text.Count(len(s.jobs), "solve"), stored, s.place.Out)
	fmt.Fprintf(out, "Worst case: %.6g core-hours, or about %.6g hours at %d at once, with up to %s of memory each.\n",
		hours, max(hours/float64(s.parallelism), longest.Hours()), s.parallelism, &memory)
	for _, warning := range warnings.lines {
		fmt.Fprintln(s.options.Progress, "warning:", text.Printable(warning))
	}
	return nil
}

// previewStored reports whether a job is known to be stored, without a download or a scratch file.
func (s *study) previewStored(ctx context.Context, j *job) bool {
	if s.store == nil || slices.ContainsFunc(j.input.instance.Sources(), func(source *v1.Source) bool {
		return source.ConfigMapRef != nil || remote(source, s.place)
	}) {
		return false
	}
	j.input.prepare(ctx, s)
	_, found := s.stored(ctx, j)
	return found
}

// warnings collects the files that a run would not find.
type warnings struct {
	study *study
	seen  map[string]bool
	lines []string
}

func newWarnings(s *study) *warnings { return &warnings{study: s, seen: map[string]bool{}} }

func (w *warnings) check(in *input) {
	for _, source := range in.instance.Sources() {
		id := solverpod.SourceID(*source)
		if w.seen[id] {
			continue
		}
		w.seen[id] = true
		var err error
		if source.ConfigMapRef != nil {
			_, err = w.study.manifest.ConfigMapData(in.namespace, *source.ConfigMapRef)
		} else if source.URI != "" && !remote(source, w.study.place) {
			_, err = os.Stat(solverpod.LocalPath(w.study.place.Instances, source.URI))
		}
		if err != nil {
			w.lines = append(w.lines, err.Error())
		}
	}
}
