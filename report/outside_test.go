package report

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// byOutside returns a copy of a record, as if an outside solver had ended after 0.5 s with this value and bound.
func byOutside(r *store.Result, name string, value, bound float64) *store.Result {
	other := stopped(as(r, name, 0.5), value, bound)
	other.Solver = &v1.Solver{Name: v1.Method(name), Image: "lab/solvers:1", Command: []string{"python3", "my solver.py"}}
	other.Status, other.BoundIsClaimed, other.Log, other.Stats = store.Feasible, bound > 0, "logs/"+name+".log", store.Stats{}
	other.History = []store.Improvement{{Seconds: 0.1, Value: new(2 * value), Bound: new(0.0)}, {Seconds: 0.2, Value: &value, Bound: &bound}}
	if bound == value {
		other.Status = store.Optimal
	}
	if r.Objective == sum {
		other.Periods, other.Regret = slices.Clone(r.Periods), nil
		for h := range other.Periods {
			other.Periods[h].Optimum, other.Periods[h].Own = nil, store.Own{Bound: new(0.0)}
		}
	}
	return other
}

// race stores cover's optimum of 100 beside a solver that claims it, two heuristics, and one whose claim is false.
func race(t *testing.T) testStore {
	ts := newTestStore(t)
	r := as(solved(t, towns(t, "town", 20, 1), sum, 2, 3), "cover", 0.7)
	r.Value, r.Bound, r.Stats.Nodes = new(100.0), new(100.0), 7
	crashed, liar := byOutside(r, "crasher", 110, 55), byOutside(r, "a-liar", 150, 150)
	crashed.Reason, liar.Seconds = "SolverCrashed", 0.1
	ts.add(r, byOutside(r, "exact", 100, 100), byOutside(r, "greedy", 125, 0), crashed, liar)
	return ts
}

func TestClaimsAndFeasibleAreMarked(t *testing.T) {
	ts := race(t)
	summary := ts.report(Options{Draw: []string{"town"}})
	if n := summary.Counts; n.Optimal != 3 || summary.ClaimedOptimal != 2 || n.Feasible != 2 || n.Failed != 0 || len(summary.Disagreements) != 1 {
		t.Errorf("counts %+v with %d claimed, and the disagreements %q", n, summary.ClaimedOptimal, summary.Disagreements)
	}
	const note = "† marks what rests on an outside solver's own bound"
	wantText(t, ts.file("tables/sum-absolute-regret.md"), note, "| town | 20 | 2,3 | FB | 150 | 0.00† | 50.00 | 0.700 | 100 | 0.00 | 7 | "+
		"(0.500) CR | 110 | 50.00† | 10.00 | **0.500†** | 100 | 0.00† | 0.00 | (0.500) | 125 | 100.00 | 25.00 |")
	wantText(t, ts.file("tables/sum-absolute-regret.tex"), `\textbf{0.500$^\dagger$}`)
	wantText(t, ts.file("tables/sum-absolute-regret.csv"), "exact_gap,exact_excess,exact_bound_is_claimed,", ",Optimal,0.5,100,0,0,true,Feasible,0.5,125,1,0.25,false\n")
	wantText(t, ts.file("tables/summary.md"), note,
		"| cover | 1 | 1 | 0 | 0.00 | 0.00 | 0.700 | 0 |", "| exact | 1 | 1† | 0 | 0.00† | 0.00† | 0.500 | 0 |", "| greedy | 1 | 0 | 0 | 100.00 | 100.00 | 0.500 | 1 |")
	wantText(t, ts.file("tables/summary.csv"), ",feasible,bound_is_claimed\n", "exact,1,1,0,0,0,")
	wantText(t, ts.file("summary.json"), `"boundIsClaimed": true`, `"claimedOptimal": 2`, `"meanExcess": 0.25`, note)
	wantText(t, ts.file("results.csv"), ",proof_message,excess,log,bound_is_claimed\n", ",0.25,logs/greedy.log,false\n", ",0,logs/exact.log,true\n")
	if greedy := ts.rows("results.csv")[4]; greedy["nodes"] != "" || greedy["rc"] != "" {
		t.Errorf("figures that are not known: %v", greedy)
	}
	var printed bytes.Buffer
	summary.Print(&printed)
	wantText(t, strings.Join(strings.Fields(printed.String()), " "), note, "exact 1 1† 0", "greedy 1 0 25.00 25.00", "A plan's excess is")
	if strings.Contains(printed.String(), "own optima") {
		t.Errorf("the sum needs no own optima:\n%s", &printed)
	}

	wantText(t, svgText(t, []byte(ts.file("plots/time-sum-absolute-regret.svg"))), "exact†", "greedy", "† By the solver's own claim")
	wantText(t, svgText(t, []byte(ts.file("plots/excess-sum-absolute-regret.svg"))), "greedy", "Excess [%]")
	var drawn string
	for _, file := range summary.Files {
		if strings.Contains(file, "exact") {
			drawn += svgText(t, []byte(ts.file(file)))
		}
	}
	wantText(t, drawn, "claimed optimal", "Claimed bound", "Period 1: not known")
	if strings.Contains(strings.ToLower(drawn), "proven") {
		t.Errorf("a claim is drawn as proven: %s", drawn)
	}
}

