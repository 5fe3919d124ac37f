package instance

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/internal/text"
)

// The tables of a planner's data.
const (
	demandTable = "demand"
	sitesTable  = "sites"
	matrixTable = "matrix"
)

// The roles that a column can play. roleSheet is no column, but is chosen in the same way.
const (
	roleDemand    = "demand"
	roleSite      = "site"
	roleDistance  = "distance"
	roleID        = "id"
	roleX         = "x"
	roleY         = "y"
	roleLongitude = "longitude"
	roleLatitude  = "latitude"
	roleExisting  = "existing"
	roleWeight    = "weight"
	roleSheet     = "sheet"
)

// noColumn, as the heading for id or existing, says that no column plays the role.
const noColumn = "-"

var roleAliases = map[string]string{
	"customer": roleDemand, "facility": roleSite, "time": roleDistance,
	"lon": roleLongitude, "long": roleLongitude, "lng": roleLongitude, "lat": roleLatitude,
	// kubectl reads YAML 1.1, in which the bare y of {x: East, y: North} is true.
	"true": roleY,
}

// choice is a heading that the user gave for a role.
type choice struct {
	role, heading string
	// tables lists where to look for it. At least one of them must have it.
	tables []string
	// pinned says that the user named the table too.
	pinned bool
}

// choices returns the user's choices, with those that name their table last, so that they win.
func (s Spec) choices() ([]choice, error) {
	var choices []choice
	if s.Weight != "" {
		choices = append(choices, choice{role: roleWeight, heading: strings.TrimSpace(s.Weight), tables: s.tablesFor(roleWeight)})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Columns)) {
		c, err := s.parseChoice(key, s.Columns[key])
		if err != nil {
			return nil, fmt.Errorf("columns: %w", err)
		}
		for _, other := range choices {
			if other.role == c.role && other.pinned == c.pinned && slices.Equal(other.tables, c.tables) && other.heading != c.heading {
				return nil, fmt.Errorf("columns: %s is set to both %s and %s", c.role, text.Quote(other.heading), text.Quote(c.heading))
			}
		}
		choices = append(choices, c)
	}
	rank := map[bool]int{true: 1}
	slices.SortStableFunc(choices, func(a, b choice) int { return rank[a.pinned] - rank[b.pinned] })
	return choices, nil
}

func (s Spec) parseChoice(key, heading string) (choice, error) {
	table, role, pinned := strings.Cut(strings.ToLower(strings.TrimSpace(key)), ".")
	if !pinned {
		role = table
	}
	role = cmp.Or(roleAliases[role], role)
	c := choice{role: role, heading: strings.TrimSpace(heading), tables: s.tablesFor(role), pinned: pinned}
	switch {
	case c.tables == nil:
		return c, fmt.Errorf("%s is not a role; use demand, site, distance, id, x, y, longitude, latitude, existing or sheet", text.Quote(key))
	case c.heading == "":
		return c, fmt.Errorf("%s has no heading", key)
	case len(c.tables) == 0 || pinned && !slices.Contains(c.tables, table):
		return c, fmt.Errorf("%s is not a role in any of the tables that were given", text.Quote(key))
	case pinned:
		c.tables = []string{table}
	}
	return c, nil
}

// tablesFor returns those of the given tables in which a role has a meaning, or nil for an unknown role.
func (s Spec) tablesFor(role string) []string {
	var tables []string
	switch role {
	case roleDemand, roleWeight:
		tables = []string{demandTable, matrixTable}
	case roleSite, roleExisting:
		if tables = []string{sitesTable, matrixTable}; s.Sites == nil {
			tables[0] = demandTable
		}
	case roleDistance:
		tables = []string{matrixTable}
	case roleID, roleX, roleY, roleLongitude, roleLatitude:
		tables = []string{demandTable, sitesTable}
	case roleSheet:
		tables = []string{demandTable, sitesTable, matrixTable}
	}
	return slices.DeleteFunc(tables, func(table string) bool { return s.table(table) == nil })
}

func (s Spec) table(name string) *Source {
	return map[string]*Source{demandTable: s.Demand, sitesTable: s.Sites, matrixTable: s.Matrix}[name]
}
