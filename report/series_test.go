package report

import (
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

// shared returns a copy of a record, as if so many workers had made it in the given time, each busy throughout.
func shared(r *store.Result, workers int, seconds float64) *store.Result {
	other := *r
	other.Seconds, other.CPUSeconds = seconds, seconds*float64(workers)
	if workers > 1 {
		other.Workers = &store.Workers{Requested: workers, Joined: workers}
	}
	return &other
}

var seriesNames = []string{"cover", "cover, continued", "cover, 2 workers", "cover, 16 workers"}

// reportOnSeries reports on one problem that was solved in each of those ways. The continued run is the slowest.
func reportOnSeries(t *testing.T) (testStore, *Summary) {
	ts := newTestStore(t)
	r := solved(t, towns(t, "a", 20, 1), sum, 1, 2)
	continued, many := shared(r, 1, 90), shared(r, 16, 8)
	continued.ContinuedFromSeconds, many.Workers.Joined = 30, 15
	ts.add(shared(r, 1, 80), shared(r, 2, 50), many, continued)
	published := ts.baseline("instance,facilities,objective,solved,best\na,1 2,sum-absolute-regret,true," + table.Exact(*r.Value) + "\n")
	return ts, ts.report(Options{Baseline: published})
}

func TestWorkersAndContinuedRunsAreSeriesOfTheirOwn(t *testing.T) {
	ts, summary := reportOnSeries(t)
	wantSeries := []Series{{"cover", 1, false, 80, 0, nil}, {"cover", 1, true, 90, 0, nil}, {"cover", 2, false, 100, 0, nil}, {"cover", 16, false, 128, 0, nil}}
	if !slices.Equal(summary.Series, wantSeries) {
		t.Fatalf("the series are %+v", summary.Series)
	}
	solves := ts.rows("results.csv")
	for k, row := range ts.rows("tables/summary.csv") {
		if m := summary.Methods[k]; string(m.Method) != seriesNames[k] || m.Total != 1 || row["method"] != seriesNames[k] || solves[k]["series"] != seriesNames[k] {
			t.Errorf("series %d is %+v, with the rows %v and %v", k, m, row, solves[k])
		}
	}
	if many, continued := solves[3], solves[1]; many["method"] != "cover" || many["workers"] != "16" || many["workers_joined"] != "15" || continued["continued_from_seconds"] != "30" {
		t.Errorf("results.csv has %v and %v", many, continued)
	}
	if rows := ts.rows("tables/sum-absolute-regret.csv"); len(rows) != 1 ||
		rows[0]["cover_seconds"] != "80" || rows[0]["cover_16_workers_seconds"] != "8" || rows[0]["cover_16_workers_cpu_seconds"] != "128" {
		t.Errorf("the side-by-side table has %v", rows)
	}
	if row := ts.rows("tables/baseline.csv")[0]; row["seconds"] != "8" || row["cpu_seconds"] != "128" || row["series"] != seriesNames[3] {
		t.Errorf("the comparison has %v", row)
	}
}

func TestSeriesAreLabelledAndExplainedEverywhere(t *testing.T) {
	ts, summary := reportOnSeries(t)
	var printed strings.Builder
	summary.Print(&printed)
	texts := []string{printed.String()}
	for _, name := range []string{"summary", "sum-absolute-regret", "baseline"} {
		texts = append(texts, ts.file("tables/"+name+".md"), ts.file("tables/"+name+".tex"))
	}
	for _, text := range texts {
		wantText(t, text, seriesNames[3], "128.00", "Times are wall-clock", "A continued run")
	}
	for plot, axis := range map[string]string{"time": "Wall-clock time", "profile": "Wall-clock time", "cpu": "CPU time", "gap": "Gap"} {
		wantText(t, svgText(t, []byte(ts.file("plots/"+plot+"-sum-absolute-regret.svg"))), append(seriesNames[1:], axis)...)
	}
	history := slices.IndexFunc(summary.Files, func(file string) bool { return strings.HasPrefix(file, "plots/history_") })
	wantText(t, svgText(t, []byte(ts.file(summary.Files[history]))), seriesNames[1], "Wall-clock time")

	b := openPage(t, ts.file("report.html"))
	wantText(t, b.text("#time-note"), "Times are wall-clock")
	wantText(t, b.text("#baseline"), "Times are wall-clock")
	if cells := b.each("#solves-table td.method", "e.textContent"); !slices.Equal(cells, seriesNames) {
		t.Errorf("the column of methods holds %q", cells)
	}
	wantText(t, b.text("#solves-table"), "CPU [s]", "128.00")
	b.click("#solves-table tbody tr:nth-child(4) td")
	wantText(t, b.text("#effort"), "15 of 16 workers", "128.00 s of CPU time")
}

func TestACampaignsSolvesAreOneSeriesHoweverTheyEnded(t *testing.T) {
	ts := newTestStore(t)
	fresh, continued := shared(solved(t, towns(t, "a", 10, 1), sum, 1, 2), 4, 1), shared(solved(t, towns(t, "b", 10, 2), sum, 1, 2), 4, 9)
	continued.ContinuedFromSeconds = 5
	ts.add(fresh, continued)
	entries := []campaign.Entry{{Summary: fresh.Summary()}, {Summary: continued.Summary()}, {Summary: failed(fresh, "cover", "lost").Summary()}, {}}
	for k := range entries {
		entries[k].Solve = settings(continued)
	}
	summary := ts.report(Options{Entries: entries})
	if m := summary.Methods; len(m) != 1 || m[0].Method != "cover, 4 workers, continued" || m[0].Total != 4 || summary.Series[0].CPUSeconds != 40 {
		t.Errorf("the summary has %+v and %+v", m, summary.Series)
	}
}

func TestRunsWithAGapLimitAreASeriesOfTheirOwnAndProveNothing(t *testing.T) {
	ts := newTestStore(t)
	exact := as(solved(t, towns(t, "a", 20, 1), sum, 1, 2), "cover", 80)
	near := as(stopped(exact, *exact.Value, *exact.Value*0.996), "cover", 3)
	near.Status, near.Limits.Gap = store.GapLimit, 0.005
	ts.add(exact, near)
	published := ts.baseline("instance,facilities,objective,solved,best\na,1 2,sum-absolute-regret,true," + table.Exact(*exact.Value) + "\n")
	summary := ts.report(Options{Baseline: published})
	const name = "cover, gap 0.5%"
	if m := summary.Methods; summary.Counts.GapLimit != 1 || len(m) != 2 || m[1].Method != name || m[1].Solved != 0 || m[1].GapLimit != 1 || summary.Series[1].GapLimit != 0.005 {
		t.Fatalf("the summary is %+v", summary)
	}
	if row := ts.rows("results.csv")[1]; row["status"] != "GapLimit" || row["gap_limit"] != "0.005" || ts.rows("tables/summary.csv")[1]["at_gap_limit"] != "1" {
		t.Errorf("results.csv has %v, and the summary %v", row, ts.rows("tables/summary.csv"))
	}
	if row := ts.rows("tables/sum-absolute-regret.csv")[0]; row["cover_seconds"] != "80" || row["cover_gap_0.5_percent_status"] != "GapLimit" {
		t.Errorf("the side-by-side table has %v", row)
	}
	if row := ts.rows("tables/baseline.csv")[0]; row["seconds"] != "80" {
		t.Errorf("the fastest proof is %v", row)
	}
	wantText(t, ts.file("tables/sum-absolute-regret.md"), "**3.00**", "A run with a gap limit")
	wantText(t, ts.file("tables/sum-absolute-regret.tex"), `gap 0.5\%`)
	wantText(t, svgText(t, []byte(ts.file("plots/time-sum-absolute-regret.svg"))), name, "Solved or at the gap limit")

	pending := campaign.Entry{Cell: campaign.Cell{Solve: settings(near)}}
	if m := ts.report(Options{Entries: []campaign.Entry{pending}}).Methods; len(m) != 1 || m[0].Method != name {
		t.Errorf("a solve that has not ended is in %+v", m)
	}
}

func TestPlainRunsGetNoWordOfSeries(t *testing.T) {
	ts := newTestStore(t)
	r := solved(t, towns(t, "a", 10, 1), sum, 1, 2)
	r.Resumed = true
	ts.add(r, as(r, "A1-B", 5))
	for _, file := range append(ts.report(Options{}).Files, "results.csv", "summary.json") {
		text := strings.ToLower(file + ts.file(file))
		for _, word := range []string{"workers", "series", "wall-clock", "cpu[s]", "cpu-"} {
			if strings.Contains(text, word) {
				t.Errorf("%s has %q", file, word)
			}
		}
	}
}
