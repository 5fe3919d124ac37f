package instance

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/instance/internal/heading"
)

// orientByTables decides which side of the matrix is the customers from the other tables' ids, or
// from their lengths where a side has none.
func (m *matrix) orientByTables(ctx context.Context) error {
	if !m.open {
		return nil
	}
	// The first is the evidence for the sides as they stand, and the second for them swapped.
	var evidence [2]float64
	// Numbers are ids of both sides by chance. So it counts too if every table lists its side whole.
	whole := [2]bool{true, true}
	for party, tables := range [2][]*sheet{m.tables.of(demandTable), m.tables.sites} {
		for side, list := range m.sides {
			hits, rows := 0, 0
			for _, s := range tables {
				found, err := s.matchIDs(ctx, list)
				if err != nil {
					return err
				}
				hits, rows = hits+found.hits, rows+found.rows
			}
			switch listed := m.listing(party) != nil; {
			case m.numbered[side] && listed && rows == len(list.ids):
				evidence[party^side]++
			case !m.numbered[side] && rows > 0:
				evidence[party^side] += float64(hits) / float64(rows)
				whole[party^side] = whole[party^side] && (!listed || hits >= len(list.ids))
			}
		}
	}
	if evidence[0] == evidence[1] && whole[0] != whole[1] {
		m.swapped, m.open = whole[1], false
	} else {
		m.swapped, m.open = evidence[1] > evidence[0], evidence[1] == evidence[0]
	}
	return nil
}

// orientByShape takes the rows or the origins for the customers, where nothing has decided. If they
// are fewer than the other side they may well be the sites.
func (m *matrix) orientByShape() error {
	origins, destinations, corner := len(m.sides[0].ids), len(m.sides[1].ids), ""
	if m.wide() && m.ids[0] != absent {
		corner = m.Header[m.ids[0]]
	}
	sitesFirst := leadsWith(corner, heading.SitesSheet) || leadsWith(corner, heading.Service) && origins <= destinations ||
		allNamed(m.sides[0].ids, heading.Site) && (origins < destinations || allNamed(m.sides[1].ids, heading.Customer))
	switch {
	case !m.open || origins >= destinations && !sitesFirst:
		return nil
	case !m.wide():
		return m.headerError("cannot tell whether the customers are the %d in %s or the %d in %s; choose with --columns demand=HEADING,site=HEADING",
			origins, m.Quote(m.ids[0]), destinations, m.Quote(m.ids[1]))
	case allNamed(m.sides[1].ids, heading.Site):
		return nil
	case m.Bare || sitesFirst || namesEnd(corner):
		return m.source.fault(fmt.Errorf("cannot tell whether the customers are the %d rows or the %d columns; choose with --columns rows=customers or rows=sites",
			origins, destinations))
	}
	m.Notes = append(m.Notes, "warning: the rows are taken for the customers, though they are fewer than the columns; if they are the sites, say so with --columns rows=sites")
	return nil
}

// namesEnd reports whether a heading names an end of a trip, which may be either party.
func namesEnd(name string) bool { return heading.Origin.Is(name) || heading.Destination.Is(name) }

// leadsWith reports whether a heading's first word is of a kind.
func leadsWith(name string, kind heading.Kind) bool {
	words := heading.Words(name)
	return len(words) > 0 && (kind.Is(words[0]) || kind.Is(strings.TrimSuffix(words[0], "s")))
}

// allNamed reports whether the first ids all have a word of a kind, such as "store" or "site".
func allNamed(ids []string, kind heading.Kind) bool {
	return !slices.ContainsFunc(ids[:min(len(ids), sampleRows)], func(id string) bool { return !slices.ContainsFunc(heading.Words(id), kind.Is) })
}