func TestOnlyAClaimThatStandsCountsInPlots(t *testing.T) {
	st, err := readStudy(t.Context(), race(t).Store, nil)
	if err != nil {
		t.Fatal(err)
	}
	all, groups := st.groupSolves(sum)
	never := math.Inf(1)
	for m, want := range [][3]float64{{never, never, 50}, {0.7, 0, 0}, {never, 50, 10}, {0.5, 0, 0}, {never, 100, 25}} {
		times, gaps, _ := methodSamples(groups, m)
		if got := [3]float64{times[0], gaps[0], math.Round(excessSample(groups, m)[0])}; got != want {
			t.Errorf("%s has the time, gap and excess %v, want %v", all[m].name(), got, want)
		}
	}
}

func TestClaimsProveNothing(t *testing.T) {
	ts := newTestStore(t)
	r := solved(t, towns(t, "town", 20, 1), relative, 2, 3)
	ts.add(byOutside(r, "a-liar", 0.5, 0.5), byOutside(r, "another", 0.25, 0.25), stopped(r, 0.25, 0.125))
	for published, want := range map[string]Comparison{"0.25": {Matched: 1}, "0.30": {Improved: 1}, "0.20": {Behind: 1}} {
		summary := ts.report(Options{Baseline: ts.baseline("instance,facilities,objective,solved,best\ntown,2 3,max-relative-regret,false," + published + "\n")})
		if b := summary.Baseline; b.Matched != want.Matched || b.Improved != want.Improved || b.Behind != want.Behind {
			t.Errorf("against %s: %+v", published, b)
		}
		if row := ts.rows("tables/baseline.csv")[0]; row["value"] != "0.25" || row["bound"] != "0.125" || row["seconds"] != "" {
			t.Errorf("against %s: %v", published, row)
		}
		wantText(t, summary.SolverNote, "own optima outside the time")
	}

	proven := stopped(as(r, "RN", 9), 0.25, 0.25)
	proven.Status = store.Optimal
	p := problem{newSolve(byOutside(r, "a-liar", 0.5, 0.5), 1), newSolve(byOutside(r, "another", 0.25, 0.25), 1), newSolve(proven, 1)}
	if best := p.best().Method; best != "RN" {
		t.Errorf("the best plan is that of %s", best)
	}
}

func TestExcessIsOverEachProblemsBestPlan(t *testing.T) {
	ts := newTestStore(t)
	a, b := solved(t, towns(t, "a", 20, 1), sum, 2, 3), solved(t, towns(t, "b", 20, 2), sum, 2, 3)
	c, d := solved(t, towns(t, "c", 20, 3), relative, 2, 3), solved(t, towns(t, "d", 20, 4), sum, 2, 3)
	none := byOutside(d, "greedy", 1, 0)
	none.Status, none.Value, none.Gap = store.TimeLimit, nil, nil
	ts.add(stopped(a, 100, 1), byOutside(a, "greedy", 150, 0), stopped(b, 250, 1), byOutside(b, "greedy", 200, 0),
		stopped(c, 0, 0), byOutside(c, "greedy", 0.125, 0), none)
	ts.report(Options{})
	wantText(t, ts.file("tables/plans.csv"), "objective,method,compared,best,mean_excess,max_excess\n"+
		"sum-absolute-regret,cover,2,1,0.125,0.25\nsum-absolute-regret,greedy,2,1,0.25,0.5\n"+
		"max-relative-regret,cover,1,1,0,0\nmax-relative-regret,greedy,1,0,0.125,0.125\n")
	if excess := excessOver(0, 1, sum); excess != nil {
		t.Errorf("the excess over a sum of 0 is %v", *excess)
	}
}

