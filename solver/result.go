package solver

// The result of a solve, as the caller sees it.

import (
	"cmp"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
)

// Status says how a solve ended.
type Status string

const (
	// Optimal means that no plan has a lower value. It is proven, with no tolerance.
	Optimal Status = "Optimal"
	// GapLimit means that the solve stopped because [Result.Gap] was at most [Options.GapLimit].
	GapLimit Status = "GapLimit"
	// TimeLimit means that time ran out first.
	TimeLimit Status = "TimeLimit"
	// MemoryLimit means that memory ran out first.
	MemoryLimit Status = "MemoryLimit"
	// Infeasible means that no plan has a finite value. [Result.Message] says why.
	Infeasible Status = "Infeasible"
	// Interrupted means that the caller cancelled the solve. It is never a final result.
	Interrupted Status = "Interrupted"
)

// Result is the outcome of a solve.
type Result struct {
	Status Status
	// Message says why the problem is infeasible, or that a limit left too little room for a good
	// first plan. Otherwise it is empty.
	Message string
	// Unreachable lists the customers that no site can serve.
	Unreachable []int
	// Method and Objective are the ones used, with defaults filled in.
	Method    string
	Objective pcenter.Objective

	// Plan is the best plan found. It is nil if none was found that reaches every customer.
	Plan pcenter.Plan
	// Value is the plan's objective value, or +Inf without a plan.
	Value float64
	// ValueIsUpperBound says that the plan's true value may be lower than Value. That is so
	// for relative regret until every period's own optimum is proven: it is then taken
	// against their lower bounds, and is +Inf while one of those is 0.
	ValueIsUpperBound bool
	// Bound is a proven lower bound on the value of every plan.
	Bound float64
	// Periods follows the schedule's order.
	Periods []Period

	// Proof is set in the final result, if [Options.Proof] is.
	Proof *Proof
	// State is set in a final result that is neither Optimal nor Infeasible, if [Options.KeepState] is.
	State *State

	Stats Stats
	// History holds the value and bound as they improved, thinned to at most 512 entries.
	History []Improvement
}

// Period describes one period of a result.
type Period struct {
	// Facilities is the number of open sites.
	Facilities int
	// Open lists the plan's open sites. It is nil without a plan.
	Open []int
	// Radius is the plan's radius, or +Inf without a plan.
	Radius float64
	// Worst is a customer at that radius, or -1 without a plan.
	Worst int
	// Own is the period solved by itself, without nesting.
	Own Own
}

// Own is what is known of a period's own p-center problem.
type Own struct {
	// Open lists the best sites found. It is nil if none reach every customer. Periods may share its memory.
	Open []int
	// Radius is the radius of Open, or +Inf.
	Radius float64
	// Bound is a proven lower bound on the optimum.
	Bound float64
	// Proven says that Radius is finite and is the optimum.
	Proven bool
}

// Stats counts a method's work.
type Stats struct {
	// Elapsed is the wall-clock time of the solve.
	Elapsed time.Duration
	// Preprocessing is the part of it that was spent before the nested search began.
	Preprocessing time.Duration
	// RootBound is the bound before the nested search branched. It is NaN if the solve
	// stopped before then.
	RootBound float64
	// Nodes counts the nodes of search trees.
	Nodes int64
	// Cuts counts the rows that were added while searching.
	Cuts int64
	// Libraries maps each native library that the method used to its version.
	Libraries map[string]string
	// Others is the zero value unless the solve went on from a search state, or shared its work. The figures
	// above then cover all processes.
	Others Others
}

// Improvement is the value and bound at one moment of a solve.
type Improvement struct {
	Elapsed      time.Duration
	Value, Bound float64
}

// Gap returns (Value - Bound) / Value, or 0 where they are equal.
func (r *Result) Gap() float64 { return pcenter.Gap(r.Value, r.Bound) }

// Regret returns what nesting costs: the sum of the periods' regrets, or under the relative
// objective the largest relative regret. It is known only with a plan and all own optima,
// and not for an unknown objective.
func (r *Result) Regret() (regret float64, known bool) {
	regrets := make([]float64, len(r.Periods))
	for h, period := range r.Periods {
		if r.Plan == nil || !period.Own.Proven {
			return 0, false
		}
		regrets[h] = period.Radius - period.Own.Radius
	}
	switch cmp.Or(r.Objective, pcenter.SumAbsoluteRegret) {
	case pcenter.SumAbsoluteRegret:
		return pcenter.SumAbsoluteRegret.Value(regrets, nil), true
	case pcenter.MaxRelativeRegret:
		return r.Value, true
	}
	return 0, false
}
