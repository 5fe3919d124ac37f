package page

import (
	"cmp"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/store"
)

// Solve is one row of the table of all solves, as the page's script reads it.
type Solve struct {
	Instance   string   `json:"instance"`
	Facilities string   `json:"facilities"`
	Objective  string   `json:"objective"`
	Method     string   `json:"method"`
	Seed       int64    `json:"seed"`
	Status     string   `json:"status"`
	Value      *float64 `json:"value,omitempty"`
	Bound      *float64 `json:"bound,omitempty"`
	Gap        *float64 `json:"gap,omitempty"`
	Seconds    *float64 `json:"seconds,omitempty"`
	Nodes      *float64 `json:"nodes,omitempty"`
	Cost       *float64 `json:"rc,omitempty"`
	Increase   *float64 `json:"ri,omitempty"`
	CPUSeconds float64  `json:"cpu,omitempty"`
	Memory     int64    `json:"memory,omitempty"`
	Resumed    bool     `json:"resumed,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	Message    string   `json:"message,omitempty"`
	Key        string   `json:"key,omitempty"`
	// Effort describes the workers, and the solve that was continued. It is empty for one run on one core.
	Effort string `json:"effort,omitempty"`
	// Proof is "yes", "given up" or empty. ProofNote says where it is, or why it was given up.
	Proof     string `json:"proof,omitempty"`
	ProofNote string `json:"proofNote,omitempty"`
	// Solver is nil for a built-in method. Log is the key of its output, and Claimed says that the bound is its claim.
	Solver  *Solver `json:"solver,omitempty"`
	Log     string  `json:"log,omitempty"`
	Claimed bool    `json:"claimed,omitempty"`
	// Excess is how far the plan is from its problem's best. It is nil unless the page has an outside solver.
	Excess *float64 `json:"excess,omitempty"`
	// ValueText and BoundText are shown, and Value and Bound sort the rows.
	ValueText string `json:"valueText,omitempty"`
	BoundText string `json:"boundText,omitempty"`
	Detail
	// HasCoordinates says that a map can be drawn, and Map is an index into [Page.Maps].
	HasCoordinates bool `json:"placed,omitempty"`
	Map            *int `json:"map,omitempty"`
}

// Solver is what the page shows of an outside solver's definition.
type Solver struct {
	Command string `json:"command"`
	Image   string `json:"image,omitempty"`
}

// SetProof fills in what a record says of its proof. p may be nil.
func (s *Solve) SetProof(p *store.Proof) {
	if p.Written() {
		s.Proof, s.ProofNote = "yes", cmp.Or(p.Key, p.File)
	} else if p != nil {
		s.Proof, s.ProofNote = "given up", p.Message
	}
}

// Detail holds the plan and history of a solve. Lists are used instead of objects to keep the page small.
type Detail struct {
	// Result is the value, as text, in the unit of Periods.
	Result string `json:"result,omitempty"`
	// Unit labels the numbers of Periods, and those of History unless they are relative regrets.
	Unit     string `json:"unit,omitempty"`
	Weighted bool   `json:"weighted,omitempty"`
	// Periods holds each period's number of sites, radius, own optimum, regret and worst-served
	// customer. A number that is not known is empty.
	Periods [][5]any `json:"periods,omitempty"`
	// Skipped names the first of the SkippedCount customers that were left out.
	Skipped      []string `json:"skipped,omitempty"`
	SkippedCount int      `json:"skippedCount,omitempty"`
	// Plan holds sites, those that stay open longest first. A long plan is truncated.
	Plan []string `json:"plan,omitempty"`
	// History holds time, value and bound, and ends with those of the result.
	History [][3]*float64 `json:"history,omitempty"`
}

// The most history entries and site ids in a whole page, shared among its solves.
const (
	historyBudget = 200_000
	planBudget    = 500_000
)

// maxSkipped is the most customers that are named as left out.
const maxSkipped = 20

// ValueAndBound writes a record's value and bound, each empty if it has none.
func ValueAndBound(scale measure.Scale, r *store.Result) (value, bound string) {
	known := cmp.Or(r.Value, r.Bound)
	if known == nil {
		return "", ""
	}
	value, bound = scale.Texts(*known, *cmp.Or(r.Bound, known))
	switch {
	case r.Value == nil:
		value = ""
	case r.ValueIsUpperBound:
		value = "≤ " + value
	}
	if r.Bound == nil {
		bound = ""
	}
	return value, bound
}

func periodRow(scale measure.Scale, period store.Period) [5]any {
	var radius, optimum, regret string
	switch {
	case period.Radius != nil && period.Optimum != nil:
		radius, optimum = scale.Numbers(*period.Radius, *period.Optimum)
		regret = scale.Number(*period.Radius - *period.Optimum)
	case period.Radius != nil:
		radius = scale.Number(*period.Radius)
	case period.Optimum != nil:
		optimum = scale.Number(*period.Optimum)
	}
	return [5]any{period.Facilities, radius, optimum, regret, period.Worst}
}

// NewDetail extracts the detail of a record. total is the number of records in the page, which
// share the budgets.
func NewDetail(r *store.Result, total int) Detail {
	scale, skipped := measure.OfRecord(r), r.Instance.Skipped
	d := Detail{
		Unit: scale.Label(), Weighted: scale.Weighted,
		Skipped: slices.Clone(skipped[:min(len(skipped), maxSkipped)]), SkippedCount: len(skipped),
	}
	values := scale.For(r.Objective)
	d.Result, _ = ValueAndBound(values, r)
	for _, period := range r.Periods {
		d.Periods = append(d.Periods, periodRow(scale, period))
		if len(period.Open) > len(d.Plan) {
			d.Plan = period.Open
		}
	}
	d.Plan = slices.Clone(d.Plan[:min(len(d.Plan), max(20, planBudget/total))])
	kept := min(len(r.History), max(16, historyBudget/total))
	for k := range kept {
		step := r.History[k*(len(r.History)-1)/max(1, kept-1)]
		d.History = append(d.History, historyRow(values, step))
	}
	if kept > 0 {
		d.History = append(d.History, historyRow(values, store.Improvement{Seconds: r.Seconds, Value: r.Value, Bound: r.Bound}))
	}
	return d
}

func historyRow(scale measure.Scale, step store.Improvement) [3]*float64 {
	row := [3]*float64{rounded(step.Seconds, 4)}
	for k, x := range []*float64{step.Value, step.Bound} {
		if x != nil {
			row[k+1] = rounded(scale.Convert(*x), 7)
		}
	}
	return row
}

func rounded(x float64, digits int) *float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	if err != nil { // It was rounded up, past the largest number.
		return &x
	}
	return &short
}
