package state

// The stored form of the tree of boxes, and the union of two such trees.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// BoxFacts is a box with all below it.
type BoxFacts struct {
	// Bound was proven for the box as a whole.
	Bound  float64
	Splits []SplitFacts
}

// SplitFacts is a split: the radius of Stage is below Radius in the first part, and is not in the second.
type SplitFacts struct {
	Stage  int
	Radius float64
	Parts  [2]BoxFacts
}

// facts returns the box's stored form. A box whose bound has reached closedAt is stored without its splits.
func (b *Box) facts(closedAt float64) BoxFacts {
	if b.bound >= closedAt {
		return BoxFacts{Bound: b.bound}
	}
	f := BoxFacts{Bound: b.own}
	for _, p := range b.splits {
		f.Splits = append(f.Splits, SplitFacts{p.stage, p.radius, [2]BoxFacts{p.parts[0].facts(closedAt), p.parts[1].facts(closedAt)}})
	}
	return f
}

// BestSplit returns the split that gives the highest bound, or nil if there is none.
func (f *BoxFacts) BestSplit() *SplitFacts {
	if len(f.Splits) == 1 {
		return &f.Splits[0]
	}
	best, _ := f.bestSplit()
	return best
}

func (f *BoxFacts) bestSplit() (best *SplitFacts, bound float64) {
	for k := range f.Splits {
		p := &f.Splits[k]
		if least := min(p.Parts[0].bound(), p.Parts[1].bound()); best == nil || least > bound {
			best, bound = p, least
		}
	}
	return best, bound
}

// bound returns the better of the box's own bound and those of its splits.
func (f *BoxFacts) bound() float64 {
	_, bound := f.bestSplit()
	return max(f.Bound, bound)
}

func (f *BoxFacts) valid(first, stages int) bool {
	return f.Bound >= 0 && !slices.ContainsFunc(f.Splits, func(p SplitFacts) bool {
		return p.Stage < first || p.Stage >= stages || !(p.Radius > 0) || math.IsInf(p.Radius, 1) || !p.Parts[0].valid(first, stages) || !p.Parts[1].valid(first, stages)
	})
}

func (b *Box) merge(f *BoxFacts) {
	b.own = max(b.own, f.Bound)
	for k := range f.Splits {
		from := &f.Splits[k]
		to := b.splitAt(from.Stage, from.Radius)
		to.parts[0].merge(&from.Parts[0])
		to.parts[1].merge(&from.Parts[1])
	}
	b.updateBound()
}

// preferSplits puts each box's splits in the order on which workers agree, and returns the number of boxes. Each
// worker knows more of its own split than the others do, so only a large difference in size counts.
func (b *Box) preferSplits() (boxes int) {
	for _, p := range b.splits {
		p.boxes = p.parts[0].preferSplits() + p.parts[1].preferSplits()
		boxes += p.boxes
	}
	if len(b.splits) > 1 {
		rank := func(p *split) int { return bits.Len(uint(p.boxes/establishedBoxes)) / 2 }
		slices.SortFunc(b.splits, func(p, q *split) int {
			return cmp.Or(rank(q)-rank(p), p.stage-q.stage, cmp.Compare(p.radius, q.radius))
		})
	}
	return boxes + 1
}
