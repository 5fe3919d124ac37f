//go:build unix

package outside

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/downsample"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func TestASolverThatReadsOnlyItsFolderAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(120) {
		objective := []pcenter.Objective{pcenter.SumAbsoluteRegret, pcenter.MaxRelativeRegret}[seed%2]
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 10, Sites: 6, Open: 5, Periods: 4}, objective)
		answer := bruteforce.Solve(problem)
		o, err := prepare(t, Request{Problem: problem, Solver: v1.Solver{Command: []string{self(t), "enumerate"}}}).Run(t.Context())
		if math.IsInf(answer.Value, 1) && err != nil && strings.Contains(err.Error(), "reported no plan") {
			continue
		}
		if err == nil {
			err = answer.Check(problem, o.Result)
		}
		if err != nil || o.Result.Status != solver.Optimal && o.Result.Status != solver.Infeasible {
			t.Fatalf("seed %d: %v, %+v", seed, err, o.Result)
		}
	}
}

func TestReportsGiveTheStatus(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]struct {
		status       solver.Status
		value, bound float64
		message      string
	}{
		`say "$A"`:           {feasible, 30, 0, ""},
		`say "$B"; say "$A"`: {feasible, 20, 0, ""},
		`say '"bound": 15'; say "$A"',"bound": 12'`:  {feasible, 30, 15, ""},
		`say "$B"',"bound": 19.999999'`:              {feasible, 20, 19.999999, ""},
		`say "$B"',"bound": -5, "nodes": 7'`:         {feasible, 20, 0, ""},
		`say "$B"',"bound": null, "optimal": false'`: {feasible, 20, 0, ""},
		`say '"bound": 20'; say "$B"`:                {solver.Optimal, 20, 20, ""},
		`say "$B"; say '"optimal": true'`:            {solver.Optimal, 20, 20, ""},
		`printf ' {%s}\r\n{%s}' "$A" "$B"`:           {feasible, 20, 0, ""},
		`say "$A"; say "$B" >&2; echo [1]; say ''`:   {feasible, 30, 0, ""},
		`say "$A"; say "'bound': 3"`:                 {feasible, 30, 0, "line 2 of its output is not a report"},
		`say "$A"; say '"t": 1, "bound": -Infinity'`: {feasible, 30, 0, "line 2 of its output is not a report"},
		`say "$A"; printf '{\n %s\n}\n' "$B"`:        {feasible, 30, 0, "line 3 of its output is not a report"},
		`say "$A"; printf '50%%\r{%s}\n' "$B"`:       {feasible, 30, 0, "line 2 of its output is not a report"},
		`say "$A"; echo "best bound: 3 ('optimal')"`: {feasible, 30, 0, ""},
		`say "$A"; echo no licence >&2; exit 3`:      {feasible, 30, 0, "the solver ended with exit code 3: no licence"},
		`say "$A"; kill -SEGV $$`:                    {feasible, 30, 0, "signal 11"},
	} {
		r := script(t, text)
		r.Solver.Env = []v1.Variable{{Name: "A", Value: plan30}, {Name: "B", Value: plan20}}
		got := wantResult(t, r, want.status, want.value).Result
		if got.Bound != want.bound || !strings.Contains(got.Message, want.message) || (got.Message == "") != (want.message == "") {
			t.Errorf("%s: the bound is %v, and the message %q", text, got.Bound, got.Message)
		}
	}
}

func TestInvalidReportsFailWithTheirLineAndReason(t *testing.T) {
	t.Parallel()
	for report, want := range map[string]string{
		`"open": [["1"], ["2", "3"]]`:    "nested",
		`"open": [["1"], ["1", "1"]]`:    "twice",
		`"open": [["1"], ["1"]]`:         "period 2",
		`"open": [["1"]]`:                "periods",
		`"open": []`:                     "periods",
		`"open": [["1"], ["1", "6"]]`:    `"6"`,
		`"open": [["1"], ["1", null]]`:   `""`,
		`"open": [[1], [1, 2]]`:          "by their ids, in quotes",
		`"bound": "3"`:                   "must be a finite number",
		`"bound": 1e999`:                 "must be a finite number",
		`"bound": 1, "bound": 2`:         "duplicate",
		`"optimal": "yes"`:               "true or false",
		plan20 + `, "open": [["1"], []]`: "duplicate",
	} {
		// A valid plan before it does not save the solve, and the solver is not waited for.
		o, err := prepare(t, script(t, "echo starting; say '"+plan30+"'; say '"+report+"'; sleep 1000")).Run(t.Context())
		failure, failed := errors.AsType[*FailureError](err)
		if !failed || failure.Reason != ReasonInvalidReport || failure.Retry || o.Result.Status != "" || !strings.HasPrefix(string(o.Log), "starting\n") {
			t.Fatalf("%s: %+v, %v", report, o, err)
		}
		cause, line, _ := strings.Cut(failure.Message, ". The line is ")
		if !strings.HasPrefix(cause, "line 3 of the solver's output: ") || !strings.Contains(cause, want) || line != "{"+report+"}" {
			t.Errorf("%s: %v", report, err)
		}
	}
}

