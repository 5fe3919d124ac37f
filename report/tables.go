package report

import (
	"cmp"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

// resultsTable has a row for every solve. Columns may be added at its end, and none may change.
func (st *study) resultsTable() table.Table {
	var t table.Table
	for _, key := range []string{
		"instance", "facilities", "objective", "method", "seed", "status", "value", "bound", "gap", "seconds",
		"value_is_upper_bound", "regret", "rc", "ri", "cpu_seconds", "peak_memory_bytes", "preprocessing_seconds", "root_bound", "nodes", "cuts",
		"customers", "sites", "time_limit_seconds", "memory_limit_bytes", "resumed", "version", "cpu", "reason", "message", "result",
		"proof", "proof_bytes", "proof_message",
	} {
		text := []string{"instance", "facilities", "objective", "method", "status", "version", "cpu", "reason", "message", "result", "proof", "proof_message"}
		t.Columns = append(t.Columns, table.Column{Key: key, Numeric: !slices.Contains(text, key)})
	}
	exact := func(x *float64) table.Cell { return table.Rounded(x, table.Exact) }
	for _, s := range st.solves {
		// A solve without a stored result has no measurements, which is not the same as 0.
		measured := func(x float64) table.Cell {
			if s.Key == "" || !s.Status.Finished() {
				return table.Cell{}
			}
			return exact(&x)
		}
		proof, proofBytes := s.proof(), table.Cell{}
		if proof.Written() {
			proofBytes = integer(proof.Bytes)
		}
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(s.Instance.Name), table.Text(s.Facilities), table.Text(string(s.Objective)), table.Text(s.Method),
			integer(s.Seed), table.Text(string(s.Status)), exact(s.Value), exact(s.Bound), exact(s.Gap), exact(&s.Seconds),
			table.Text(strconv.FormatBool(s.ValueIsUpperBound)), exact(s.Regret), exact(s.nestingCost), exact(s.siteIncrease),
			measured(s.CPUSeconds), measured(float64(s.PeakMemoryBytes)), exact(s.counter(s.Stats.PreprocessingSeconds)), exact(s.Stats.RootBound),
			exact(s.counter(float64(s.Stats.Nodes))), exact(s.counter(float64(s.Stats.Cuts))),
			measured(float64(s.Instance.Customers)), measured(float64(s.Instance.Sites)),
			exact(&s.Limits.Seconds), integer(s.Limits.MemoryBytes), table.Text(strconv.FormatBool(s.Resumed)),
			table.Text(s.Versions["nestsolve"]), table.Text(s.Machine.CPU), table.Text(s.Reason), table.Text(s.Message), table.Text(s.Key),
			table.Text(cmp.Or(proof.Key, proof.File)), proofBytes, table.Text(proof.Message),
		})
	}
	if st.timeNote() != "" {
		st.addSeriesColumns(&t)
	}
	if st.hasOutsideSolver() {
		t.Columns = append(t.Columns, table.Column{Key: "excess", Numeric: true}, table.Column{Key: "log"})
		for k, s := range st.solves {
			t.Rows[k] = append(t.Rows[k], exact(s.excess), table.Text(s.Log))
		}
	}
	t.Columns = append(t.Columns, table.Column{Key: "bound_is_claimed"})
	for k, s := range st.solves {
		t.Rows[k] = append(t.Rows[k], table.Text(strconv.FormatBool(s.BoundIsClaimed)))
	}
	return t
}

// addSeriesColumns says in the table of all solves how each was run.
func (st *study) addSeriesColumns(t *table.Table) {
	t.Columns = append(t.Columns, table.Column{Key: "series"})
	for _, key := range []string{"workers", "workers_joined", "continued_from_seconds", "gap_limit"} {
		t.Columns = append(t.Columns, table.Column{Key: key, Numeric: true})
	}
	for k, s := range st.solves {
		var joined, continued table.Cell
		if s.cpuSeconds() != nil {
			joined, continued = integer(cmp.Or(s.Workers, &store.Workers{Joined: 1}).Joined), table.Rounded(&s.ContinuedFromSeconds, table.Exact)
		}
		t.Rows[k] = append(t.Rows[k], table.Text(s.series.name()), integer(max(s.series.Workers, 1)), joined, continued,
			table.Rounded(&s.Limits.Gap, table.Exact))
	}
}

