package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/report/internal/baseline"
	"nestsolve.dev/nestsolve/report/internal/page"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

// contents holds the parts of a report, and lays them out as files and as a page.
type contents struct {
	*study
	summary                   *Summary
	tables                    []table.Table
	comparison                table.Table
	methodPlots, nestingPlots []page.Plot
	drawings                  []*drawing
}

func (d *drawing) mapFile() string     { return "maps/" + d.stem() + ".svg" }
func (d *drawing) historyFile() string { return "plots/history_" + d.stem() + ".svg" }

// files returns the tables, plots and maps by their paths.
func (c contents) files() map[string][]byte {
	files := map[string][]byte{"tables/all.tex": table.LaTeXDocument(c.tables)}
	for _, t := range c.tables {
		stem := "tables/" + t.Name
		files[stem+".csv"], files[stem+".md"], files[stem+".tex"] = t.CSV(), t.Markdown(), t.LaTeX()
	}
	for _, plot := range slices.Concat(c.methodPlots, c.nestingPlots) {
		files[plot.File] = plot.SVG
	}
	for _, d := range c.drawings {
		if d.mapSVG != nil {
			files[d.mapFile()] = d.mapSVG
		}
		if d.historySVG != nil {
			files[d.historyFile()] = d.historySVG
		}
	}
	return files
}

func (c contents) page() page.Page {
	n := c.summary.Counts
	claimedWithinGap := c.countClaimed(store.GapLimit)
	p := page.Page{
		Title: c.summary.Title, Facts: c.facts(), Disagreements: c.summary.Disagreements, Warnings: c.summary.Warnings, Errata: c.summary.Errata,
		Outcomes: []page.Tile{
			{Label: "optimal", Count: int(n.Optimal) - c.summary.ClaimedOptimal, Tone: page.Good, Always: true},
			{Label: "claimed optimal", Count: c.summary.ClaimedOptimal, Tone: page.Mixed},
			{Label: "at the gap limit", Count: int(n.GapLimit) - claimedWithinGap, Tone: page.Good},
			{Label: "claimed at the gap limit", Count: claimedWithinGap, Tone: page.Mixed},
			{Label: "feasible", Count: int(n.Feasible), Tone: page.Mixed},
			{Label: "at the time limit", Count: int(n.TimeLimit), Tone: page.Mixed, Always: true},
			{Label: "at the memory limit", Count: int(n.MemoryLimit), Tone: page.Mixed},
			{Label: "infeasible", Count: int(n.Infeasible)},
			{Label: "failed", Count: int(n.Failed), Tone: page.Bad, Always: true},
			{Label: "not ended", Count: int(n.Pending + n.Running)},
			{Label: "with a proof", Count: c.summary.Proofs, Tone: page.Good},
			{Label: "with the proof given up", Count: c.summary.ProofsGivenUp, Tone: page.Mixed},
		},
		Methods: c.tables[0].Shown(), MethodPlots: withoutFlat(c.methodPlots), NestingPlots: withoutFlat(c.nestingPlots),
		PlanFirst: !slices.ContainsFunc(c.solves, func(s *solve) bool { return s.series != c.solves[0].series }),
		TimeNote:  c.summary.TimeNote, SolverNote: c.summary.SolverNote,
	}
	if c.hasOutsideSolver() {
		p.Plans = new(c.summary.plansTable())
	}
	for _, t := range c.tables {
		p.Tables = append(p.Tables, t.Name)
	}
	if b := c.summary.Baseline; b != nil {
		differing, matched := c.comparison, c.comparison
		split := len(differing.Rows) - b.Matched - b.NotRun
		differing.Rows, matched.Rows = differing.Rows[:split], matched.Rows[split:split+b.Matched]
		p.Baseline = &page.Baseline{Name: b.Name, Differing: differing, Matched: matched, Verdicts: []page.Tile{
			{Label: string(baseline.Matched), Count: b.Matched, Always: true},
			{Label: string(baseline.Improved), Count: b.Improved, Tone: page.Good, Always: true},
			{Label: string(baseline.NewlyClosed), Count: b.NewlyClosed, Tone: page.Good, Always: true},
			{Label: string(baseline.Contradicted), Count: b.Contradicted, Tone: page.Bad, Always: true},
			{Label: string(baseline.Behind), Count: b.Behind, Tone: page.Mixed},
			{Label: string(baseline.NotRun), Count: b.NotRun},
		}}
	}
	p.Solves, p.Maps = c.pageSolves()
	return p
}

