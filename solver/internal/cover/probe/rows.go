package probe

// The row pools, with cut ageing. Each stage has a pool of the customers that separation has found
// for it. All probes share the pools, since the customers that are hard to serve change little with
// the radii. A row that has long been inactive is dropped, which only relaxes the subproblem:
// separation adds it again if a cover violates it.

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// row is the constraint that one customer is covered in one stage. Its Sites are those of its coverage.
type row struct {
	setcover.Row
	coverage spatialindex.Coverage
	maxAge   int
}

// rowBytes is about the memory of a row beside its coverage's sites and distances.
const rowBytes = 128

type rowPools struct {
	index               *spatialindex.Index
	meter               *work.Meter
	maxAge, cachedSites int
	stages              []rowPool
}

type rowPool struct {
	// rows is in the spatial order of the customers, which makes the matrix of the linear relaxation compact.
	rows []*row
	// drops counts how often each customer's row was dropped.
	drops map[int]int
}

// add gives a stage a row for a customer. It returns nil at a limit.
func (p *rowPools) add(stage, customer int) *row {
	if p.meter.Err() != nil || !p.meter.Reserve(int64(p.index.CoverageBytes()+rowBytes)) {
		return nil
	}
	p.meter.Spend(4 * min(p.index.Sites(), p.cachedSites))
	pool := &p.stages[stage]
	r := &row{coverage: p.index.NewCoverage(customer), maxAge: p.maxAge << min(ageDoublingsPerDrop*pool.drops[customer], maxAgeDoublings)}
	r.Sites = r.coverage.Sites
	k, _ := slices.BinarySearchFunc(pool.rows, p.index.CustomerPosition(customer), func(r *row, position int) int {
		return p.index.CustomerPosition(r.coverage.Customer) - position
	})
	pool.rows = slices.Insert(pool.rows, k, r)
	return r
}

// addAll gives each level a row for every customer, if its pool has a large share of them already. Where each cover leaves
// only one or two uncovered, that saves a round for each. It returns the number of new rows.
func (p *rowPools) addAll(levels []level) (added int) {
	for _, level := range levels {
		before := len(p.stages[level.stage].rows)
		if float64(before) < minCompletedShare*float64(p.index.Customers()) {
			continue
		}
		all := make([]state.Row, p.index.Customers())
		for position := range all {
			all[position] = state.Row{Stage: level.stage, Customer: p.index.Customer(position)}
		}
		p.addMissing(all)
		added += len(p.stages[level.stage].rows) - before
	}
	return added
}

// update makes a row hold the sites within a radius.
func (p *rowPools) update(r *row, radius float64) { p.meter.Spend(p.index.Update(&r.coverage, radius)) }

// dropAged drops the rows of some levels that are past their age limit.
func (p *rowPools) dropAged(levels []level) {
	for _, level := range levels {
		pool := &p.stages[level.stage]
		pool.rows = slices.DeleteFunc(pool.rows, func(r *row) bool {
			if r.Age <= r.maxAge {
				return false
			}
			if pool.drops == nil {
				pool.drops = map[int]int{}
			}
			pool.drops[r.coverage.Customer]++
			return true
		})
	}
}

// load gives a subproblem the rows that no existing site covers. It sets the nogood that holds if
// they have no cover. That is stronger than the radii: until a radius gives some row one more site,
// the rows stay the same, and so stay infeasible.
func (p *rowPools) load(sub *subproblem, nogood state.Nogood) {
	sub.Rows, sub.rows, sub.initial = sub.Rows[:0], sub.rows[:0], sub.initial[:0]
	for l, level := range sub.levels {
		next := math.Inf(1)
		for _, r := range p.stages[level.stage].rows {
			if p.meter.Err() != nil {
				break
			}
			p.update(r, level.radius)
			if !slices.ContainsFunc(p.index.Instance.Existing, func(site int) bool { return r.Sites.Has(p.index.Position(site)) }) {
				r.Level, next = l, min(next, r.coverage.Next())
				sub.Rows, sub.rows, sub.initial = append(sub.Rows, &r.Row), append(sub.rows, r), append(sub.initial, r.stored(level.stage))
			}
		}
		nogood.Entries[level.stage] = next
	}
}

func (r *row) stored(stage int) state.Row {
	return state.Row{Stage: stage, Customer: r.coverage.Customer, Multiplier: r.Multiplier}
}

// list returns the rows of some levels, or all if levels is nil.
func (p *rowPools) list(levels []level) (rows []state.Row) {
	for stage, pool := range p.stages {
		if levels == nil || slices.ContainsFunc(levels, func(l level) bool { return l.stage == stage }) {
			for _, r := range pool.rows {
				rows = append(rows, r.stored(stage))
			}
		}
	}
	return rows
}

// addMissing adds those of some rows that the pools lack, and returns the pools' row for each. At a limit it returns nil.
func (p *rowPools) addMissing(rows []state.Row) (pooled []*row) {
	have := map[[2]int]*row{}
	for stage, pool := range p.stages {
		for _, r := range pool.rows {
			have[[2]int{stage, r.coverage.Customer}] = r
		}
	}
	for _, stored := range rows {
		key := [2]int{stored.Stage, stored.Customer}
		if have[key] == nil {
			if have[key] = p.add(stored.Stage, stored.Customer); have[key] == nil {
				return nil
			}
			have[key].Multiplier = stored.Multiplier
		}
		pooled = append(pooled, have[key])
	}
	return pooled
}

// takeOver makes some rows the only ones of their stages, and returns the pools' row for each. Pools that kept the
// rows of every worker would grow with their number, and each row slows every node.
func (p *rowPools) takeOver(rows []state.Row) (pooled []*row) {
	pooled = p.addMissing(rows)
	for k := range pooled {
		p.stages[rows[k].Stage].rows = nil
	}
	for k, r := range pooled {
		pool := &p.stages[rows[k].Stage]
		pool.rows = append(pool.rows, r)
	}
	return pooled
}

// restore returns the set-cover problem that a stored search of a subproblem's radii started from, given the pools'
// row for each of its rows. At a limit it has no rows.
func (p *rowPools) restore(sub *subproblem, stored *state.Search, pooled []*row) setcover.Subproblem {
	restored := sub.Subproblem
	restored.Rows, restored.Subtrees, restored.ID, restored.NodeLimit = nil, &stored.Subtrees, stored.Nogood.ID, 0
	restored.Presolved = &stored.Presolved
	if stored.Provisional {
		restored.NodeLimit = sub.separationNodes
	}
	for l, level := range sub.levels {
		for k, r := range pooled {
			if stored.Rows[k].Stage == level.stage && p.meter.Err() == nil {
				p.update(r, level.radius)
				restored.Rows = append(restored.Rows, &setcover.Row{Sites: r.Sites, Level: l, Multiplier: stored.Rows[k].Multiplier})
			}
		}
	}
	return restored
}

// AddRows gives each stage rows for some customers, as a warm start.
func (p *Prober) AddRows(customers [][]int) {
	for stage := range customers {
		for _, customer := range customers[stage] {
			if p.rows.add(stage, customer) == nil {
				return
			}
		}
	}
}

// ActiveCustomers returns, for each stage, the customers whose rows were active in their last subproblem.
func (p *Prober) ActiveCustomers() [][]int {
	customers := make([][]int, len(p.rows.stages))
	for stage, pool := range p.rows.stages {
		for _, r := range pool.rows {
			if r.Age == 0 {
				customers[stage] = append(customers[stage], r.coverage.Customer)
			}
		}
	}
	return customers
}
