package instance

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/instance/internal/heading"
	"nestsolve.dev/nestsolve/instance/internal/table"
	"nestsolve.dev/nestsolve/internal/text"
)

// mostLongColumns is the width up to which a matrix may have one pair a row, if its headings do not say so.
const mostLongColumns = 32

// wideColumns finds the ids of a wide matrix's rows, and the columns that may hold distances.
func (m *matrix) wideColumns(ctx context.Context) (c matrixColumns, err error) {
	c = matrixColumns{ids: [2]int{max(m.column(roleDemand), m.column(roleSite)), absent}, swapped: m.column(roleSite) != absent}
	if _, chosen := m.chosen[roleDemand]; !chosen && !c.swapped {
		if c.ids[0], err = m.rowIDs(ctx); err != nil {
			return c, err
		}
		corner := ""
		if c.ids[0] != absent {
			corner = m.Header[c.ids[0]]
		}
		c.swapped = heading.Site.Is(corner)
		c.open = !c.swapped && !heading.Customer.Is(corner) && !heading.Demand.Is(corner)
	}
	if rows := m.setting(settingRows); rows != "" {
		c.swapped, c.open = rows == "sites", false
	}
	c.numbered = [2]bool{c.ids[0] == absent, m.Bare || m.Headless}
	for column, name := range m.Header {
		index := name == "" && column < c.ids[0]
		if !index && column != c.ids[0] && column != m.column(roleWeight) && column != m.column(roleExisting) && !m.ignoresColumn(column) {
			c.distances = append(c.distances, column)
		}
	}
	return c, nil
}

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
			"say so with --columns header=no. If it has one, name the column of the rows' ids with demand=HEADING, or with demand=- if there is none. "+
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
		meaning := heading.MeaningOf(s.Header[other])
		if usual(other) && (leading || meaning == heading.Identifier || namesEnd(s.Header[other]) && isLabel(first[other])) && len(s.Header[other]) > 1 {
			return other
		}
		leading = leading && meaning != heading.Place
	}
	if isLabel(first[column]) && headed {
		return column
	}
	numbering := heading.MeaningOf(s.Header[column]) == heading.Identifier
	switch labels := slices.IndexFunc(first, isLabel); {
	case labels != absent && (usual(labels) || heading.MeaningOf(s.Header[column]) != heading.Place && labels == column+1):
		return labels
	case labels == absent && numbering:
		return column
	}
	return absent
}

// holdsOnlyDistances reports whether a table that begins with a row of numbers can have ids neither
// in that row nor in its first column.
func (s *sheet) holdsOnlyDistances(ctx context.Context) bool {
	numbers, rows := s.Numbers(), append([][]string{s.Header}, s.sample(ctx)...)
	couldBeIDs := func(cells []string) bool {
		return !repeats(cells) && !slices.ContainsFunc(cells, func(cell string) bool {
			value := sampleValue(numbers, cell)
			return isLabel(cell) == (value == math.Trunc(value))
		})
	}
	zeroDiagonal := len(rows) == len(s.Header) || len(rows) > sampleRows/2 && len(rows) < len(s.Header)
	for k, row := range rows[:min(len(rows), len(s.Header))] {
		zeroDiagonal = zeroDiagonal && sampleValue(numbers, row[k]) == 0
	}
	// Fewer columns may be coordinates, or two ids and a distance.
	const fewest = 4
	return zeroDiagonal && !countsFromZero(s.Header) ||
		len(s.Header) >= fewest && len(rows) > 1 && !couldBeIDs(s.Header[1:]) && !couldBeIDs(columnOf(rows[1:], 0))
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

// readWideSides reads the rows' ids, and takes every heading that may be one for an id.
func (m *matrix) readWideSides(ctx context.Context) (err error) {
	// A number in ignore that names a column by its place is no row's id.
	m.omitted = slices.DeleteFunc(slices.Clone(m.ignored), func(name string) bool {
		column := columnNumber(name)
		return column != absent && column < len(m.Header) && (m.Headless || m.Header[column] == "")
	})
	m.AllowTotal = true
	if !slices.ContainsFunc(m.distances, func(column int) bool { return m.Header[column] != "" }) {
		return m.headerError("there is no column of distances with a heading")
	}
	if err := m.readRowIDs(ctx); err != nil {
		return err
	}
	return m.readHeadings(ctx)
}

func (m *matrix) readRowIDs(ctx context.Context) (err error) {
	m.omitRows(m.omitted, m.ids[0])
	if !m.numbered[0] {
		if m.sides[0], err = m.readIDs(ctx, m.ids[0]); errors.Is(err, errRepeatedID) {
			return m.layoutError(err)
		}
		return err
	}
	m.sides[0] = &idList{}
	return m.each(ctx, m.distances, func([]string, int) error {
		_, _, err := m.sides[0].add(ctx, strconv.Itoa(len(m.sides[0].ids)+1))
		return err
	})
}

// readHeadings lists the different ids that head the columns of distances.
func (m *matrix) readHeadings(ctx context.Context) error {
	m.sides[1] = &idList{}
	for k, column := range m.distances {
		id := m.Header[column]
		if m.numbered[1] {
			id = strconv.Itoa(k + 1)
		}
		if _, _, err := m.sides[1].add(ctx, id); err != nil && id != "" {
			return m.headerError("%w", err)
		}
	}
	return nil
}

// layoutError adds to an error that the matrix may not be wide at all.
func (m *matrix) layoutError(err error) error {
	return fmt.Errorf("%w. The matrix was read as wide; if it has one pair a row, choose with %s. The columns are %s", err, longAdvice, m.Columns())
}
