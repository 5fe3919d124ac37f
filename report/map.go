package report

import (
	"cmp"
	"io"
	"math"
	"slices"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/figure"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// Map writes a result as an SVG map: the sites by opening period, the radii and the
// worst-served customers, and beside them each period's own optimum. It writes nothing, and
// returns an error, if the instance has no Layout or the result has no plan. A result whose method is
// not a built-in one is drawn as an outside solver's, whose Optimal is a claim.
func Map(w io.Writer, instance *pcenter.Instance, result *solver.Result) error {
	record := store.NewResult(pcenter.Problem{Instance: instance}, solver.Options{}, result,
		store.Instance{Name: cmp.Or(instance.Name, "The instance")})
	if result.Method != "" && !slices.Contains(solver.Methods(), result.Method) {
		record.Solver, record.BoundIsClaimed = &v1.Solver{Name: v1.Method(result.Method)}, result.Bound > 0
	}
	if m := record.Map; m != nil {
		// A record holds a sample of the points. Here there are all of them.
		m.Customers = positions(instance.Layout.Customers)
		if m.Sites != nil {
			m.Sites = positions(instance.Layout.Sites)
		}
	}
	svg, err := figure.Map(record)
	if err != nil {
		return err
	}
	_, err = w.Write(svg)
	return err
}

func positions(points []pcenter.Point) []store.Position {
	all := make([]store.Position, 0, len(points))
	for _, p := range points {
		if sum := p.X + p.Y; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			all = append(all, store.Position{p.X, p.Y})
		}
	}
	return all
}
