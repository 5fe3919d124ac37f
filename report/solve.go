package report

import (
	"cmp"
	"math"
	"path"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/errata"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/internal/result/nesting"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/page"
	"nestsolve.dev/nestsolve/store"
)

// The statuses of solves that have not ended. No stored record has them.
const (
	pending store.Status = "Pending"
	running store.Status = "Running"
)

// solve is what a report keeps of a record: its scalar fields, without its plans, history and map.
type solve struct {
	store.Result
	series series
	// set names the folder of the instance's file, such as pmed.
	set string
	// nestingCost (RC) and siteIncrease (RI) are nil unless every period's own optimum is proven.
	nestingCost, siteIncrease *float64
	// hasMap says that the record has coordinates to draw.
	hasMap bool
	// scale gives the unit and the rounding of the value and the bound.
	scale measure.Scale
	// detail is what the page shows of the plan and the history.
	detail page.Detail
	// claim is what the record says of its problem's optimum.
	claim errata.Claim
	// excess is how far the plan is from its problem's best. It is nil unless the report has an outside solver.
	excess *float64
	// refuted says that the bound is a claim, and that a plan in the report is below it.
	refuted bool
}

// newSolve keeps what a report needs of a record. total is the number of records in the report.
func newSolve(r *store.Result, total int) *solve {
	s := &solve{
		Result: *r, nestingCost: nestingCost(r), siteIncrease: siteIncrease(r), hasMap: r.Map != nil, detail: page.NewDetail(r, total),
		claim: errata.ClaimOf(r), scale: measure.OfRecord(r).For(r.Objective),
		series: series{method: r.Method, Kind: effort.Of(r), gapLimit: r.Limits.Gap, outside: r.Solver != nil},
	}
	if source := r.Instance.Source; source != nil && strings.Contains(source.URI, "/") {
		s.set = strings.Trim(path.Base(path.Dir(source.URI)), "./")
	}
	s.Periods, s.History, s.Map, s.Unreachable, s.Instance.Source, s.Instance.Skipped = nil, nil, nil, nil, nil, nil
	return s
}

// nestingCost returns the sum of the regrets divided by the sum of the own optima.
func nestingCost(r *store.Result) *float64 {
	var radii, optima []float64
	for _, period := range r.Periods {
		if period.Radius == nil || period.Optimum == nil {
			return nil
		}
		radii, optima = append(radii, *period.Radius), append(optima, *period.Optimum)
	}
	cost := nesting.CostOf(radii, optima).Relative
	if len(radii) == 0 || math.IsInf(cost, 1) {
		return nil
	}
	return &cost
}

// siteIncrease returns the share by which the sites of all own optima outnumber a nested plan's.
func siteIncrease(r *store.Result) *float64 {
	sites, most := map[string]bool{}, 0
	for _, period := range r.Periods {
		if period.Optimum == nil || len(period.Own.Open) == 0 {
			return nil
		}
		for _, site := range period.Own.Open {
			sites[site] = true
		}
		most = max(most, len(period.Own.Open))
	}
	if most == 0 {
		return nil
	}
	return new(float64(len(sites)-most) / float64(most))
}

func (s *solve) release() string { return s.Versions["nestsolve"] }

// proof returns what the record says of its proof, which is empty if none was asked for.
func (s *solve) proof() *store.Proof { return cmp.Or(s.Proof, &store.Proof{}) }

func (s *solve) ended() bool { return s.Status != pending && s.Status != running }

// cpuSeconds is nil for a solve without a stored result.
func (s *solve) cpuSeconds() *float64 {
	if s.Key == "" || !s.Status.Finished() {
		return nil
	}
	return &s.CPUSeconds
}

// counter returns one of the counts of a built-in method's work. It is nil where none was taken, which is not the same as 0.
func (s *solve) counter(n float64) *float64 {
	if s.cpuSeconds() == nil || s.series.outside {
		return nil
	}
	return &n
}

// solved reports whether the solve closed its gap, which may be by a claim that no plan refutes.
func (s *solve) solved() bool {
	return (s.Status == store.Optimal || s.Status == store.Infeasible) && !s.refuted
}

// proven reports whether the solve closed its gap by a bound that is not a claim.
func (s *solve) proven() bool { return s.solved() && !s.BoundIsClaimed }

// reachedGoal reports whether the solve closed its gap, or brought it within its gap limit.
func (s *solve) reachedGoal() bool { return s.solved() || s.Status == store.GapLimit && !s.refuted }

// value returns the value of the solve's plan, or +Inf without one.
func (s *solve) value() float64 {
	if s.Value == nil {
		return math.Inf(1)
	}
	return *s.Value
}

// bound returns the proven bound, which is +Inf if no plan exists. A claim proves nothing.
func (s *solve) bound() float64 {
	switch {
	case s.Status == store.Infeasible:
		return math.Inf(1)
	case s.Bound == nil, s.BoundIsClaimed:
		return 0
	}
	return *s.Bound
}

// entry returns the solve in the form that a Campaign's status is computed from. Its method is its series.
func (s *solve) entry() campaign.Entry {
	e := campaign.Entry{Running: s.Status == running}
	e.Solve = v1.Solve{
		Instance: v1.Instance{Name: s.Instance.Name}, Facilities: v1.Schedule(s.Facilities),
		Objective: v1.Objective(s.Objective), Method: v1.Method(s.series.name()), Seed: s.Seed,
	}
	if s.ended() {
		e.Summary = s.Summary()
	}
	return e
}

// compareSolves orders solves by problem, and those of one problem by series and seed.
func compareSolves(a, b *solve) int {
	if a.Instance.Name != b.Instance.Name {
		return compareNaturally(a.Instance.Name, b.Instance.Name)
	}
	return cmp.Or(
		compareNaturally(a.Facilities, b.Facilities), compareObjectives(a.Objective, b.Objective), cmp.Compare(a.Problem, b.Problem),
		compareSeries(a.series, b.series), cmp.Compare(a.Seed, b.Seed), cmp.Compare(a.Limits.Seconds, b.Limits.Seconds), cmp.Compare(a.Key, b.Key),
	)
}

// compareObjectives is reverse alphabetical order, which puts the sum first.
func compareObjectives(a, b pcenter.Objective) int { return cmp.Compare(b, a) }

// compareNaturally orders runs of digits by their number, so that pmed2 comes before pmed10.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for x, y := a, b; x != "" && y != ""; {
		restX, restY := strings.TrimLeft(x, digits), strings.TrimLeft(y, digits)
		order := cmp.Compare(x[0], y[0])
		if len(restX) < len(x) && len(restY) < len(y) {
			m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
			order = cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n))
		} else {
			restX, restY = x[1:], y[1:]
		}
		if order != 0 {
			return order
		}
		if x, y = restX, restY; (x == "") != (y == "") {
			return cmp.Compare(len(x), len(y))
		}
	}
	return cmp.Compare(a, b)
}
