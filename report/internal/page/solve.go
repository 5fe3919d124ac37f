package page

import (
	"slices"
	"strconv"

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
	AtMost     bool     `json:"atMost,omitempty"`
	Bound      *float64 `json:"bound,omitempty"`
	Gap        *float64 `json:"gap,omitempty"`
	Seconds    *float64 `json:"seconds,omitempty"`
	Nodes      *int64   `json:"nodes,omitempty"`
	Cost       *float64 `json:"rc,omitempty"`
	Increase   *float64 `json:"ri,omitempty"`
	CPUSeconds float64  `json:"cpu,omitempty"`
	Memory     int64    `json:"memory,omitempty"`
	Resumed    bool     `json:"resumed,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	Message    string   `json:"message,omitempty"`
	Key        string   `json:"key,omitempty"`
	Detail
	// Placed says that the instance has coordinates, and Map is a place in [Page.Maps].
	Placed bool `json:"placed,omitempty"`
	Map    *int `json:"map,omitempty"`
}

// Detail holds the plan and history of a solve. Lists stand in place of objects to keep the page small.
type Detail struct {
	// Periods holds each period's number of sites, radius, own optimum and worst-served customer.
	Periods [][4]any `json:"periods,omitempty"`
	// Plan holds sites, those that stay open longest first. A long plan is cut.
	Plan []string `json:"plan,omitempty"`
	// History holds time, value and bound.
	History [][3]*float64 `json:"history,omitempty"`
}

// The most history entries and site ids in a whole page, shared among its solves.
const (
	historyBudget = 200_000
	planBudget    = 500_000
)

// NewDetail shortens a record, which is one of the given number in its page.
func NewDetail(r *store.Result, among int) Detail {
	var d Detail
	for _, period := range r.Periods {
		d.Periods = append(d.Periods, [4]any{period.Facilities, period.Radius, period.Optimum, period.Worst})
		if len(period.Open) > len(d.Plan) {
			d.Plan = period.Open
		}
	}
	d.Plan = slices.Clone(d.Plan[:min(len(d.Plan), max(20, planBudget/among))])
	kept := min(len(r.History), max(16, historyBudget/among))
	for k := range kept {
		step := r.History[k*(len(r.History)-1)/max(1, kept-1)]
		d.History = append(d.History, [3]*float64{rounded(&step.Seconds, 4), rounded(step.Value, 7), rounded(step.Bound, 7)})
	}
	return d
}

func rounded(x *float64, digits int) *float64 {
	if x == nil {
		return nil
	}
	short, err := strconv.ParseFloat(strconv.FormatFloat(*x, 'g', digits, 64), 64)
	if err != nil { // It was rounded up, past the largest number.
		return new(*x)
	}
	return &short
}
