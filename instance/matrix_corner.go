package instance

import (
	"context"
	"fmt"
	"slices"

	"nestsolve.dev/nestsolve/instance/internal/heading"
	"nestsolve.dev/nestsolve/instance/internal/table"
	"nestsolve.dev/nestsolve/internal/text"
)

// rowIDs returns the column of the rows' ids, or absent if there is evidence that they have none.
// To guess would shift every distance.
func (m *matrix) rowIDs(ctx context.Context) (int, error) {
	switch {
	case m.Bare:
		return absent, nil
	case m.Headless:
		return slices.IndexFunc(m.First(), isLabel), nil
	}
	corner := m.corner(ctx)
	if corner == 0 && m.Header[0] == "" && m.setting(settingHeader) == "" && m.startsWithGap(ctx) {
		return absent, m.headerError("the first row may be distances, of which the first is empty; say so with --columns header=none, or else with header=yes")
	}
	if corner != absent || slices.ContainsFunc(m.Header, isLabel) {
		if column, err := m.listedColumn(ctx, corner); column != absent || err != nil {
			return column, err
		}
	}
	if !slices.ContainsFunc(m.Header[1:], isLabel) && m.setting(settingHeader) == "" {
		if m.holdsOnlyDistances(ctx) {
			return absent, m.dropHeader(ctx)
		}
		return absent, m.headerError("cannot tell how the matrix is laid out, since its first row may be ids or distances. If it has no header, "+
			"say so with --columns header=none. If it has one, name the column of the rows' ids with demand=HEADING, or with demand=- if there is none. "+
			"If it has one pair a row, choose with %s", "demand=NUMBER,site=NUMBER,distance=NUMBER")
	}
	// If the first heading is in a table of customers or sites, its column holds distances.
	firstHeading := &idList{ids: m.Header[:1], numbers: map[string]int32{m.Header[0]: 0}}
	for _, s := range m.tables.of(demandTable, sitesTable) {
		if match, err := s.matchIDs(ctx, firstHeading); err != nil || match.hits > 0 && isLabel(m.Header[0]) {
			return absent, err
		}
	}
	return absent, m.headerError("cannot tell how the matrix is laid out. If it has a row for each customer, name the column of their ids with "+
		"--columns demand=HEADING, or with demand=- if there is none. If it has one pair a row, choose with %s", longAdvice)
}

// listedColumn returns the first column whose first cells are mostly ids in another table. That may be
// the corner, which is tried first, and is returned if there is no such column.
func (m *matrix) listedColumn(ctx context.Context, corner int) (int, error) {
	tables, rows, first := m.tables.of(demandTable, sitesTable), m.sample(ctx), m.First()
	columns := []int{corner}
	for column := range min(len(m.Header), mostIDColumns) {
		if column == 0 && corner == absent || column != corner && (isLabel(first[column]) || heading.MeaningOf(m.Header[column]) == heading.Identifier) {
			columns = append(columns, column)
		}
	}
	if len(columns) == 1 {
		return corner, nil
	}
	for _, column := range slices.DeleteFunc(columns, func(column int) bool { return column == absent }) {
		list := &idList{}
		for _, row := range rows {
			_, _, _ = list.add(ctx, row[column]) // A cell that is no id is reported when the ids are read.
		}
		for _, s := range tables {
			found, err := s.matchIDs(ctx, list)
			if err != nil || 2*found.hits > len(rows) || column == corner && found.hits > 0 {
				return column, err
			}
		}
	}
	return corner, nil
}

// corner returns the column whose heading or text shows that it holds the rows' ids, or absent.
func (s *sheet) corner(ctx context.Context) int {
	first := s.First()
	// NA may be an id too, so the next row must show which it is.
	if rows := s.sample(ctx); first[0] == "NA" && len(rows) > 1 {
		first[0] = rows[1][0]
	}
	usual := func(column int) bool {
		return slices.ContainsFunc([]heading.Kind{heading.ID, heading.Name, heading.Customer, heading.Demand, heading.Origin, heading.Corner},
			func(k heading.Kind) bool { return k.Is(s.Header[column]) }) ||
			heading.Site.Is(s.Header[column]) && (isLabel(first[column]) || !heading.Building.Is(s.Header[column]))
	}
	// An empty margin, an unnamed index and what the user leaves out may stand before the ids.
	column := 0
	for column+2 < len(s.Header) && (s.ignores(s.Header[column]) || s.Header[column] == "" && !isText(first[column]) &&
		(s.Header[column+1] == "" || usual(column+1) || isLabel(first[column+1]))) {
		column++
	}
	headed := slices.ContainsFunc(s.Header[column+1:], isLabel) || heading.Distance.Is(s.Header[column])
	if s.Header[column] == "" || usual(column) {
		return column
	}
	// Row numbers and other facts may stand before a usual heading, which then names no site.
	leading := !isLabel(first[column])
	for other := column; other < min(len(s.Header), mostLongColumns); other++ {
		name, meaning := s.Header[other], heading.MeaningOf(s.Header[other])
		plain := meaning == heading.Identifier && (!isLabel(first[column]) || namesEnd(name)) || namesEnd(name) && isLabel(first[other])
		if usual(other) && len(name) > 1 && (leading || plain) {
			return other
		}
		leading = leading && meaning != heading.Place
	}
	if isLabel(first[column]) && headed {
		return column
	}
	// id1 is a site if id2 follows it.
	numbering := heading.MeaningOf(s.Header[column]) == heading.Identifier &&
		(column+1 == len(s.Header) || heading.MeaningOf(s.Header[column+1]) != heading.Identifier)
	switch labels := slices.IndexFunc(first, isLabel); {
	case labels != absent && (usual(labels) || heading.MeaningOf(s.Header[column]) != heading.Place && labels == column+1):
		return labels
	case labels == absent && numbering:
		return column
	}
	return absent
}

// findIndexName recognises the row below the header in which pandas names the ids of a pivot
// table's rows. That name then heads them, in place of the name of the columns' ids.
func (s *sheet) findIndexName() {
	first := s.First()
	name := table.Label(first)
	usual := slices.ContainsFunc([]heading.Kind{heading.Origin, heading.Destination, heading.Customer, heading.Demand, heading.Site, heading.Name},
		func(k heading.Kind) bool { return k.Is(name) }) || heading.Person.Is(name) || heading.MeaningOf(name) == heading.Identifier
	// "Store", "End" and "I" may as well be places that have no route.
	if !usual || !onlyLabel(first) || slices.Contains(s.kept, name) || len(name) == 1 || heading.Building.Is(name) && name[0] < 'a' {
		return
	}
	s.indexName, s.Header[slices.Index(first, name)], s.Omit = name, name, s.namesIndex
	s.Notes = append(s.Notes, fmt.Sprintf("the row %s only names the ids below it", text.Quote(name)))
}

func (s *sheet) namesIndex(cells []string) bool {
	return s.indexName != "" && table.Label(cells) == s.indexName && onlyLabel(cells)
}

// onlyLabel reports whether one cell of a row is filled.
func onlyLabel(cells []string) bool {
	return table.Label(cells[slices.Index(cells, table.Label(cells))+1:]) == "" && table.Label(cells) != ""
}
