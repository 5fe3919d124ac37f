// Command bench measures the default method by itself and against other solvers, and prints
// Markdown tables. docs/benchmarks.md describes the suites and how they are measured.
//
//	go run ./test/bench [flags] [SUITE...]
//
// Run it from the root of the checkout. The exit status is 1 after a wrong value, a disagreement
// between solvers, or one of the paper's problems that is not solved within its limit.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/test/paper/published"
)

// benchmark holds what the suites share.
type benchmark struct {
	// folder holds pmed/ and tsplib/.
	folder string
	only   *regexp.Regexp
	// problems, unless it is empty, replaces those of resume and workers, which solve each with all seeds.
	problems []string
	seeds    []int64
	// limit replaces each suite's own limits, unless it is 0.
	limit     time.Duration
	published []published.Problem
	journal   *journal
	// python is the interpreter for CP-SAT and spopt, once it is installed.
	python string
	// program is nestsolve, once it is built.
	program string
	out     io.Writer
	// failures collects the failed checks, so that the tables are still printed.
	failures []error
}

var suites = map[string]func(*benchmark, context.Context) error{
	"paper":   (*benchmark).paper,
	"peers":   (*benchmark).peers,
	"large":   (*benchmark).large,
	"hard":    (*benchmark).hard,
	"release": (*benchmark).againstRelease,
	"threads": (*benchmark).threads,
	"proofs":  (*benchmark).proofs,
	"study":   (*benchmark).study,
	"resume":  (*benchmark).resume,
	"workers": (*benchmark).workers,
}

func suiteNames() string { return strings.Join(slices.Sorted(maps.Keys(suites)), ", ") }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var err error
	switch {
	case startedWith(childArgument):
		err = serveTask(ctx, os.Stdin, os.Stdout)
	case startedWith(launcher.Argument):
		err = launcher.Serve(os.Stdin, os.Stdout, io.Discard)
	default:
		err = run(ctx)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// startedWith reports whether the process has that one argument, as those have that the benchmark starts of itself.
func startedWith(argument string) bool { return slices.Equal(os.Args[1:], []string{argument}) }

func run(ctx context.Context) (err error) {
	b := benchmark{out: os.Stdout}
	flag.StringVar(&b.folder, "instances", os.Getenv("NESTSOLVE_INSTANCES"), "the `folder` that holds pmed/ and tsplib/")
	flag.DurationVar(&b.limit, "limit", 0, "the time of each solve, in place of the suites' own limits")
	only := flag.String("only", "", "a regular `expression` that selects problems by names such as \"eil51 4,5,6 sum\"")
	flag.Func("problem", "a `name` such as \"a280 10,20,30 sum\", for resume and workers to solve in place of their own problems; may be repeated", func(name string) error {
		b.problems = append(b.problems, name)
		_, err := parseProblem(name)
		return err
	})
	seeds := flag.String("seeds", "1", "the `list` of seeds, such as 1,2,3, with which resume and workers solve each problem")
	journalPath := flag.String("journal", "", "a `file` to which each measurement is appended; measurements already in it are reused")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: bench [flags] [SUITE...]\nThe suites are "+suiteNames()+". The default is paper and peers.")
		flag.PrintDefaults()
	}
	flag.Parse()

	names := flag.Args()
	if len(names) == 0 {
		names = []string{"paper", "peers"}
	}
	for _, name := range names {
		if suites[name] == nil {
			return fmt.Errorf("unknown suite %q: give flags first, and then any of %s", name, suiteNames())
		}
	}
	if b.limit < 0 {
		return errors.New("-limit must not be negative")
	}
	if info, err := os.Stat(b.folder); err != nil || !info.IsDir() {
		return errors.New("set NESTSOLVE_INSTANCES, or -instances, to the folder that holds pmed/ and tsplib/")
	}
	if b.only, err = regexp.Compile(*only); err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	if b.seeds, err = parseSeeds(*seeds); err != nil {
		return fmt.Errorf("-seeds: %w", err)
	}
	if b.published, err = published.Read("."); err != nil {
		return err
	}
	if b.journal, err = openJournal(*journalPath); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.removeProgram()) }()
	for _, name := range names {
		if err := suites[name](&b, ctx); err != nil {
			return errors.Join(append(b.failures, err)...)
		}
	}
	return errors.Join(b.failures...)
}

// recordFailure adds err, unless it is nil, to the run's failures.
func (b *benchmark) recordFailure(p problem, err error) {
	if err != nil {
		b.failures = append(b.failures, fmt.Errorf("%s: %w", p, err))
	}
}

func (b *benchmark) selects(p problem) bool { return b.only.MatchString(p.String()) }
