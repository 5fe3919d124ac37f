package cover

import (
	"context"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// SolveWithEffort lets tests start with so little effort that small problems take many rounds.
// With nets, a few sites are enough to be approached on nets first.
func SolveWithEffort(ctx context.Context, run *search.Run, effort int64, nets bool) error {
	p := usual
	if p.effort, p.patience, p.trial = effort, effort/3, 2; nets {
		p.leastToApproach, p.netSites = 0, 2
	}
	return solve(ctx, run, p)
}

// Net shows tests a net.
type Net struct {
	Instance         *pcenter.Instance
	Sites, Customers []int
	Carry            func(bound float64, radii int) float64
}

// NewNet returns the net that a grid with that many cells across picks.
func NewNet(large *pcenter.Instance, sites []pcenter.Point, across int) (Net, error) {
	n, err := newNet(large, newGrid(sites, across), nil, nil)
	return Net{n.instance, n.sites, n.customers, n.carry}, err
}
