package campaign

import (
	"cmp"
	"math"
	"slices"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// timeShift, in seconds, keeps solves that take almost no time from dominating the geometric mean.
const timeShift = 1

// Entry is a solve and its current state.
type Entry struct {
	Cell
	// Summary has no outcome until the solve has ended.
	Summary v1.Summary `json:"summary,omitzero"`
	// Running distinguishes a solve that runs from one that waits.
	Running bool `json:"running,omitempty"`
}

// Summarize counts the solves by outcome, and sums them up for each objective and method.
// The summaries are sorted: the sum before the relative regret, and then by method.
func Summarize(entries []Entry) (v1.Counts, []v1.MethodSummary) {
	type key struct {
		method    v1.Method
		objective v1.Objective
	}
	var counts v1.Counts
	tallies := map[key]*tally{}
	for k := range entries {
		e := &entries[k]
		counts.Total++
		*counter(&counts, e)++
		id := key{e.Solve.Method, e.Solve.Objective}
		if tallies[id] == nil {
			tallies[id] = &tally{MethodSummary: v1.MethodSummary{Method: id.method, Objective: id.objective}}
		}
		tallies[id].add(&e.Summary)
	}
	var methods []v1.MethodSummary
	for _, t := range tallies {
		methods = append(methods, t.summary())
	}
	slices.SortFunc(methods, func(a, b v1.MethodSummary) int {
		return cmp.Or(cmp.Compare(b.Objective, a.Objective), cmp.Compare(a.Method, b.Method))
	})
	return counts, methods
}

func counter(counts *v1.Counts, e *Entry) *int32 {
	switch e.Summary.Outcome {
	case v1.Optimal:
		return &counts.Optimal
	case v1.Feasible:
		return &counts.Feasible
	case v1.GapLimit:
		return &counts.GapLimit
	case v1.TimeLimit:
		return &counts.TimeLimit
	case v1.MemoryLimit:
		return &counts.MemoryLimit
	case v1.Infeasible:
		return &counts.Infeasible
	case "":
		if e.Running {
			return &counts.Running
		}
		return &counts.Pending
	}
	return &counts.Failed
}

// tally gathers the figures of one method on one objective.
type tally struct {
	v1.MethodSummary
	gapSum, maxGap, logTimeSum float64
}

func (t *tally) add(s *v1.Summary) {
	t.Total++
	if !s.Outcome.HasResult() {
		if s.Outcome != "" {
			t.Failed++
		}
		return
	}
	t.Finished++
	t.BoundIsClaimed = t.BoundIsClaimed || s.BoundIsClaimed
	if s.Outcome == v1.GapLimit {
		t.GapLimit++
	}
	gap := 1.0
	if s.Outcome == v1.Optimal || s.Outcome == v1.Infeasible {
		t.Solved++
		gap = 0
	} else if s.Gap != nil {
		gap = *s.Gap
	}
	t.gapSum, t.maxGap = t.gapSum+gap, max(t.maxGap, gap)
	t.logTimeSum += math.Log1p(max(s.Seconds, 0) / timeShift)
}

func (t *tally) summary() v1.MethodSummary {
	s := t.MethodSummary
	if n := float64(t.Finished); n > 0 {
		s.MeanGap, s.MaxGap = new(t.gapSum/n), new(t.maxGap)
		s.ShiftedGeometricMeanSeconds = new(timeShift * math.Expm1(t.logTimeSum/n))
	}
	return s
}
