package main

import (
	"context"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/test/paper/published"
)

func TestMain(m *testing.M) {
	if startedWith(childArgument) || startedWith(launcher.Argument) {
		main()
		return
	}
	m.Run()
}

func TestWrongValueIsAFailure(t *testing.T) {
	var out strings.Builder
	known := published.Problem{Instance: "eil51", Schedule: pcenter.Schedule{4, 5, 6}, Objective: sum, Best: 61, Proven: true}
	wrong := known
	wrong.Best = 62
	b := benchmark{
		folder: testenv.Instances(t), only: regexp.MustCompile(""), journal: &journal{}, out: &out,
		published: []published.Problem{known, wrong},
	}
	if err := b.paper(t.Context()); err != nil {
		t.Fatal(err)
	}
	if len(b.failures) != 1 || !strings.Contains(b.failures[0].Error(), "the paper has 62") {
		t.Errorf("the failures are %v, want one for the value 62", b.failures)
	}
	if !strings.Contains(out.String(), "| Problems proven optimal | 2 of 2 |") {
		t.Errorf("the table lacks the count of solved problems:\n%s", &out)
	}
}

func TestStoppedSolveIsKeptInTheJournal(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	hard := problem{Generate: &instance.Generator{Points: 5000}, Schedule: pcenter.Schedule{50, 100, 150}, Objective: relative}
	measure := func(ctx context.Context) measurement {
		j, err := openJournal(path)
		if err != nil {
			t.Fatal(err)
		}
		b := benchmark{journal: j}
		m, err := b.measure(ctx, b.task(hard, solver.DefaultMethod, 50*time.Millisecond))
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	first := measure(t.Context())
	if first.Optimal || first.CPU <= 0 || first.MiB <= 0 {
		t.Errorf("the solve is measured as %+v", first)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if second := measure(ended); second != first {
		t.Errorf("the journal gives %+v, want %+v", second, first)
	}
}

func TestAgree(t *testing.T) {
	optimum := measurement{Optimal: true, Value: 10, Bound: 10}
	for other, want := range map[measurement]bool{
		optimum:                true,
		{Value: 12, Bound: 9}:  true,
		{Value: unknown}:       true,
		{Value: 9, Bound: 5}:   false,
		{Value: 12, Bound: 11}: false,
	} {
		if err := agree("a", optimum, "b", other); (err == nil) != want {
			t.Errorf("%+v against the optimum 10: %v", other, err)
		}
	}
}

func TestStoppedPeerCountsAtTheLimit(t *testing.T) {
	ours := measurement{Optimal: true, CPU: 0.01}
	stopped, finished := newRatio(measurement{CPU: 11}, ours, 10), newRatio(measurement{Optimal: true, CPU: 0.4}, ours, 10)
	if got := geometricMean([]ratio{stopped, finished}).String(); got != "≥ 200" {
		t.Errorf("the mean of at least 1000 and 40 is %q", got)
	}
}

func TestLargeGivesTheResultFormatsGapForBothObjectives(t *testing.T) {
	var out strings.Builder
	b := benchmark{only: regexp.MustCompile("^pcb3038 50"), journal: &journal{}, out: &out}
	for objective, m := range map[pcenter.Objective]measurement{
		sum:      {Value: 200, Bound: 190, CPU: 60, FirstPlan: 0.5, MiB: 88},
		relative: {Value: 0.12, Bound: 0.06, CPU: 60, FirstPlan: unknown, MiB: 67},
	} {
		p := problem{Instance: "pcb3038", Schedule: pcenter.Schedule{50, 100, 150}, Objective: objective}
		b.journal.entries = append(b.journal.entries, entry{b.task(p, solver.DefaultMethod, time.Minute), m})
	}
	if err := b.large(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, row := range []string{
		"| pcb3038 50,100,150 sum | 60 | 200 | 190 | 5% | 60.0 | 0.500 | 88 |",
		"| pcb3038 50,100,150 relative | 60 | 0.1200 | 0.0600 | 50% | 60.0 | none | 67 |",
	} {
		if !strings.Contains(out.String(), row) {
			t.Errorf("the table lacks %q:\n%s", row, &out)
		}
	}
}

// measureShell measures a shell script as a peer. The sites "1", "2" and "3" have the values 9, 5 and 7.
func measureShell(t *testing.T, script string, limit time.Duration) (measurement, error) {
	t.Helper()
	distances, err := pcenter.NewMatrix(1, 3, []float64{9, 5, 7})
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1}, Objective: sum}
	return measureOutside(t.Context(), v1.Solver{Name: "peer", Command: []string{"sh", "-c", script}}, problem, limit)
}

const unfinishedPeer = `echo '{"bound":0}'; echo '{"open":[["3"]]}'; echo '{"bound":4}'; echo '{"open":[["1"]]}'; `

func TestAStoppedPeerKeepsItsBestPlanAndBound(t *testing.T) {
	m, err := measureShell(t, unfinishedPeer+`printf '{"bou'; sleep 60`, time.Second)
	if want := (measurement{Value: 7, Bound: 4, CPU: 1}); m != want || err != nil {
		t.Errorf("the peer is measured as %+v, %v, want %+v", m, err, want)
	}
}

func TestLoadingCountsNeitherInAPeersTimeNorInItsLimit(t *testing.T) {
	m, err := measureShell(t, "sleep 1.5; "+unfinishedPeer+`sleep 0.2; echo '{"open":[["2"]],"optimal":true}'`, time.Second)
	if want := (measurement{Optimal: true, Value: 5, Bound: 5, CPU: m.CPU}); m != want || err != nil || m.CPU <= 0 || m.CPU > 1 {
		t.Errorf("the peer is measured as %+v, %v", m, err)
	}
}

func TestAPeerThatCrashesFailsTheRun(t *testing.T) {
	for _, before := range []string{"", unfinishedPeer} {
		if _, err := measureShell(t, before+"echo broken >&2; exit 3", time.Minute); err == nil || !strings.Contains(err.Error(), "broken") {
			t.Errorf("after %q, the error is %v", before, err)
		}
	}
}

func TestKnownRadiusIsComparedAfterRounding(t *testing.T) {
	for radius, want := range map[float64]string{1630: "1631.5, improved", 1631: "1631.5", 1632: "1631.5", 1633: "1631.5, below the bound"} {
		cell, err := largeProblem{knownRadius: 1631.5}.compareWithKnown(measurement{Optimal: true, Value: radius, Bound: radius})
		if cell != want || (err != nil) != (radius == 1633) {
			t.Errorf("radius %v: %q, %v", radius, cell, err)
		}
	}
}
