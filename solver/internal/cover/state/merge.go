package state

// The union of a state with the facts of another, from an earlier process or from another worker. Plans pass
// the evaluator again. Bounds cannot be checked in that way, so they are taken only if every plan has the radii
// that were stored with it, and no known plan contradicts them.

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/search"
)

// ErrInconsistent is wrapped by the error for facts that cannot be those of the problem.
var ErrInconsistent = errors.New("it does not fit the problem")

// Merge adds facts, and returns the work that this took. With an error it has added at most plans.
func (s *State) Merge(ctx context.Context, f *Facts) (work int, err error) {
	if !s.wellFormed(f) {
		return 0, fmt.Errorf("%w: a part is malformed", ErrInconsistent)
	}
	if work, err = s.mergePlans(ctx, f); err != nil {
		if ctx.Err() == nil {
			err = fmt.Errorf("%w: %w", ErrInconsistent, err)
		}
		return work, err
	}
	fresh := slices.DeleteFunc(slices.Clone(f.Nogoods), func(n Nogood) bool { return s.merged[n.ID] })
	if s.contradicts(f, fresh) {
		return work, fmt.Errorf("%w: a plan is below one of its bounds", ErrInconsistent)
	}
	for _, n := range fresh {
		s.merged[n.ID] = true
	}
	s.mergeNogoods(fresh)
	s.write(func() {
		for _, from := range append(slices.Clip(f.Tails), TailFacts{Boxes: f.Boxes}) {
			boxes := &s.tails[from.First].boxes
			boxes.merge(&from.Boxes)
			work += 20 * boxes.preferSplits()
		}
	})
	s.mergeSearches(f.Searches)
	for k, stage := range s.Stages {
		s.Run.RaiseOwnBound(stage.Period, f.Own[k].Bound)
	}
	s.Run.RaiseBound(f.Bound)
	return work + signatureWork(len(s.nogoods)+len(s.solutions), len(fresh)), nil
}

func (s *State) mergePlans(ctx context.Context, f *Facts) (work int, err error) {
	solutions := f.Solutions
	if own := f.Own[0]; len(s.Stages) == 1 && own.Open != nil {
		// With one stage its own sites are a plan, and no search would offer them as one.
		solutions = append(slices.Clip(solutions), Solution{Plan: own.Open, Radii: []float64{own.Radius}})
	}
	for _, stored := range solutions {
		key := radiiKey(stored.Radii)
		if work += 10 * len(stored.Radii); s.mergedRadii[key] {
			continue
		}
		work += 2 * len(s.solutions)
		if _, known := s.SolutionWithin(stored.Radii); known {
			s.mergedRadii[key] = true
			continue
		}
		e, err := s.Run.Evaluate(ctx, stored.Plan)
		if err != nil {
			return work, err
		}
		s.Run.Keep(e)
		work += s.evaluationWork(len(stored.Plan))
		if radii := s.AddSolution(e.Plan(), e.Radii()).Radii; !slices.Equal(radii, stored.Radii) {
			return work, fmt.Errorf("a plan has the radii %v, and not %v", radii, stored.Radii)
		}
	}
	for k, own := range f.Own {
		if own.Radius >= s.Own(k).Radius {
			continue
		}
		radius, err := s.Run.OfferOwnContext(ctx, s.Stages[k].Period, own.Open)
		if err != nil {
			return work, err
		}
		if work += s.evaluationWork(len(own.Open)); radius != own.Radius {
			return work, fmt.Errorf("%d sites have the radius %v, and not %v", len(own.Open), radius, own.Radius)
		}
	}
	return work, nil
}

func radiiKey(radii []float64) string {
	key := make([]byte, 0, 8*len(radii))
	for _, radius := range radii {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(radius))
	}
	return string(key)
}

// contradicts reports whether a known plan is below a bound of the facts, or is excluded by one of some nogoods.
func (s *State) contradicts(f *Facts, nogoods []Nogood) bool {
	for k, own := range f.Own {
		if own.Bound > s.Own(k).Radius {
			return true
		}
	}
	if !all(f.Tails, func(t TailFacts) bool { return t.Bound() <= s.tails[t.First].value }) {
		return true
	}
	// A relative regret is taken against the own bounds, so it is only ever too high.
	return max(f.Bound, f.Boxes.bound()) > s.Run.Value() || s.excludeASolution(nogoods)
}

func (s *State) mergeSearches(stored []StoredSearch) {
	var refuted []Nogood
	s.write(func() {
		for _, from := range stored {
			k := slices.IndexFunc(s.searches, func(open *Search) bool { return open.Nogood.ID == from.Nogood.ID })
			if k < 0 {
				if s.ended[from.Nogood.ID] || s.decides(from.Radii) {
					continue
				}
				k, s.searches = len(s.searches), append(s.searches, &Search{SearchFacts: from.SearchFacts, shared: true})
			}
			to := s.searches[k]
			if from.Abandoned && !to.Abandoned {
				to.Abandoned, to.Rows = true, from.Rows
			}
			to.Provisional, to.Work, to.Used = to.Provisional && from.Provisional, max(to.Work, from.Work), max(to.Used, from.Used)
			s.uses = max(s.uses, to.Used)
			if to.Subtrees.Merge(from.Subtrees); !to.Abandoned && to.Subtrees.Refuted() {
				refuted = append(refuted, to.Nogood)
			}
		}
	})
	s.mergeNogoods(refuted)
	s.write(s.dropUnusedSearches)
}

func (s *State) decides(radii []float64) bool {
	_, feasible := s.SolutionWithin(radii)
	return feasible || s.Excluded(radii)
}

// wellFormed reports whether every list has its length, and every index its range. Plans are left to the evaluator.
func (s *State) wellFormed(f *Facts) bool {
	return len(f.Own) == len(s.Stages) && f.Bound >= 0 && f.Boxes.valid(0, len(s.Stages)) &&
		all(f.Tails, func(t TailFacts) bool {
			return t.First > 0 && t.First < len(s.Stages) && t.Boxes.valid(t.First, len(s.Stages))
		}) &&
		all(f.Own, func(own search.Own) bool { return own.Bound >= 0 && own.Radius >= 0 }) &&
		all(f.Solutions, func(stored Solution) bool { return s.validRadii(stored.Radii) }) &&
		all(f.Nogoods, s.validNogood) &&
		all(f.Searches, func(stored StoredSearch) bool {
			return s.validRadii(stored.Radii) && s.validNogood(stored.Nogood) && stored.Nogood.excludes(stored.Radii) &&
				s.ValidRows(stored.Rows) && stored.Subtrees.Valid()
		})
}

func (s *State) validRadii(radii []float64) bool {
	return len(radii) == len(s.Stages) && all(radii, func(radius float64) bool { return radius >= 0 })
}

func (s *State) validNogood(n Nogood) bool {
	return len(n.Entries) == len(s.Stages) && slices.ContainsFunc(n.Entries, constrains)
}

// ValidRows reports whether rows are of the problem's stages and customers.
func (s *State) ValidRows(rows []Row) bool {
	customers := s.Run.Problem.Instance.Distances.Customers()
	return all(rows, func(r Row) bool {
		return r.Stage >= 0 && r.Stage < len(s.Stages) && r.Customer >= 0 && r.Customer < customers && r.Multiplier >= 0 && r.Multiplier <= math.MaxFloat32
	})
}

func all[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(entry T) bool { return !holds(entry) })
}