func integer[N int | int32 | int64](n N) table.Cell {
	return table.Text(strconv.FormatInt(int64(n), 10))
}

// methodsTable has a row for each objective and series.
func (s *Summary) methodsTable() table.Table {
	t := table.Table{
		Name:    "summary",
		Caption: "Summary by method. Gaps and times are over the solves that have a result. The time is their geometric mean, shifted by 1 s.",
		Columns: []table.Column{
			{Key: "objective", Heading: "Objective"}, {Key: "method", Heading: "Method"},
			{Key: "solves", Heading: "Solves", Numeric: true}, {Key: "solved", Heading: "Solved", Numeric: true},
			{Key: "failed", Heading: "Failed", Numeric: true},
			{Key: "mean_gap", Heading: "Mean gap [%]", Numeric: true}, {Key: "max_gap", Heading: "Largest gap [%]", Numeric: true},
			{Key: "shifted_geometric_mean_seconds", Heading: "Time [s]", Numeric: true},
		},
	}
	for _, m := range s.Methods {
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(string(m.Objective)), table.Text(string(m.Method)), integer(m.Total),
			markClaim(integer(m.Solved), m.BoundIsClaimed && m.Solved > 0), integer(m.Failed),
			markClaim(table.Rounded(m.MeanGap, table.Percent), m.BoundIsClaimed), markClaim(table.Rounded(m.MaxGap, table.Percent), m.BoundIsClaimed),
			table.Rounded(m.ShiftedGeometricMeanSeconds, table.Seconds),
		})
	}
	if s.Counts.GapLimit > 0 {
		t.Columns = append(t.Columns, table.Column{Key: "at_gap_limit", Heading: "At gap limit", Numeric: true})
		for k, m := range s.Methods {
			t.Rows[k] = append(t.Rows[k], markClaim(integer(m.GapLimit), m.BoundIsClaimed && m.GapLimit > 0))
		}
	}
	if len(s.Plans) > 0 && len(s.Plans) == len(s.Methods) {
		t.Caption = withNote(t.Caption, "A feasible solve ended with a plan and no proof.", s.SolverNote)
		t.Columns = append(t.Columns, table.Column{Key: "feasible", Heading: "Feasible", Numeric: true}, table.Column{Key: "bound_is_claimed", DataOnly: true})
		for k, m := range s.Methods {
			t.Rows[k] = append(t.Rows[k], integer(s.Plans[k].Feasible), table.Text(strconv.FormatBool(m.BoundIsClaimed)))
		}
	}
	if len(s.Series) == 0 || len(s.Series) != len(s.Methods) {
		return t
	}
	t.Caption = withNote(t.Caption, s.TimeNote)
	t.Columns = append(t.Columns, table.Column{Key: "total_cpu_seconds", Heading: "Total CPU [s]", Numeric: true},
		table.Column{Key: "workers", Numeric: true, DataOnly: true}, table.Column{Key: "continued", DataOnly: true})
	for k, one := range s.Series {
		t.Rows[k] = append(t.Rows[k], table.Rounded(&one.CPUSeconds, table.Seconds), integer(one.Workers), table.Text(strconv.FormatBool(one.Continued)))
	}
	return t
}

// valueCell marks a value that is not exact because a period's own optimum is unproven.
func valueCell(s *solve) table.Cell {
	cell := table.Rounded(s.Value, rounding(s.Objective))
	switch {
	case s.Status == store.Infeasible:
		return table.Cell{Text: "infeasible", Data: "Inf"}
	case s.ValueIsUpperBound:
		cell.Text = "≤" + cell.Text
	}
	return cell
}

// rounding returns the way in which tables write the values of an objective. Those of an unknown
// objective are not rounded.
func rounding(objective pcenter.Objective) func(float64) string {
	switch objective {
	case pcenter.SumAbsoluteRegret, "":
		return table.Number
	case pcenter.MaxRelativeRegret:
		return func(x float64) string { return strconv.FormatFloat(x, 'f', 4, 64) }
	default:
		return table.Exact
	}
}
