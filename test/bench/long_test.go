package main

import (
	"regexp"
	"strings"
	"syscall"
	"testing"
)

func TestLongProblemsAreWellFormed(t *testing.T) {
	for suite, names := range longProblems {
		for _, name := range names {
			if p, err := parseProblem(name); err != nil || p.String() != name {
				t.Errorf("%s: %q is read as %q (%v)", suite, name, p, err)
			}
		}
	}
	for _, name := range []string{"a280", "a280 p sum", "a280 4,5 median"} {
		if _, err := parseProblem(name); err == nil {
			t.Errorf("%q is accepted", name)
		}
	}
}

func TestResumeAndWorkersCompareTimesAndValues(t *testing.T) {
	var out strings.Builder
	b := benchmark{only: regexp.MustCompile(""), problems: []string{"a280 10,20,30 sum"}, seeds: []int64{7}, journal: &journal{}, out: &out}
	tasks, err := b.longTasks("resume")
	if err != nil {
		t.Fatal(err)
	}
	for how, m := range map[processes]measurement{
		{}: {Value: 102, CPU: 30},
		{Signal: syscall.SIGTERM, Stops: maxTerms, After: 6}: {Value: 102, CPU: 36, Stops: 5},
		{Signal: syscall.SIGKILL, Stops: kills, After: 10}:   {Value: 102, CPU: 39, RecordedCPU: 31, Stops: 2},
		{Workers: 1}: {Value: 102, CPU: 30, Wall: 30},
		{Workers: 2}: {Value: 103, CPU: 40, Wall: 20, Joined: 2},
	} {
		tasks[0].Processes, m.Optimal, m.Bound = &how, true, m.Value
		b.journal.entries = append(b.journal.entries, entry{tasks[0], m})
	}
	if err := b.resume(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := b.workers(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, row := range []string{
		"| 7 | 102, optimal | 30.0 | 6.00 | 5 | 36.0 | 1.20 |\n| Geometric mean |",
		"| 7 | 10.0 | 2 | 4.00 | 8 | 39.0 | 1.30 |",
		"| 7 | 103, optimal | 30.0 | 30.0 | 20.0 | 40.0 | 2 | 1.50 |\n| Geometric mean |",
	} {
		if !strings.Contains(out.String(), row) {
			t.Errorf("the tables lack %q:\n%s", row, &out)
		}
	}
	if len(b.failures) != 1 || !strings.Contains(b.failures[0].Error(), "two in [103, 103]") {
		t.Errorf("the failures are %v, want one for the value 103", b.failures)
	}
}
