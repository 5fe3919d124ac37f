package cover

import "nestsolve.dev/nestsolve/solver/internal/setcover"

// guess tries one radius vector below the target: the best plan's radii, with some of one
// stage's radius moved to another.
func (g *sumGoal) guess(target float64) setcover.Answer {
	_, best := g.run.Best()
	radii := make([]float64, len(g.stages))
	for stage := range radii {
		radii[stage] = best.Radii[g.stages[stage].period]
	}
	tighter, looser := g.rng.IntN(len(radii)), g.rng.IntN(len(radii))
	room := radii[tighter] - g.own(tighter).Bound
	moved := float64(room * g.rng.Float64() * g.rng.Float64())
	if tighter != looser {
		radii[looser] += moved * float64(g.stages[tighter].repeats) / float64(g.stages[looser].repeats)
		radii[tighter] -= moved
	}
	radii[tighter] -= (g.run.Value() - target) / float64(g.stages[tighter].repeats)
	radii[tighter] = max(0, radii[tighter]*(1-1e-9))
	before := g.run.Value()
	if g.probe(radii, true); g.run.Value() < before {
		return setcover.Yes
	}
	return setcover.Unknown
}
