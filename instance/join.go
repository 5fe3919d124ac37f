package instance

import (
	"context"
	"fmt"
	"slices"

	"nestsolve.dev/nestsolve/internal/memory"
	"nestsolve.dev/nestsolve/internal/text"
	"nestsolve.dev/nestsolve/pcenter"
)

// joined is what a matrix and the tables beside it say of the customers and the sites.
type joined struct {
	customers, sites *idList
	weights          []float64
	existing         []int
	layout           *pcenter.Layout
}

// join matches the matrix's sides with the tables of customers and sites. A table sets the order.
// It may add ids that the matrix lacks, whose pairs are unreachable, or pick some of the matrix's.
func (m *matrix) join(ctx context.Context) (j *joined, err error) {
	customers, err := m.joinCustomers(ctx)
	if err != nil {
		return nil, err
	}
	sites, err := m.joinSites(ctx, customers)
	if err != nil {
		return nil, err
	}
	j = &joined{customers: customers.list, sites: sites.list, weights: customers.weights}
	for party, list := range []*idList{j.customers, j.sites} {
		if err := m.place(ctx, party, list); err != nil {
			return nil, err
		}
	}
	m.describe(j)
	if customers.points != nil && len(sites.points) == len(j.sites.ids) {
		j.layout = newLayout(customers, sites)
	}
	if j.weights == nil && m.column(roleWeight) != absent {
		if j.weights, err = m.readWeights(ctx, len(j.customers.ids)); err != nil {
			return nil, err
		}
	}
	marked, err := m.readExisting(ctx, len(j.sites.ids))
	j.existing = slices.Compact(slices.Sorted(slices.Values(append(marked, sites.existing...))))
	return j, err
}

func (m *matrix) joinCustomers(ctx context.Context) (*places, error) {
	side, demand := m.side(customerParty), m.tables.demand
	if demand == nil {
		return &places{list: m.sides[side]}, nil
	}
	customers, err := demand.readBeside(ctx, m, side, m.listing(siteParty) == nil)
	if err != nil || !m.numbered[side] {
		return customers, err
	}
	if err := m.name(side, customers.list); err != nil {
		return nil, err
	}
	// A square matrix that begins with 0 is between the same places.
	if other := 1 - side; m.numbered[other] && len(m.sides[other].ids) == len(customers.ids) && sampleValue(m.Numbers(), m.First()[m.distances[0]]) == 0 {
		listed := m.listing(siteParty)
		found := match{}
		if listed != nil {
			if err := listed[0].noticeList(ctx, customers.list); err != nil {
				return nil, err
			}
			found, err = listed[0].matchIDs(ctx, customers.list)
		}
		if listed == nil || found.hits > 0 {
			m.sides[other], m.numbered[other] = customers.list, false
		}
	}
	return customers, err
}

// name gives a side with no ids those of its tables, in their order.
func (m *matrix) name(side int, list *idList) error {
	party, lines := m.side(side), [2]string{"row", "column"}[side]
	if have := len(m.sides[side].ids); have != len(list.ids) {
		return m.source.fault(fmt.Errorf("the matrix has %s with no ids, and %s gives %s; they are matched by their order, so they must be as many, "+
			"as they are if the customers are a routing server's sources and the sites its destinations",
			count(have, lines), m.listing(party)[0].source.Name, count(len(list.ids), partyNouns[party])))
	}
	m.sides[side] = list
	m.Notes = append(m.Notes, fmt.Sprintf("the %ss have no ids, and are taken for the %ss in the order of %s", lines, partyNouns[party], m.listing(party)[0].source.Name))
	return nil
}

func (m *matrix) joinSites(ctx context.Context, customers *places) (sites *places, err error) {
	side, listed := m.side(siteParty), m.listing(siteParty) != nil
	if !listed {
		if sites, err = sitesAmong(customers, m.sides[side]); err != nil {
			return nil, m.tables.demand.source.fault(err)
		}
	}
	for _, s := range m.tables.sites {
		if sites, err = m.addTable(ctx, s, customers, sites); err != nil {
			return nil, err
		}
	}
	if m.numbered[side] && listed {
		return sites, m.name(side, sites.list)
	}
	// An existing site need not be among the candidates that the tables pick.
	for _, id := range m.tables.options.Existing {
		if m.sides[side].has(id) {
			if _, _, err := sites.list.add(ctx, id); err != nil {
				return nil, err
			}
		}
	}
	return sites, nil
}

