package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// complete returns a plan that has the existing sites, and each given site no later than at
// its stage. Where room is left, it opens the site nearest to the worst-served customer.
func (s *solver) complete(byStage [][]int) pcenter.Plan {
	b := builder{solver: s, used: bitset.Set(nil).Empty(len(s.sites.site))}
	b.add(s.instance.Existing...)
	for k, stage := range s.stages {
		if byStage != nil {
			b.add(byStage[k]...)
		}
		// The stages up to the next that was asked about have no count of their own to keep.
		if byStage != nil && len(byStage[k]) == 0 && slices.ContainsFunc(byStage[k:], func(sites []int) bool { return len(sites) > 0 }) {
			continue
		}
		for len(b.plan) < stage.count {
			b.add(b.next())
		}
	}
	return b.plan
}

// builder grows a plan.
type builder struct {
	*solver
	plan pcenter.Plan
	used bitset.Set
	// nearest holds each customer's distance to the first seen sites of the plan.
	nearest []float64
	seen    int
	// unused is a site below which all are used.
	unused int
}

func (b *builder) add(sites ...int) {
	for _, site := range sites {
		if !b.used.Has(site) {
			b.used.Add(site)
			b.plan = append(b.plan, site)
		}
	}
}

// next returns the unused site nearest to the worst-served customer. Out of time, it returns any.
func (b *builder) next() int {
	for b.used.Has(b.unused) {
		b.unused++
	}
	if b.nearest == nil {
		b.nearest = slices.Repeat([]float64{math.Inf(1)}, b.instance.Distances.Customers())
	}
	for ; b.seen < len(b.plan) && b.meter.Err() == nil; b.seen++ {
		for customer, d := range b.nearest {
			b.nearest[customer] = min(d, b.instance.Distance(customer, b.plan[b.seen]))
		}
		b.meter.Spend(5 * len(b.nearest))
	}
	if b.meter.Err() != nil {
		return b.unused
	}
	worst := slices.Index(b.nearest, slices.Max(b.nearest))
	best, least := b.unused, math.Inf(1)
	for site := range b.sites.site {
		if d := b.instance.Distance(worst, site); d < least && !b.used.Has(site) {
			best, least = site, d
		}
	}
	b.meter.Spend(5 * len(b.sites.site))
	return best
}
