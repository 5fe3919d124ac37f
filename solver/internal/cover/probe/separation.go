package probe

// Separation: it checks an integer cover against all customers, and adds rows for some that it leaves
// uncovered. At each level it groups the uncovered customers by their nearest open site, and takes the
// farthest of each group, so that the new rows lie in different places. It adds at least one row if
// any customer is uncovered, so a cover for which it adds none serves them all.

import (
	"iter"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type separator struct {
	index          *spatialindex.Index
	rows           *rowPools
	meter          *work.Meter
	blockCustomers int

	// lastServed holds, for each position of a customer, the site that served it last, which mostly still does.
	lastServed []assignment
	// opensAt holds, for each site of the current cover, 1 plus the level at which it opens. It is 0 for others.
	opensAt []int32
	// blockWeight holds the largest weight in each block of customers, if there are blocks and weights.
	blockWeight []float64
}

type assignment struct {
	site     int32
	distance float64
}

// violation is a customer that is beyond a level's radius.
type violation struct {
	customer int
	distance float64
}

// checkedLevel is a level with the sites that a cover has open at it.
type checkedLevel struct {
	level
	open []int
	// worst holds the largest violation among the customers nearest to each open site. Its extra last
	// entry is for those that no open site reaches.
	worst []violation
}

// separate adds rows that a cover violates, and returns their number. The cover is sorted by level.
func (s *separator) separate(levels []level, cover []setcover.Choice) (added int) {
	if s.lastServed == nil && !s.allocate() {
		return 0
	}
	open, checked := slices.Clone(s.index.Instance.Existing), make([]checkedLevel, len(levels))
	for _, site := range open {
		s.opensAt[site] = 1
	}
	for l, level := range levels {
		for ; len(cover) > 0 && cover[0].Level == l; cover = cover[1:] {
			if site := s.index.Site(cover[0].Site); s.opensAt[site] == 0 {
				open, s.opensAt[site] = append(open, site), int32(1+l)
			}
		}
		if !s.meter.Reserve(16 * int64(len(open))) {
			return 0
		}
		checked[l] = checkedLevel{level: level, open: open, worst: make([]violation, len(open)+1)}
	}
	for position := range s.candidates(checked) {
		if s.check(position, checked); s.meter.Err() != nil {
			break
		}
	}
	for _, site := range open {
		s.opensAt[site] = 0
	}
	for _, level := range checked {
		for _, v := range level.worst {
			if v.distance > 0 && s.rows.add(level.stage, v.customer) != nil {
				added++
			}
		}
	}
	return added
}

// allocate reports false at the memory limit.
func (s *separator) allocate() bool {
	instance, blocks := s.index.Instance, s.index.CustomerBlocks
	if !s.meter.Reserve(16*int64(s.index.Customers()) + 4*int64(instance.Distances.Sites())) {
		return false
	}
	s.lastServed = slices.Repeat([]assignment{{distance: math.Inf(1)}}, s.index.Customers())
	s.opensAt = make([]int32, instance.Distances.Sites())
	if blocks != nil && instance.Weights != nil {
		s.blockWeight = make([]float64, blocks.Len())
		for position := range s.lastServed {
			block := position / spatialindex.BlockSize
			s.blockWeight[block] = max(s.blockWeight[block], instance.Weights[s.index.Customer(position)])
		}
	}
	return true
}

// candidates yields the positions of the customers to check: all, except those of blocks that can be skipped.
func (s *separator) candidates(levels []checkedLevel) iter.Seq[int] {
	blocks, customers := s.index.CustomerBlocks, len(s.lastServed)
	byBlocks := blocks != nil && customers >= s.blockCustomers
	return func(yield func(int) bool) {
		for k := 0; k < customers; k++ {
			if byBlocks && k%spatialindex.BlockSize == 0 && s.canSkip(k/spatialindex.BlockSize, levels) {
				k += spatialindex.BlockSize - 1
			} else if !yield(k) {
				return
			}
		}
	}
}

// canSkip reports whether, at every level, some open site has all of a block's customers within the
// radius, or nearer than a violation that it has already. Only the second can hide a violation, and
// then a row is added anyway.
func (s *separator) canSkip(block int, levels []checkedLevel) bool {
	weight := 1.0
	if s.blockWeight != nil {
		weight = s.blockWeight[block]
	}
	for l := range levels {
		level := &levels[l]
		s.meter.Spend(3 * len(level.open))
		near := false
		for k := 0; k < len(level.open) && !near; k++ {
			near = s.index.CustomerBlocks.MaxDistance(block, level.open[k])*weight <= max(level.radius, level.worst[k].distance)
		}
		if !near || s.meter.Err() != nil {
			return false
		}
	}
	return true
}

// check records the levels at which a customer is uncovered, from the last level down. A site that is
// within one level's radius is within those of all earlier levels, so it covers the customer at every
// level from its opening to that one.
func (s *separator) check(position int, levels []checkedLevel) {
	instance, customer, spent := s.index.Instance, s.index.Customer(position), 3
	for l := len(levels) - 1; l >= 0; {
		level, last := &levels[l], s.lastServed[position]
		if opens := int(s.opensAt[last.site]) - 1; opens >= 0 && opens <= l && last.distance <= level.radius {
			l = opens - 1
			continue
		}
		nearest, least := len(level.open), math.Inf(1)
		for k, site := range level.open {
			spent += 5
			if d := instance.Distance(customer, site); d < least {
				if nearest, least = k, d; d <= level.radius {
					break
				}
			}
		}
		if least > level.radius {
			if least > level.worst[nearest].distance {
				level.worst[nearest] = violation{customer, least}
			}
			l--
			continue
		}
		if l == len(levels)-1 {
			s.lastServed[position] = assignment{int32(level.open[nearest]), least}
		}
		l = int(s.opensAt[level.open[nearest]]) - 2
	}
	s.meter.Spend(spent)
}