// withoutFlat filters plots for the page. The files of flat plots are still written, so that a
// document or a script that names one finds it whatever the results are.
func withoutFlat(plots []page.Plot) []page.Plot {
	return slices.DeleteFunc(slices.Clone(plots), func(p page.Plot) bool { return p.Flat })
}

// pageSolves gives each solve its own map if that was drawn, and else that of its problem's best plan.
func (c contents) pageSolves() (solves []page.Solve, drawn []page.Map) {
	places := map[*solve]*int{}
	for _, d := range c.drawings {
		if d.mapSVG != nil {
			places[d.solve] = new(len(drawn))
			drawn = append(drawn, page.Map{SVG: string(d.mapSVG), File: d.mapFile(), Key: d.solve.Key, Method: d.solve.series.name(), Seed: d.solve.Seed})
		}
	}
	scales := measure.Shared{}
	for _, s := range c.solves {
		scales.Add(s.scale)
	}
	for _, p := range c.problems {
		best := places[p.best()]
		for _, s := range p {
			row := page.Solve{
				Instance: s.Instance.Name, Facilities: s.Facilities, Objective: string(s.Objective), Method: s.series.name(), Seed: s.Seed,
				Status: string(s.Status), Value: s.Value, Bound: s.Bound, Gap: s.Gap,
				Cost: s.nestingCost, Increase: s.siteIncrease, Resumed: s.Resumed, Message: s.Message, Reason: s.Reason, Key: s.Key,
				Detail: s.detail, HasCoordinates: s.hasMap, Map: cmp.Or(places[s], best),
				Claimed: s.BoundIsClaimed, Excess: s.excess, Log: s.Log,
			}
			row.ValueText, row.BoundText = page.ValueAndBound(scales.Of(s.scale), &s.Result)
			row.SetProof(s.Proof)
			if s.Solver != nil {
				row.Solver = &page.Solver{Command: text.CommandLine(s.Solver.Command), Image: s.Solver.Image}
			}
			if s.ended() {
				row.Seconds = &s.Seconds
			}
			if s.cpuSeconds() != nil {
				row.Effort = effort.Describe(&s.Result)
				row.Nodes, row.CPUSeconds, row.Memory = s.counter(float64(s.Stats.Nodes)), s.CPUSeconds, s.PeakMemoryBytes
			}
			solves = append(solves, row)
		}
	}
	return solves, drawn
}

// facts returns the phrases under the page's title: the number of solves, their limits, the
// releases and the processors.
func (c contents) facts() []string {
	facts := []string{text.Count(len(c.solves), "solve") + " of " + text.Count(len(c.problems), "problem")}
	limits, releases, processors := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, s := range c.solves {
		limits[describeLimits(s.Limits)], processors[s.Machine.CPU] = true, true
		if release := s.release(); release != "" {
			releases["nestsolve "+release] = true
		}
	}
	for _, set := range []map[string]bool{limits, releases, processors} {
		delete(set, "")
		const most = 3
		if items := slices.Sorted(maps.Keys(set)); len(items) > most {
			facts = append(facts, strings.Join(items[:most], "; ")+" and "+text.Count(len(items)-most, "other"))
		} else if len(items) > 0 {
			facts = append(facts, strings.Join(items, "; "))
		}
	}
	return facts
}

func describeLimits(limits store.Limits) string {
	var parts []string
	if limits.Seconds > 0 {
		parts = append(parts, table.Number(limits.Seconds)+" s")
	}
	if mebibytes := float64(limits.MemoryBytes) / (1 << 20); mebibytes >= 1024 {
		parts = append(parts, table.Number(math.Round(mebibytes/10.24)/100)+" GiB")
	} else if mebibytes > 0 {
		parts = append(parts, table.Number(math.Round(mebibytes))+" MiB")
	}
	if parts == nil {
		return ""
	}
	return "at most " + strings.Join(parts, " and ") + " each"
}
