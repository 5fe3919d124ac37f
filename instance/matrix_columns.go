package instance

import (
	"slices"

	"nestsolve.dev/nestsolve/instance/internal/heading"
	"nestsolve.dev/nestsolve/instance/internal/table"
	"nestsolve.dev/nestsolve/internal/text"
)

const longAdvice = "--columns demand=HEADING,site=HEADING,distance=HEADING"

// matrixColumns says where a matrix keeps what. Its two sides are the customers and the sites, in
// that order unless swapped.
type matrixColumns struct {
	// ids holds the column of each side's ids. The second is absent in a wide matrix, where they are headings.
	ids [2]int
	// distances lists the columns of distances: one in a long matrix, and one for each heading in a wide one.
	distances []int
	swapped   bool
	// open says that the headings do not tell which side is the customers.
	open bool
}

func (c matrixColumns) wide() bool { return c.ids[1] == absent }

func (s *sheet) matrixColumns() (matrixColumns, error) {
	if s.Geometry != table.NoGeometry {
		return matrixColumns{}, s.headerError("a matrix must be a table, not a map layer")
	}
	if s.isLong() {
		return s.longColumns()
	}
	return s.wideColumns()
}

// isLong tells a matrix with one pair a row from one with a column for each site.
func (s *sheet) isLong() bool {
	demand, site := s.column(roleDemand) != absent, s.column(roleSite) != absent
	if s.column(roleDistance) != absent || demand && site {
		return true
	}
	first := s.First()
	// A site may be called Depot, and the corner of a wide matrix may name its unit.
	sites := slices.DeleteFunc(s.usual(heading.Site), func(k int) bool { return heading.Building.Is(s.Header[k]) && text.IsNumber(first[k]) })
	distances := slices.DeleteFunc(s.usual(heading.Distance), func(k int) bool { return k == 0 && first[k] != "" && !text.IsNumber(first[k]) })
	sides := len(sites) + len(s.usual(heading.Customer)) + len(s.usual(heading.Origin)) + len(s.usual(heading.Destination))
	if demand || site {
		sides++
	}
	const mostWithoutDistance = 4
	if len(s.named()) <= mostWithoutDistance && (sides >= 2 || len(sites) == 1 && len(s.usual(heading.Demand)) == 1 && sites[0] > 0) {
		return true
	}
	return len(distances) > 0
}

// named returns the columns that have a heading.
func (s *sheet) named() []int {
	var columns []int
	for column, name := range s.Header {
		if name != "" {
			columns = append(columns, column)
		}
	}
	return columns
}

func (s *sheet) longColumns() (c matrixColumns, err error) {
	customers, sites := s.usual(heading.Customer), s.usual(heading.Site)
	origins, destinations := s.usual(heading.Origin), s.usual(heading.Destination)
	if column := s.column(roleDemand); column != absent {
		customers = []int{column}
	}
	if column := s.column(roleSite); column != absent {
		sites = []int{column}
	}
	// Once one side is known, the other is whichever end of the trip has a column.
	switch ends := slices.Concat(origins, destinations); {
	case len(customers) == 0 && len(sites) == 0:
		customers, sites, c.open = origins, destinations, true
	case len(customers) == 0:
		customers = slices.Concat(ends, s.usual(heading.Demand))
	case len(sites) == 0:
		sites = ends
	}
	if len(customers) == 0 || len(sites) == 0 {
		return c, s.headerError("cannot tell which columns name the customer and the site; choose with %s", longAdvice)
	}
	if c.ids[0], err = s.only(roleDemand, customers); err != nil {
		return c, err
	}
	if c.ids[1], err = s.only(roleSite, sites); err != nil {
		return c, err
	}
	distance, err := s.find(roleDistance, heading.Distance)
	if err != nil {
		return c, err
	}
	if rest := slices.DeleteFunc(s.named(), func(k int) bool { return k == c.ids[0] || k == c.ids[1] }); distance == absent && len(rest) == 1 &&
		!heading.Attribute.Is(s.Header[rest[0]]) && rest[0] != s.column(roleWeight) {
		distance = rest[0]
	}
	switch {
	case distance == absent:
		return c, s.headerError("cannot tell which column holds the distance; choose with --columns distance=HEADING")
	case c.ids[0] == c.ids[1] || slices.Contains(c.ids[:], distance):
		return c, s.headerError("demand, site and distance must be three different columns")
	}
	c.distances = []int{distance}
	return c, nil
}

func (s *sheet) wideColumns() (matrixColumns, error) {
	c := matrixColumns{ids: [2]int{max(s.column(roleDemand), s.column(roleSite)), absent}, swapped: s.column(roleSite) != absent}
	if c.ids[0] == absent {
		if c.ids[0] = s.corner(); c.ids[0] == absent {
			return c, s.headerError("cannot tell how the matrix is laid out. If it has a row for each customer, it needs the sites' ids as headings, "+
				"and a first column of the customers' ids called id or chosen with --columns demand=HEADING. If it has one pair a row, choose with %s", longAdvice)
		}
		corner := s.Header[c.ids[0]]
		c.swapped = heading.Site.Is(corner)
		c.open = !c.swapped && !heading.Customer.Is(corner) && !heading.Demand.Is(corner)
	}
	for column, name := range s.Header {
		switch {
		case column == c.ids[0] || column == s.column(roleWeight) || column == s.column(roleExisting):
		case name == "" && column < c.ids[0]: // An index.
		case heading.Attribute.Is(name) || heading.Existing.Is(name):
			s.Notes = append(s.Notes, "the column "+s.Quote(column)+" is not taken for distances")
		default:
			c.distances = append(c.distances, column)
		}
	}
	return c, nil
}

// corner returns the column of a wide matrix that holds the rows' ids, or absent if the table
// may have no such column or no header. To guess then would shift every distance.
func (s *sheet) corner() int {
	first := s.First()
	usual := func(column int) bool {
		return slices.ContainsFunc([]heading.Kind{heading.ID, heading.Name, heading.Customer, heading.Demand, heading.Origin, heading.Corner},
			func(k heading.Kind) bool { return k.Is(s.Header[column]) }) ||
			heading.Site.Is(s.Header[column]) && (isText(first[column]) || !heading.Building.Is(s.Header[column]))
	}
	// An empty margin and an unnamed index may stand before the ids.
	column := 0
	for column+2 < len(s.Header) && s.Header[column] == "" && !isText(first[column]) &&
		(s.Header[column+1] == "" || usual(column+1) || isText(first[column+1])) {
		column++
	}
	headed := slices.ContainsFunc(s.Header[column+1:], isText) || heading.Distance.Is(s.Header[column])
	if s.Header[column] == "" || usual(column) || isText(first[column]) && headed {
		return column
	}
	if column = slices.IndexFunc(first, isText); column != absent && usual(column) {
		return column
	}
	return absent
}

// isText reports whether a cell holds something that is neither a number nor Inf.
func isText(cell string) bool {
	_, err := new(text.Numbers).Parse(cell, 0)
	return cell != "" && err != nil
}
