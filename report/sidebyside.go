package report

// This file makes the table that shows the series side by side on one objective, as the paper's tables do.

import (
	"fmt"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

const outsideMarksNote = "An outside solver has e, its excess over the best plan, in place of nodes. " +
	"Its time is in parentheses where it ended with a plan and no proof, followed by CR after a crash and OL at the output limit. " +
	"FB marks a false bound."

// objectiveTable has a row for each problem and seed, and a group of columns for each series.
func (st *study) objectiveTable(objective pcenter.Objective) table.Table {
	all, groups := st.groupSolves(objective)
	note := timeNote(all)
	t := table.Table{
		Name: fileName(string(objective)),
		Caption: withNote(fmt.Sprintf("Results for %s: time t, best value UB, gap g and nodes. The fastest time is in bold. "+
			"TL and ML mark the time and memory limits.", objective), note),
		Columns: []table.Column{
			{Key: "instance", Heading: "Instance"}, {Key: "customers", Heading: "n", Numeric: true}, {Key: "facilities", Heading: "Facilities"},
			{Key: "seed", Heading: "Seed", Numeric: true, DataOnly: !slices.ContainsFunc(groups, func(group solveGroup) bool {
				return group.first().Seed != groups[0].first().Seed
			})},
		},
	}
	if slices.ContainsFunc(all, series.isOutside) {
		solves := slices.DeleteFunc(slices.Clone(st.solves), func(s *solve) bool { return s.Objective != objective })
		t.Caption, t.Wide = withNote(t.Caption, outsideMarksNote, solverNote(solves)), true
	}
	columns := make([][]table.Column, len(all))
	for m, one := range all {
		columns[m] = seriesColumns(one, note != "")
		for _, column := range columns[m] {
			column.Group, column.Key = one.name(), one.key()+"_"+column.Key
			t.Columns = append(t.Columns, column)
		}
	}
	for _, group := range groups {
		first := group.first()
		row := []table.Cell{table.Text(first.Instance.Name), {}, table.Text(first.Facilities), integer(first.Seed)}
		fastest := group.fastest((*solve).reachedGoal)
		for m, s := range group {
			if s != nil && s.Instance.Customers > 0 {
				row[1] = integer(s.Instance.Customers)
			}
			cells := solveCells(s, fastest)
			for _, column := range columns[m] {
				row = append(row, cells[column.Key])
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// seriesColumns returns the columns of one series, with the keys of solveCells.
func seriesColumns(one series, withCPU bool) []table.Column {
	figure := func(key, heading string) table.Column { return table.Column{Key: key, Heading: heading, Numeric: true} }
	columns := []table.Column{{Key: "status", DataOnly: true}, figure("seconds", "t[s]"), figure("value", "UB"), figure("gap", "g[%]")}
	if one.outside {
		columns = append(columns, figure("excess", "e[%]"), table.Column{Key: "bound_is_claimed", DataOnly: true})
	} else {
		columns = append(columns, figure("nodes", "nodes"))
	}
	if withCPU {
		columns = append(columns, figure("cpu_seconds", "CPU[s]"))
	}
	return columns
}

// solveCells returns a solve's cells by their keys. It has none until it has ended.
func solveCells(s *solve, fastest float64) map[string]table.Cell {
	if s == nil || !s.ended() {
		return nil
	}
	return map[string]table.Cell{
		"status": table.Text(string(s.Status)), "seconds": timeCell(s, fastest), "value": valueCell(s),
		"gap":    markClaim(table.Rounded(s.Gap, table.Percent), s.BoundIsClaimed),
		"nodes":  table.Rounded(s.counter(float64(s.Stats.Nodes)), table.Exact),
		"excess": table.Rounded(s.excess, table.Percent), "bound_is_claimed": table.Text(strconv.FormatBool(s.BoundIsClaimed)),
		"cpu_seconds": table.Rounded(s.cpuSeconds(), table.Seconds),
	}
}

// unsolvedMarks are shown instead of the time of a solve that did not reach its goal.
var unsolvedMarks = map[store.Status]string{store.TimeLimit: "TL", store.MemoryLimit: "ML", store.OOMKilled: "OOM", store.Failed: "failed"}

// earlyEndMarks follow the time of a Feasible solve that has one of these reasons.
var earlyEndMarks = map[string]string{outside.ReasonCrashed: " CR", outside.ReasonOutputLimit: " OL"}

func timeCell(s *solve, fastest float64) table.Cell {
	cell := table.Rounded(&s.Seconds, table.Seconds)
	switch {
	case s.refuted, s.Reason == outside.ReasonFalseBound:
		cell.Text = "FB"
	case s.reachedGoal():
		cell.Bold = cell.Text == table.Seconds(fastest)
		return markClaim(cell, s.BoundIsClaimed)
	case s.Status == store.Feasible:
		cell.Text = "(" + cell.Text + ")" + earlyEndMarks[s.Reason]
	default:
		cell.Text = unsolvedMarks[s.Status]
	}
	return cell
}
