package probe

// The set-cover model of a radius vector. A stage becomes a level of the model only if its radius is
// smaller than those of all earlier stages. Any other needs no rows: sites never close, so a
// customer that an earlier stage serves within a radius stays served within it. A level's capacity
// is the number of sites that open since the level before, or beyond the existing ones.

import (
	"math"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// level is a stage that has rows in a subproblem.
type level struct {
	stage int
	// sites is the stage's number of open sites.
	sites  int
	radius float64
}

// subproblem is a set-cover subproblem with what its levels and rows stand for.
type subproblem struct {
	setcover.Subproblem
	radii    []float64
	emphasis Emphasis
	levels   []level
	// rows and initial are parallel to Rows. initial has their multipliers from before the search.
	rows    []*row
	initial []state.Row
	// separationNodes is the size of tree that is worth a restart with the rows of fractional separation.
	separationNodes int64
	// fractionalRounds counts the rounds of fractional separation so far.
	fractionalRounds int
}

// newSubproblem returns the model of some radii, without rows. It starts from the closest known plan.
func newSubproblem(known *state.State, index *spatialindex.Index, radii []float64, emphasis Emphasis) *subproblem {
	sub := &subproblem{radii: radii, emphasis: emphasis}
	open := len(index.Instance.Existing)
	for stage, radius := range radii {
		if radius < math.Inf(1) && (sub.levels == nil || radius < sub.levels[len(sub.levels)-1].radius) {
			sites := known.Stages[stage].Sites
			sub.levels = append(sub.levels, level{stage: stage, sites: sites, radius: radius})
			sub.Capacity, open = append(sub.Capacity, sites-open), sites
		}
	}
	sub.Sites, sub.Start = index.Sites(), choicesOf(known.ClosestPlan(radii), index, sub.Capacity)
	sub.separationNodes = known.Run.Cover.SeparationNodes * int64(1+sub.Sites/known.Run.Cover.SeparationSites)
	switch emphasis {
	case Feasibility:
		sub.HeuristicShare = float64(open) * float64(open) / feasibilityShareDivisor
	case Infeasibility:
		sub.HeuristicShare = min(float64(open)/proofShareDivisor, maxProofShare)
		sub.NodeLimit = sub.separationNodes
	}
	return sub
}

// model returns the levels and rows as a proof states them. A row has the same sites below its level's
// entry in the nogood as within the level's radius.
func (sub *subproblem) model(nogood state.Nogood) format.Model {
	model := make(format.Model, len(sub.levels))
	for l, level := range sub.levels {
		model[l] = format.Level{Stage: level.stage, Radius: nogood.Entries[level.stage]}
	}
	for k, r := range sub.Rows {
		model[r.Level].Customers = append(model[r.Level].Customers, sub.initial[k].Customer)
	}
	return model
}

// choicesOf fills the levels' capacities with a plan's sites in their order, except the existing ones.
func choicesOf(plan pcenter.Plan, index *spatialindex.Index, capacity []int) []setcover.Choice {
	existing := bitset.Set(nil).Empty(index.Instance.Distances.Sites())
	for _, site := range index.Instance.Existing {
		existing.Add(site)
	}
	var choices []setcover.Choice
	for l, left := range capacity {
		for ; left > 0; plan = plan[1:] {
			if !existing.Has(plan[0]) {
				choices, left = append(choices, setcover.Choice{Site: index.Position(plan[0]), Level: l}), left-1
			}
		}
	}
	return choices
}
