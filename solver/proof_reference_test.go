package solver_test

// The rules of docs/proof-format.md once more, on maps and with no regard for speed. They decide
// which mutations of a proof make it invalid.

import (
	"maps"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
)

type reference struct {
	pcenter.Problem
	check.Claim
	proofs.Parts
	stages []int
	// tails holds the steps that start the trees so far, and ends with one of stage -1 for the tree of the claim.
	tails []format.BoxStep
}

func validByReference(problem pcenter.Problem, claim check.Claim, proof proofs.Parts) bool {
	r := reference{problem, claim, proof, slices.Compact(slices.Sorted(slices.Values(problem.Schedule))), nil}
	for _, n := range proof.Nogoods {
		if root, ok := r.root(n.Model); !ok || !root.refutedBy(&n.Steps) || len(n.Steps) > 0 {
			return false
		}
	}
	for period, count := range problem.Schedule {
		if claim.OwnBounds[period] > 0 && !slices.ContainsFunc(proof.Nogoods, func(n proofs.Nogood) bool {
			return len(n.Model) == 1 && r.stages[n.Model[0].Stage] >= count && n.Model[0].Radius >= claim.OwnBounds[period]
		}) {
			return false
		}
	}
	least, below := make([]float64, len(r.stages)), slices.Repeat([]float64{math.Inf(1)}, len(r.stages))
	for len(r.BoxSteps) > 0 && r.BoxSteps[0].Rule == format.Tail {
		r.tails, r.BoxSteps = append(r.tails, r.BoxSteps[0]), r.BoxSteps[1:]
		if r.tails[len(r.tails)-1].Stage >= len(r.stages) || !r.closes(least, below) {
			return false
		}
	}
	r.tails = append(r.tails, format.BoxStep{Stage: -1, Radius: r.Bound})
	return r.closes(least, below) && len(r.BoxSteps) == 0
}

type referenceNode struct {
	// rows holds the columns of each live row, and columns the level of each live column.
	rows     map[int][]int
	columns  map[int]int
	capacity []int
}

func (r *reference) root(model format.Model) (n referenceNode, ok bool) {
	in, open := r.Instance, len(r.Instance.Existing)
	n = referenceNode{rows: map[int][]int{}, columns: map[int]int{}}
	var sites []int
	for l, level := range model {
		if level.Stage >= len(r.stages) || l > 0 && level.Stage <= model[l-1].Stage ||
			slices.ContainsFunc(level.Customers, func(c int) bool { return c >= in.Distances.Customers() }) ||
			slices.ContainsFunc(level.Sites, func(s int) bool { return s >= in.Distances.Sites() }) {
			return n, false
		}
		n.capacity, open = append(n.capacity, r.stages[level.Stage]-open), r.stages[level.Stage]
		for _, site := range level.Sites {
			n.columns[len(sites)], sites = l, append(sites, site)
		}
	}
	// Every site also gets a column at each level, which must be dominated.
	listed := len(sites)
	for l := range model {
		for site := range in.Distances.Sites() {
			n.columns[len(sites)], sites = l, append(sites, site)
		}
	}
	if !n.addRows(in, model, sites) {
		return n, false
	}
	n.closeFullLevels()
	for column := listed; column < len(sites); column++ {
		if _, live := n.columns[column]; live && !n.dropDominated(column) {
			return n, false
		}
	}
	return n, len(model) > 0
}

func (n referenceNode) addRows(in *pcenter.Instance, model format.Model, sites []int) bool {
	for l, level := range model {
		for _, customer := range level.Customers {
			near := func(site int) bool { return in.Distance(customer, site) < level.Radius }
			if slices.ContainsFunc(in.Existing, near) {
				return false
			}
			var columns []int
			for column, site := range sites {
				if n.columns[column] <= l && near(site) {
					columns = append(columns, column)
				}
			}
			n.rows[len(n.rows)] = columns
		}
	}
	return true
}

func (n referenceNode) covers(column, row int) bool {
	_, found := slices.BinarySearch(n.rows[row], column)
	return found
}

func (n referenceNode) liveColumns(row int) []int {
	return slices.DeleteFunc(slices.Clone(n.rows[row]), func(column int) bool { _, live := n.columns[column]; return !live })
}

func (n referenceNode) closeFullLevels() {
	maps.DeleteFunc(n.columns, func(_, level int) bool { return n.capacity[level] == 0 })
}

func (n referenceNode) choose(column int) {
	maps.DeleteFunc(n.rows, func(row int, _ []int) bool { return n.covers(column, row) })
	n.capacity[n.columns[column]]--
	delete(n.columns, column)
	n.closeFullLevels()
}

func (n referenceNode) dropDominated(column int) bool {
	level := n.columns[column]
	delete(n.columns, column)
	rows := slices.DeleteFunc(slices.Collect(maps.Keys(n.rows)), func(row int) bool { return !n.covers(column, row) })
	return len(rows) == 0 || slices.ContainsFunc(n.liveColumns(rows[0]), func(other int) bool {
		return n.columns[other] == level && !slices.ContainsFunc(rows, func(row int) bool { return !n.covers(other, row) })
	})
}