func TestASolverThatGivesNoResultFails(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]FailureError{
		"echo thinking":         {Reason: ReasonNoPlan, Message: "reported no plan"},
		"echo boom >&2; exit 1": {Reason: ReasonCrashed, Message: "exit code 1: boom", Retry: true},
		`say '"optimal": true'`: {Reason: ReasonInvalidReport, Message: "needs a plan"},
		"":                      {Reason: ReasonNotStarted, Message: `cannot start "no-such-program"`},
		`say '"bound": 21'; say '` + plan20 + `'`:                   {Reason: ReasonFalseBound, Message: "line 1 of the solver's output claims the bound 21, and its plan on line 2 has the value 20"},
		`say '` + plan20 + `, "bound": 20.001'`:                     {Reason: ReasonFalseBound, Message: "claims the bound 20.001"},
		`say '` + plan30 + `,"optimal":true'; say '` + plan20 + `'`: {Reason: ReasonFalseBound, Message: "claims the bound 30"},
	} {
		r := script(t, text)
		if text == "" {
			r.Solver.Command = []string{"no-such-program"}
		}
		o, err := prepare(t, r).Run(t.Context())
		got, failed := errors.AsType[*FailureError](err)
		if !failed || got.Reason != want.Reason || got.Retry != want.Retry || !strings.Contains(got.Message, want.Message) {
			t.Errorf("%s: %+v", text, err)
		}
		if refuted := o.Result != nil && o.Result.Bound > o.Result.Value; refuted != (want.Reason == ReasonFalseBound) {
			t.Errorf("%s: the figures are %+v", text, o.Result)
		}
	}
}

func TestGapLimitStopsTheSolver(t *testing.T) {
	t.Parallel()
	r := script(t, "say '"+plan20+`, "bound": 19'; sleep 1000`)
	r.Options.GapLimit, r.Options.TimeLimit = 0.05, 0
	wantResult(t, r, solver.GapLimit, 20)
}

// feed gives a session one line a second, and then the solver's end.
func feed(t *testing.T, s *session, stop launcher.Stop, reports ...string) *solver.Result {
	t.Helper()
	for k, report := range reports {
		s.take(t.Context(), launcher.Event{Elapsed: time.Duration(k+1) * time.Second, Output: []byte("{" + report + "}\n")})
	}
	s.take(t.Context(), launcher.Event{Elapsed: time.Duration(len(reports)+1) * time.Second, Exit: &launcher.Exit{Stop: stop}})
	o, err := s.finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return o.Result
}

func TestAProofCountsOnlyWithinTheTimeLimit(t *testing.T) {
	for limit, want := range map[time.Duration]solver.Status{time.Second: solver.TimeLimit, 2 * time.Second: solver.Optimal} {
		s := newSession(Request{Problem: road(t), Options: solver.Options{TimeLimit: limit}}, nil)
		r := feed(t, s, launcher.TimeLimit, plan30, plan20+`, "optimal": true`)
		if r.Status != want || r.Value != 20 || strings.Contains(r.Message, "after the time limit") == (want == solver.Optimal) || want == solver.Optimal && r.Stats.Elapsed != 2*time.Second {
			t.Errorf("within %v: %s with %v after %v", limit, r.Status, r.Value, r.Stats.Elapsed)
		}
	}
}

func TestAResultSaysWhatItsStatusHides(t *testing.T) {
	r := feed(t, newSession(Request{Problem: road(t)}, nil), launcher.MemoryLimit, plan20+`, "bound": 20`)
	if r.Status != solver.Optimal || !strings.Contains(r.Message, "reached its memory limit") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
	problem := road(t)
	problem.Objective = pcenter.MaxRelativeRegret
	r = feed(t, newSession(Request{Problem: problem}, []solver.Own{{Radius: 10, Bound: 10, Proven: true}, {Proven: true}}), launcher.NotStopped, plan20)
	if r.Status != feasible || !strings.Contains(r.Message, "regret is infinite") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

func TestClaimsAreNotUsedWithoutProvenOwnOptima(t *testing.T) {
	problem := road(t)
	problem.Objective = pcenter.MaxRelativeRegret
	s := newSession(Request{Problem: problem}, []solver.Own{{Radius: 10, Bound: 10, Proven: true}, {Radius: 10, Bound: 5}})
	r := feed(t, s, launcher.NotStopped, plan20+`, "bound": 1, "optimal": true`)
	if r.Status != feasible || r.Value != 1 || !r.ValueIsUpperBound || r.Bound != 0 || !strings.Contains(r.Message, "not proven in time") {
		t.Errorf("%+v", r)
	}
}

func TestHistoryIsBoundedAndKeepsItsEnds(t *testing.T) {
	reports := []string{plan20}
	for k := range 3 * downsample.MaxHistory {
		reports = append(reports, `"bound": 1.`+strings.Repeat("0", 4)+string(appendDistance(nil, float64(10000+k))))
	}
	r := feed(t, newSession(Request{Problem: road(t)}, nil), launcher.NotStopped, reports...)
	if n := len(r.History); n > downsample.MaxHistory || n < downsample.MaxHistory/2 || r.History[0].Elapsed != time.Second || r.History[n-1].Bound != r.Bound {
		t.Errorf("%d steps, from %+v to %+v", n, r.History[0], r.History[n-1])
	}
}
