package instance

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"nestsolve.dev/nestsolve/instance/internal/heading"
	"nestsolve.dev/nestsolve/pcenter"
)

// loadTables reads a planner's data, and returns the existing sites that are still to be added.
func loadTables(ctx context.Context, spec Spec) (loaded *Loaded, existing []string, err error) {
	sheets, err := openSheets(ctx, spec)
	if err != nil {
		return nil, nil, err
	}
	if spec.Matrix != nil {
		loaded, err = loadMatrix(ctx, sheets[matrixTable], sheets[demandTable], sheets[sitesTable])
	} else {
		loaded, err = loadPoints(ctx, sheets[demandTable], sheets[sitesTable])
	}
	if err != nil || len(spec.Existing) != 1 {
		return loaded, spec.Existing, err
	}
	// A lone name that is no site's id may be the heading of a column.
	_, unknown := loaded.Instance.FindSites(spec.Existing)
	headed := func(kind string) bool { return heading.Find(sheets[kind].Header, spec.Existing[0]) != nil }
	if _, set := spec.Columns[roleExisting]; unknown == nil || set || !slices.ContainsFunc(spec.tablesFor(roleExisting), headed) {
		return loaded, spec.Existing, nil
	}
	columns := map[string]string{roleExisting: spec.Existing[0]}
	maps.Copy(columns, spec.Columns)
	spec.Columns, spec.Existing = columns, nil
	return loadTables(ctx, spec)
}

// loadPoints builds an instance whose distances come from coordinates. sites may be nil.
func loadPoints(ctx context.Context, demand, sites *sheet) (*Loaded, error) {
	customers, err := demand.readPoints(ctx, sites == nil)
	if err != nil {
		return nil, err
	}
	metric, unit, distance, loaded := pcenter.Euclidean, demand.Unit, "distances are straight lines in a plane", &Loaded{}
	if customers.geographic {
		metric, unit, distance = pcenter.GreatCircle, "m", "distances are great-circle metres"
	}
	candidates, sitePoints := customers, []pcenter.Point(nil)
	if sites == nil {
		loaded.Notes = demand.notes(count(len(customers.points), "customer") + ", each a candidate site")
	} else {
		if candidates, err = sites.readPoints(ctx, true); err != nil {
			return nil, err
		}
		if err := checkSameWorld(demand, sites, customers, candidates); err != nil {
			return nil, err
		}
		sitePoints = candidates.points
		loaded.Notes = append(demand.notes(count(len(customers.points), "customer")), sites.notes(count(len(sitePoints), "site"))...)
	}
	distances, err := pcenter.NewCoordinates(metric, customers.points, sitePoints)
	if err != nil {
		return nil, demand.source.fault(err)
	}
	loaded.Notes = append(loaded.Notes, distance)
	loaded.Instance = &pcenter.Instance{
		Distances: distances, CustomerIDs: customers.ids, SiteIDs: candidates.ids, Weights: customers.weights, Existing: candidates.existing,
		Unit: unit, Layout: newLayout(customers, candidates),
	}
	return loaded, nil
}

// readPoints reads a table of points that stands without a matrix.
func (s *sheet) readPoints(ctx context.Context, holdsSites bool) (*places, error) {
	columns, err := s.pointColumns(true, holdsSites)
	if err != nil {
		return nil, err
	}
	p, err := s.readPlaces(ctx, columns)
	if err != nil {
		return nil, err
	}
	s.warnOfDegrees(columns, p.points)
	if p.ids, err = s.ownIDs(ctx, holdsSites); err != nil {
		return nil, err
	}
	return p, ctx.Err()
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