// applyMultipliers fixes columns, and returns the surplus.
func (n referenceNode) applyMultipliers(s format.Step) (surplus int, ok bool) {
	if len(s.Thresholds) != len(n.capacity) {
		return 0, false
	}
	sums := map[int]int{}
	for k, row := range s.Rows {
		surplus -= s.Multipliers[k]
		for _, column := range n.rows[row] {
			sums[column] += s.Multipliers[k]
		}
	}
	ok = -surplus <= format.MaxNumber
	for level, capacity := range n.capacity {
		surplus += capacity * s.Thresholds[level]
	}
	for column, level := range n.columns {
		surplus += max(0, sums[column]-s.Thresholds[level])
	}
	maps.DeleteFunc(n.columns, func(column, level int) bool { return s.Thresholds[level]-sums[column] > surplus })
	return surplus, ok
}

func (n referenceNode) namesOnlyLive(s format.Step) bool {
	return !slices.ContainsFunc(s.Rows, func(row int) bool { _, live := n.rows[row]; return !live }) &&
		!slices.ContainsFunc(s.Columns, func(column int) bool { _, live := n.columns[column]; return !live })
}

// refutedBy takes the steps of the node's subtree from the list.
func (n referenceNode) refutedBy(steps *[]format.Step) bool {
	if len(*steps) == 0 || !n.namesOnlyLive((*steps)[0]) {
		return false
	}
	s, ok := (*steps)[0], true
	*steps = (*steps)[1:]
	switch s.Rule {
	case format.Leaf:
		surplus, ok := n.applyMultipliers(s)
		return ok && surplus < 0
	case format.Fix:
		_, ok = n.applyMultipliers(s)
	case format.Force:
		columns := n.liveColumns(s.Rows[0])
		if ok = len(columns) == 1; ok {
			n.choose(columns[0])
		}
	case format.DropRows:
		maps.DeleteFunc(n.rows, func(row int, _ []int) bool { return slices.Contains(s.Rows, row) })
	case format.DropDominated:
		ok = !slices.ContainsFunc(s.Columns, func(column int) bool { return !n.dropDominated(column) })
	case format.BranchOnColumn:
		first := referenceNode{maps.Clone(n.rows), maps.Clone(n.columns), slices.Clone(n.capacity)}
		first.choose(s.Columns[0])
		delete(n.columns, s.Columns[0])
		ok = first.refutedBy(steps)
	case format.BranchOnPair:
		a, b := s.Rows[0], s.Rows[1]
		first := referenceNode{maps.Clone(n.rows), maps.Clone(n.columns), slices.Clone(n.capacity)}
		first.rows[a] = slices.DeleteFunc(n.liveColumns(a), func(column int) bool { return !n.covers(column, b) })
		delete(first.rows, b)
		maps.DeleteFunc(n.columns, func(column, _ int) bool { return first.covers(column, a) })
		ok = a != b && first.refutedBy(steps)
	}
	return ok && n.refutedBy(steps)
}

func raised(least []float64, stage int, radius float64) []float64 {
	least = slices.Clone(least)
	for ; stage >= 0; stage-- {
		least[stage] = max(least[stage], radius)
	}
	return least
}

func (r *reference) excluded(least, below []float64) bool {
	var radii []float64
	for _, count := range r.Schedule {
		stage := slices.Index(r.stages, count)
		if radii = append(radii, least[stage]); least[stage] >= slices.Min(below[:stage+1]) {
			return true
		}
	}
	goal := r.tails[len(r.tails)-1]
	if goal.Stage < 0 && r.Objective != pcenter.SumAbsoluteRegret {
		return r.Objective.Value(radii, r.OwnRadii) >= r.Bound
	}
	return r.tailSum(least, max(goal.Stage, 0)) >= goal.Radius
}

func (r *reference) tailSum(least []float64, first int) (sum float64) {
	if first == len(least) {
		return 0
	}
	sum = r.tailSum(least, first+1)
	for _, count := range r.Schedule {
		if count == r.stages[first] {
			sum += least[first]
		}
	}
	for _, proven := range r.tails[:len(r.tails)-1] {
		if proven.Stage == first {
			sum = max(sum, proven.Radius)
		}
	}
	return sum
}

// closes takes the steps of a box's subtree from the proof.
func (r *reference) closes(least, below []float64) bool {
	if len(r.BoxSteps) == 0 || r.BoxSteps[0].Stage >= len(r.stages) {
		return false
	}
	s := r.BoxSteps[0]
	r.BoxSteps = r.BoxSteps[1:]
	switch s.Rule {
	case format.Split:
		lower := slices.Clone(below)
		lower[s.Stage] = min(lower[s.Stage], s.Radius)
		return r.closes(least, lower) && r.closes(raised(least, s.Stage, s.Radius), below)
	case format.Raise:
		if s.Nogood >= len(r.Nogoods) {
			return false
		}
		model := r.Nogoods[s.Nogood].Model
		k := slices.IndexFunc(model, func(l format.Level) bool { return l.Stage == s.Stage })
		return k >= 0 && !slices.ContainsFunc(model, func(l format.Level) bool {
			return l.Stage != s.Stage && !r.excluded(raised(least, l.Stage, l.Radius), below)
		}) && r.closes(raised(least, s.Stage, model[k].Radius), below)
	}
	return s.Rule == format.Close && r.excluded(least, below)
}
