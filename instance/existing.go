package instance

import (
	"fmt"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/instance/internal/heading"
	"nestsolve.dev/nestsolve/internal/text"
)

// The words that mark a site as open from the start, or as a candidate. The plain ones say so under any heading.
var (
	plainlyExisting  = []string{"existing", "required", "built", "mandatory", "fixed", "forced", "predefined", "current", "operational"}
	plainlyCandidate = []string{"candidate", "proposed", "potential", "planned", "optional", "possible"}
	yesWords         = []string{"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "open", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si"}
	noWords          = []string{"", "0", "0.0", "0,0", "false", "f", "no", "n", "-", "new", "na", "falsch", "nein", "faux", "non", "falso"}
)

// parseExisting reads whether a site is open from the start.
func parseExisting(field string) (bool, error) {
	switch word := strings.ToLower(field); {
	case slices.Contains(noWords, word) || slices.Contains(plainlyCandidate, word):
		return false, nil
	case slices.Contains(yesWords, word) || slices.Contains(plainlyExisting, word):
		return true, nil
	}
	return false, fmt.Errorf("%s does not say whether the site exists; write yes or no, or ignore the column with --columns existing=-", text.Quote(field))
}

// existingColumn returns the column that marks a table's existing sites, or absent. It warns of
// one that may do so under another heading.
func (s *sheet) existingColumn() (int, error) {
	found, err := s.find(roleExisting, heading.Existing)
	if _, chosen := s.chosen[roleExisting]; found != absent || err != nil || chosen || s.kind == existingTable || len(s.Header) > maxFittingColumns {
		return found, err
	}
	for column, cell := range s.First() {
		word, name := strings.ToLower(cell), s.Header[column]
		_, notMark := parseExisting(cell)
		if name != "" && !s.used[column] && !s.ignores(name) &&
			(slices.Contains(plainlyExisting, word) || slices.Contains(plainlyCandidate, word) || notMark == nil && heading.MaybeExisting.Is(name)) {
			note := fmt.Sprintf("warning: %s may mark existing sites, and is not used; if it does, give --existing %s", s.Quote(column), shellWord(name))
			if !slices.Contains(s.Notes, note) {
				s.Notes = append(s.Notes, note)
			}
		}
	}
	return absent, nil
}

// rowExists reports whether a row's site is open from the start. column may be absent.
func (s *sheet) rowExists(cells []string, column int) (bool, error) {
	if column == absent {
		return s.kind == existingTable, nil
	}
	exists, err := parseExisting(cells[column])
	if err == nil && !exists && s.kind == existingTable {
		err = fmt.Errorf("%s says that the site does not exist, in a table of existing sites; give the table as one of sites (--sites), "+
			"or ignore the column with --columns existing.existing=-", text.Quote(cells[column]))
	}
	if err != nil {
		return false, s.cellError(column, err)
	}
	return exists, nil
}
