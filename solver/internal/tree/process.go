package tree

import (
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/highs"
)

// visit is the work at one node.
type visit struct {
	*node
	// value is that of the last LP, and proof its certificate.
	value           float64
	proof           *certificate
	rounds, stalled int
}

// process solves a node's LP, adding cuts, until it can drop the node or has to branch.
func (s *search) process(ctx context.Context, n *node) error {
	if !s.enter(n) {
		return nil
	}
	v := &visit{node: n, value: math.Inf(-1)}
	for {
		outcome, err := s.relaxation.solve(ctx)
		switch {
		case err != nil:
			return err
		case outcome == highs.Infeasible && s.relaxation.provenInfeasible():
			s.costs.learn(n.origin, s.problem.Cutoff())
			return nil
		case outcome != highs.Optimal:
			return s.branchBlindly(n)
		}
		if err := s.absorb(v); err != nil {
			return err
		}
		if n.bound > s.problem.Cutoff() {
			s.costs.learn(n.origin, min(v.value, n.bound))
			return nil
		}
		cuts, err := s.findCuts(ctx, v)
		if err != nil {
			return err
		}
		if len(cuts) == 0 {
			s.costs.learn(n.origin, v.value)
			s.branch(v)
			return nil
		}
		if slices.ContainsFunc(cuts, func(cut *Cut) bool { return len(cut.Columns) == 0 && cut.Bound > 0 }) {
			return nil
		}
		// Dropping rows only after a gain keeps the same cuts from coming and going for ever.
		if v.stalled == 0 && v.rounds > 0 {
			s.relaxation.dropAged()
		}
		s.relaxation.add(cuts)
		s.progress.Cuts += int64(len(cuts))
	}
}

// enter sets the LP up for a node, and reports whether the node may hold a better solution.
func (s *search) enter(n *node) bool {
	cutoff := s.problem.Cutoff()
	var global *fixing
	if s.root != nil {
		global = s.root.fix(cutoff, nil)
	}
	if n.bound > cutoff || !s.relaxation.fix(global, n.fixings) {
		return false
	}
	if n.warm {
		s.relaxation.dropAged()
	} else {
		s.relaxation.install(n.basis, n.bound)
	}
	return true
}

// absorb takes in an optimal LP: its bound, and the solution that its values suggest.
func (s *search) absorb(v *visit) error {
	v.proof = s.relaxation.certificate()
	if v.stalled++; v.proof.bound > v.value+s.separation.MinGain {
		v.stalled = 0
	}
	v.value = v.proof.bound
	v.bound = max(v.bound, s.problem.RoundUp(v.value))
	if err := s.problem.Try(s.relaxation.solution.Columns); err != nil {
		return err
	}
	return s.report(min(v.bound, s.open.bound()))
}

func (s *search) findCuts(ctx context.Context, v *visit) ([]*Cut, error) {
	at := Point{Values: s.relaxation.solution.Columns, NodeBound: v.bound, TreeBound: s.progress.Bound, Stalled: v.stalled}
	if len(s.relaxation.fractional()) == 0 {
		cuts, err := s.problem.Lazy(ctx, at)
		if err == nil && len(cuts) == 0 {
			err = errors.New("internal error: no cut for a solution that does not close its node")
		}
		return cuts, err
	}
	most := s.separation.NodeRounds
	if v.depth == 0 {
		most = s.separation.RootRounds
	}
	if v.rounds >= most || v.stalled >= s.separation.StalledRounds {
		return nil, nil
	}
	v.rounds++
	return s.problem.Separate(ctx, at)
}

func (s *search) branch(v *visit) {
	if v.depth == 0 {
		s.root = v.proof
	} else {
		v.fixings = v.proof.fix(s.problem.Cutoff(), v.fixings)
	}
	values := s.relaxation.solution.Columns
	column := s.costs.choose(s.relaxation.fractional(), values)
	down, up := s.split(v.node, column, s.relaxation.basis())
	down.origin = &branching{column: column, distance: values[column], from: v.value}
	up.origin = &branching{column: column, up: true, distance: 1 - values[column], from: v.value}
}

// branchBlindly goes on from a node whose LP gave nothing that can be trusted.
func (s *search) branchBlindly(n *node) error {
	r := s.relaxation
	for k, column := range r.model.Columns {
		if column.Integer && r.lower[k] < r.upper[k] {
			s.split(n, int32(k), nil)
			return nil
		}
	}
	return s.problem.Try(r.lower)
}

// split makes a node's children. The dive takes the one that sets the column to 1, which
// decides far more than a 0 does.
func (s *search) split(n *node, column int32, from *basis) (down, up *node) {
	child := func(open bool) *node {
		return &node{bound: n.bound, depth: n.depth + 1, basis: from, fixings: &fixing{column, open, n.fixings}}
	}
	down, n.child = child(false), child(true)
	heap.Push(&s.open, down)
	return down, n.child
}
