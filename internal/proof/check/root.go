package check

// From a nogood to the set-cover problem that refutes its opposite. This is the only place where
// distances are read.
//
// Suppose that a plan has, at every level, a radius below the level's. Put each of its sites that is not
// an existing one at the first level at which it is open, if there is one. Then each level gets as many
// sites as its capacity. Each row's customer has one of them nearer than the row's radius, from the
// row's level or an earlier one, since no existing site is that near. So the plan gives a cover.
//
// The model lists only some of the columns. Each other column is dominated by one that is listed, which
// can take its place in that cover.

import (
	"context"
	"errors"
	"fmt"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
)

// row asks for a site of its level or an earlier one whose distance to the customer is below the radius.
type row struct {
	customer, level int
	radius          float64
}

// NewRoot returns the node that a model's refutation starts from. If it has no cover, the model's nogood holds.
// The problem must be valid.
func NewRoot(ctx context.Context, problem pcenter.Problem, model format.Model) (*Node, error) {
	in := problem.Instance
	capacity, err := capacities(in, Stages(problem.Schedule), model)
	if err != nil {
		return nil, err
	}
	rows, err := listRows(in, model)
	if err != nil {
		return nil, err
	}
	n := &Node{capacity: capacity, first: []int{0}}
	for l, level := range model {
		for _, site := range level.Sites {
			if site >= in.Distances.Sites() {
				return nil, fmt.Errorf("there is no site %d", site)
			}
			n.levelOf = append(n.levelOf, l)
		}
		n.first = append(n.first, len(n.levelOf))
	}
	if err := n.fill(ctx, in, model, rows); err != nil {
		return nil, err
	}
	return n, n.checkDominatesAll(ctx, in, rows)
}

// capacities returns the number of sites that open at each level: after the level before, or beyond the existing ones.
func capacities(in *pcenter.Instance, stages []int, model format.Model) (capacity []int, err error) {
	if len(model) == 0 {
		return nil, errors.New("it has no level")
	}
	open := len(in.Existing)
	for l, level := range model {
		if level.Stage >= len(stages) || l > 0 && level.Stage <= model[l-1].Stage {
			return nil, fmt.Errorf("its levels are not stages from 0 to %d in rising order", len(stages)-1)
		}
		capacity, open = append(capacity, stages[level.Stage]-open), stages[level.Stage]
	}
	return capacity, nil
}

func listRows(in *pcenter.Instance, model format.Model) (rows []row, err error) {
	for l, level := range model {
		for _, customer := range level.Customers {
			if customer >= in.Distances.Customers() {
				return nil, fmt.Errorf("there is no customer %d", customer)
			}
			for _, site := range in.Existing {
				if in.Distance(customer, site) < level.Radius {
					return nil, fmt.Errorf("the existing site %s covers row %d", in.SiteID(site), len(rows))
				}
			}
			rows = append(rows, row{customer, l, level.Radius})
		}
	}
	return rows, nil
}

// fill gives each row the listed columns that cover it, and makes those live whose level has capacity.
func (n *Node) fill(ctx context.Context, in *pcenter.Instance, model format.Model, rows []row) error {
	n.live = newSet(len(n.levelOf))
	for column, level := range n.levelOf {
		if n.capacity[level] > 0 {
			n.live.add(column)
		}
	}
	for _, r := range rows {
		columns := newSet(len(n.levelOf))
		for l, level := range model[:r.level+1] {
			for k, site := range level.Sites {
				if in.Distance(r.customer, site) < r.radius {
					columns.add(n.first[l] + k)
				}
			}
		}
		n.rows = append(n.rows, columns)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// checkDominatesAll checks that for each site, at each level with capacity, a listed column of that level covers
// all the rows that the site would, unless there are none.
func (n *Node) checkDominatesAll(ctx context.Context, in *pcenter.Instance, rows []row) error {
	var near []int
	for site := range in.Distances.Sites() {
		near = near[:0]
		for k, r := range rows {
			if in.Distance(r.customer, site) < r.radius {
				near = append(near, k)
			}
		}
		covered := near
		for level, capacity := range n.capacity {
			for len(covered) > 0 && rows[covered[0]].level < level {
				covered = covered[1:]
			}
			if capacity > 0 && len(covered) > 0 && n.Covering(covered, level) < 0 {
				return fmt.Errorf("site %s is left out of level %d, and no column dominates it", in.SiteID(site), level)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