func TestDefinitionsOfOneNameAreKeptApart(t *testing.T) {
	ts := newTestStore(t)
	r := solved(t, towns(t, "town", 20, 1), sum, 2, 3)
	first, second := byOutside(r, "greedy", 100, 0), byOutside(r, "greedy", 150, 0)
	second.Solver.Env = []v1.Variable{{Name: "ROUNDS", Value: "2"}}
	ts.add(first, second, byOutside(r, "other", 100, 0))
	summary := ts.report(Options{})
	if len(summary.Methods) != 3 || summary.Methods[2].Method != "other" {
		t.Fatalf("the methods are %+v", summary.Methods)
	}
	for k, one := range summary.Series[:2] {
		name := "greedy, " + definitionHash(one.Solver)
		if m, p := summary.Methods[k], summary.Plans[k]; string(m.Method) != name || m.Total != 1 || *p.MeanExcess != 0.5*float64(len(one.Solver.Env)) {
			t.Errorf("%s has %+v and %+v", name, m, p)
		}
		wantText(t, ts.file("results.csv"), `"`+name+`"`)
	}
	wantText(t, summary.TimeNote, "several definitions")
}

func TestOutsideSolvesWithoutAResult(t *testing.T) {
	ts := newTestStore(t)
	entry := campaign.Entry{}
	entry.Solve = settings(byOutside(solved(t, towns(t, "town", 20, 1), sum, 2, 3), "liar", 1, 0))
	waiting := entry
	waiting.Solve.Seed = 2
	entry.Summary = v1.Summary{Outcome: v1.Failed, Reason: "FalseBound", Problem: "p", Value: new(100.0), Bound: new(120.0), BoundIsClaimed: true}
	summary := ts.report(Options{Entries: []campaign.Entry{entry, waiting}})
	if len(summary.Methods) != 1 || summary.Counts.Failed != 1 || summary.Plans[0].Compared != 0 {
		t.Errorf("the summary is %+v", summary)
	}
	wantText(t, strings.Join(summary.Disagreements, ""), "claims a bound of 120")
	wantText(t, ts.file("tables/sum-absolute-regret.md"), "| FB | 100 |")
}

func TestAFailedSolveIsNotBlamedForAnothersFalseBound(t *testing.T) {
	r := solved(t, towns(t, "town", 20, 1), sum, 2, 3)
	for bound, want := range map[float64]bool{50: false, 200: true} {
		failed := byOutside(r, "failed", 100, bound)
		failed.Status = store.Failed
		p := problem{newSolve(byOutside(r, "a-liar", 150, 150), 1), newSolve(failed, 1)}
		st := &study{solves: p, problems: []problem{p}}
		if st.compareWithBest(); p[1].refuted != want {
			t.Errorf("with the bound %v, refuted is %v", bound, p[1].refuted)
		}
	}
}

func TestEveryMethodHasItsOwnLine(t *testing.T) {
	for _, objective := range pcenter.Objectives() {
		var all []series
		for _, method := range solver.Methods() {
			if solver.Fits(method, objective) {
				all = append(all, series{method: method})
			}
		}
		for k := range 16 {
			all = append(all, series{method: fmt.Sprint("mine", k), outside: true})
		}
		taken := map[[2]int]string{}
		for _, line := range lines(all, objective) {
			style := [2]int{line.Colour % 7, line.Dash % 6}
			if other, found := taken[style]; found {
				t.Errorf("%s looks like %s", line.Name, other)
			}
			taken[style] = line.Name
		}
	}
}

func TestReportWithoutAnOutsideSolverSaysNothingOfThem(t *testing.T) {
	ts := newTestStore(t)
	r := solved(t, towns(t, "town", 20, 1), relative, 2, 3)
	ts.add(r, stopped(as(r, "R", 60), 1, 0.01))
	summary := ts.report(Options{})
	for _, file := range append(summary.Files, "summary.json", "results.csv") {
		text := strings.ToLower(file + strings.Replace(ts.file(file), ",proof_message,bound_is_claimed\n", "", 1))
		for _, word := range []string{"excess", "claim", "†", "outside", "plans"} {
			if strings.Contains(text, word) {
				t.Errorf("%s has %q", file, word)
			}
		}
	}
}
