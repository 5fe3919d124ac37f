package cover

import "nestsolve.dev/nestsolve/solver/internal/setcover"

// ownGoal is the radius of one stage by itself: the classical p-center problem.
type ownGoal struct {
	*solver
	stage int
}

func (g ownGoal) bounds() (lo, hi float64) {
	own := g.own(g.stage)
	return own.Bound, own.Radius
}

func (g ownGoal) beat(target float64, hopeful bool) setcover.Answer {
	lo, hi := g.bounds()
	if target = min(target, hi); target <= lo {
		return setcover.No
	}
	radii := g.unlimited()
	radii[g.stage] = below(target)
	return g.probe(radii, hopeful).answer
}

func (g ownGoal) allowance() float64 { return g.tolerance }

func (ownGoal) remote() bool { return false }