// addTable returns the sites so far, which may be nil, with those of one more table.
func (m *matrix) addTable(ctx context.Context, s *sheet, customers, sites *places) (*places, error) {
	side := m.side(siteParty)
	// Once a side is complete, a table of existing sites refers to it by id.
	if m.numbered[side] && sites != nil && len(sites.list.ids) == len(m.sides[side].ids) && s.kind == existingTable {
		m.sides[side], m.numbered[side] = sites.list, false
		if err := s.noticeList(ctx, sites.list); err != nil {
			return nil, err
		}
	}
	more, err := s.readBeside(ctx, m, side, true)
	if err != nil {
		return nil, err
	}
	if id := m.sides[side].missing(more.ids); id != "" && m.listing(siteParty) == nil {
		return nil, s.unknownID(id, m.sides[side], m.source.Name)
	}
	if customers.points != nil && more.points != nil {
		if err := checkSameWorld(m.tables.demand, s, customers, more, true); err != nil {
			return nil, err
		}
	}
	return s.addSites(ctx, sites, more, !m.numbered[side])
}

// sitesAmong returns what the table of customers says of the sites. They have positions if
// every one of them is a customer too.
func sitesAmong(customers *places, list *idList) (*places, error) {
	sites := &places{ids: list.ids, list: list, geographic: customers.geographic, crs: customers.crs}
	for _, row := range customers.existing {
		site, ok := list.numbers[customers.ids[row]]
		if !ok {
			return nil, fmt.Errorf("%s is marked as existing, but is no site of the matrix", text.Quote(customers.ids[row]))
		}
		sites.existing = append(sites.existing, int(site))
	}
	if customers.points != nil && customers.list.missing(list.ids) == "" {
		for _, id := range list.ids {
			sites.points = append(sites.points, customers.points[customers.list.numbers[id]])
		}
	}
	return sites, nil
}

// readBeside reads a table of points that describes one side of a matrix.
func (s *sheet) readBeside(ctx context.Context, m *matrix, side int, holdsSites bool) (*places, error) {
	columns, err := s.pointColumns(false, holdsSites)
	if err != nil {
		return nil, err
	}
	var list *idList
	if !m.numbered[side] {
		var found match
		if list, found, err = s.readMatching(ctx, m.sides[side], m.source.Name); err != nil {
			return nil, err
		}
		s.idColumn = found.column
		if extra := len(list.ids) - found.hits; extra > 0 {
			s.Notes = append(s.Notes, fmt.Sprintf("warning: %s has no distance at all for %s of this table", m.source.Name, count(extra, "row")))
		}
	}
	p, err := s.readPlaces(ctx, columns)
	if err != nil {
		return nil, err
	}
	if list != nil {
		p.ids, p.list = list.ids, list
		return p, nil
	}
	if p.ids, err = s.ownIDs(ctx, holdsSites); err != nil {
		return nil, err
	}
	return p, p.index(ctx, s.rows)
}

// place finds the ids of a party's side in the instance's list. Those that the list lacks are not
// picked. That is allowed for sites, and for customers that are sites too.
func (m *matrix) place(ctx context.Context, party int, list *idList) error {
	side := m.side(party)
	own, other := m.sides[side], m.sides[1-side]
	if err := memory.Reserve(ctx, 4*int64(len(own.ids))); err != nil {
		return err
	}
	m.places[side] = make([]int32, len(own.ids))
	var left []string
	for k, id := range own.ids {
		number, picked := list.numbers[id]
		if m.places[side][k] = number; !picked {
			m.places[side][k], left = absent, append(left, id)
		}
	}
	if left == nil {
		return nil
	}
	tables, allPairs := m.listing(party), other.missing(left) == ""
	// If each has an id that the other lacks, one is likely misspelt.
	if unknown := own.missing(list.ids); unknown != "" && (party == siteParty || allPairs) {
		return tables[0].unknownID(unknown, own, m.source.Name)
	}
	if party == customerParty && (!allPairs || m.listing(siteParty) == nil) {
		id, s := left[0], tables[0]
		return s.source.fault(fmt.Errorf("%s uses the id %s, which the column %s does not have; %s", m.source.Name, text.Quote(id), s.Quote(s.idColumn), matchAdvice(id, list)))
	}
	note := fmt.Sprintf("left out %s that %s does not list: %s", count(len(left), partyNouns[party]), tables[0].source.Name, some(left, text.Quote))
	if !allPairs {
		note = "warning: " + note
	}
	m.Notes = append(m.Notes, note)
	return nil
}
