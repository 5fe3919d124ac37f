package report

// This file holds what a report says of outside solvers. Their plans have passed the evaluator, and count as any
// other. Their bounds are claims: they are shown with a mark, and never count as proven.

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

// claimMark follows a figure that rests on a claimed bound.
const claimMark = "†"

const claimsUnusedNote = "An outside solver's plans count here, and its bounds do not."

// definitionHashBytes is the part of a definition's hash that names it.
const definitionHashBytes = 4

func (st *study) hasOutsideSolver() bool {
	return slices.ContainsFunc(st.solves, func(s *solve) bool { return s.series.outside })
}

// definitionHash is empty for a built-in method.
func definitionHash(solver *v1.Solver) string {
	if solver == nil {
		return ""
	}
	definition, _ := json.Marshal(solver) // Strings always encode.
	hash := sha256.Sum256(definition)
	return hex.EncodeToString(hash[:definitionHashBytes])
}

// separateDefinitions gives each definition a series of its own, where several share a name.
func (st *study) separateDefinitions() {
	first, several := map[string]string{}, map[string]bool{}
	for _, s := range st.solves {
		hash := definitionHash(s.Solver)
		if other, seen := first[s.Method]; !seen {
			first[s.Method] = hash
		} else if other != hash {
			several[s.Method] = true
		}
	}
	for _, s := range st.solves {
		if several[s.Method] {
			s.series.definition = definitionHash(s.Solver)
		}
	}
}

// countClaimed returns the number of solves that have a status by a claimed bound.
func (st *study) countClaimed(status store.Status) (n int) {
	for _, s := range st.solves {
		if s.Status == status && s.BoundIsClaimed {
			n++
		}
	}
	return n
}

// markClaim marks a cell for people, if it is claimed and not empty. Programs get the bare number.
func markClaim(cell table.Cell, claimed bool) table.Cell {
	if claimed && cell.Text != "" {
		cell.Data, cell.Text = cmp.Or(cell.Data, cell.Text), cell.Text+claimMark
	}
	return cell
}

// solverNote returns the sentences that go with the figures of these solves. It is empty if they need none.
func solverNote(solves []*solve) (note string) {
	if slices.ContainsFunc(solves, func(s *solve) bool { return s.BoundIsClaimed }) {
		note = claimMark + " marks what rests on an outside solver's own bound, which is a claim: its plans are checked, and its bounds are not."
	}
	if slices.ContainsFunc(solves, func(s *solve) bool { return s.series.outside && needsOwnOptima(s.Objective) }) {
		note = withNote(note, "For the relative regret, nestsolve found the periods' own optima outside the time of an outside solver.")
	}
	return note
}

func needsOwnOptima(objective pcenter.Objective) bool {
	switch objective {
	case pcenter.MaxRelativeRegret:
		return true
	case pcenter.SumAbsoluteRegret:
	}
	return false
}
