package campaign

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func entry(method v1.Method, s v1.Summary) Entry {
	solve := v1.Solve{Instance: v1.Instance{Name: "eil51"}, Facilities: "4,5", Objective: v1.SumAbsoluteRegret, Method: method, Seed: 1}
	return Entry{Cell: Cell{Name: string(method), Solve: solve}, Summary: s}
}

func TestSummarize(t *testing.T) {
	running := entry("A1-B", v1.Summary{Gap: new(0.9), Seconds: 50})
	running.Running = true
	counts, methods := Summarize([]Entry{
		entry("cover", v1.Summary{Outcome: v1.Optimal, Gap: new(0.0), Seconds: 0}),
		entry("cover", v1.Summary{Outcome: v1.Infeasible, Seconds: 1}),
		entry("cover", v1.Summary{Outcome: v1.TimeLimit, Gap: new(0.2), Seconds: 15}),
		entry("cover", v1.Summary{Outcome: v1.MemoryLimit, Seconds: 7}),
		entry("cover", v1.Summary{Outcome: v1.OOMKilled, Gap: new(0.5), Seconds: 999}),
		entry("A1-B", v1.Summary{Outcome: v1.Failed}),
		entry("A1-B", v1.Summary{}),
		running,
	})
	if want := (v1.Counts{Total: 8, Pending: 1, Running: 1, Optimal: 1, TimeLimit: 1, MemoryLimit: 1, Infeasible: 1, Failed: 2}); counts != want {
		t.Errorf("got %+v, want %+v", counts, want)
	}
	want := []v1.MethodSummary{
		{Method: "A1-B", Objective: v1.SumAbsoluteRegret, Total: 3, Failed: 1},
		// The shifted times 1, 2, 16 and 8 have the geometric mean 4.
		{Method: "cover", Objective: v1.SumAbsoluteRegret, Total: 5, Finished: 4, Solved: 2, Failed: 1,
			MeanGap: new(0.3), MaxGap: new(1.0), ShiftedGeometricMeanSeconds: new(3.0)},
	}
	if diff := cmp.Diff(want, methods, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestASolveAtItsGapLimitIsFinishedAndNotSolved(t *testing.T) {
	counts, methods := Summarize([]Entry{entry("cover", v1.Summary{Outcome: v1.GapLimit, Gap: new(0.01)})})
	if m := methods[0]; counts != (v1.Counts{Total: 1, GapLimit: 1}) || m.Finished != 1 || m.Solved != 0 || m.GapLimit != 1 || *m.MaxGap != 0.01 {
		t.Errorf("got %+v and %+v", counts, m)
	}
}

func TestDisagreements(t *testing.T) {
	found := func(problem string, value, bound float64) v1.Summary {
		return v1.Summary{Outcome: v1.TimeLimit, Problem: problem, Value: &value, Bound: &bound}
	}
	infeasible := v1.Summary{Outcome: v1.Infeasible, Problem: "p"}
	for name, c := range map[string]struct {
		first, second v1.Summary
		want          string
	}{
		"equal":          {found("p", 61, 61), found("p", 61, 61), ""},
		"overlapping":    {found("p", 61, 50), found("p", 70, 61), ""},
		"rounding":       {found("p", 61, 61), found("p", 62, 61+1e-12), ""},
		"other problems": {found("p", 61, 61), found("q", 70, 70), ""},
		"unknown":        {found("", 61, 61), found("", 70, 70), ""},
		"no plan twice":  {infeasible, infeasible, ""},
		"no plan yet":    {infeasible, v1.Summary{Outcome: v1.TimeLimit, Problem: "p", Bound: new(3.0)}, ""},
		"bound too high": {found("p", 61, 61), found("p", 70, 62), "R (seed 1) proves a bound of 62, but cover (seed 1) has a plan of value 61"},
		"above zero":     {found("p", 1, 1e-6), found("p", 0, 0), "cover (seed 1) proves a bound of 1e-06, but R (seed 1) has a plan of value 0"},
		"a plan exists":  {infeasible, found("p", 5, 1), "cover (seed 1) finds no plan, but R (seed 1) has a plan of value 5"},
	} {
		got := ""
		for _, d := range Disagreements([]Entry{entry("cover", c.first), entry("R", c.second)}) {
			got += strings.TrimPrefix(d.String(), "eil51 with 4,5 facilities, sum-absolute-regret: ")
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestSolveListKeepsEveryEntry(t *testing.T) {
	m, err := Load("../api/v1/testdata/stored.yaml")
	if err != nil {
		t.Fatal(err)
	}
	want := expanded(t, m.Campaigns[0], func(c Cell) Entry {
		return Entry{Cell: c, Summary: v1.Summary{Outcome: v1.Optimal, Key: c.Name, Value: new(0.0)}}
	})
	var data bytes.Buffer
	if err := WriteLedger(&data, want); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadLedger(bytes.NewReader(data.Bytes()[:data.Len()/2])); err == nil {
		t.Error("half a solve list was read without an error")
	}
	got, err := ReadLedger(&data)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}
