package probe

// Sampling of the sites, for a probe that only looks for a plan. Where sites far outnumber the open ones, presolve and
// the local search spend most of their work on sites that differ little. Each round then takes a new random sample, with
// more of it near the current cover. A cover of the sample is a cover. That the sample has none proves nothing.

import "math/rand/v2"

// sample sets the subproblem's Sample, if it is worth having one of about perOpenSite sites for each open one.
func (sub *subproblem) sample(perOpenSite int, rng *rand.Rand) {
	size := perOpenSite * sub.levels[len(sub.levels)-1].sites
	if sub.emphasis != Feasibility || sub.Sites < minSampleReduction*size {
		return
	}
	sub.Sample = sub.Sample.Empty(sub.Sites)
	for range size {
		sub.Sample.Add(rng.IntN(sub.Sites))
	}
	// Near positions are mostly near each other. reach is twice the mean gap between the sites so far.
	reach := 2 * sub.Sites / size
	for _, c := range sub.Start {
		sub.Sample.Add(c.Site)
		for range sampledNeighbours {
			sub.Sample.Add(min(max(c.Site+rng.IntN(reach)-rng.IntN(reach), 0), sub.Sites-1))
		}
	}
}
