package setcover

// A primal heuristic for set cover: tabu search with row weighting, here called penalties. Each step
// picks an uncovered row at random, and makes the best swap of two columns of a level that covers it.
// Rows that stay uncovered gain penalty, which drives the search out of local optima. It can only find
// covers, and so has no part in a proof of infeasibility.

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// localSearch keeps a slot for each site that the capacities allow.
type localSearch struct {
	*matrix
	meter      *work.Meter
	rng        *rand.Rand
	maxPenalty int32

	// slots holds the chosen columns; those of level l start at firstSlot[l]. Slot 0 holds
	// none: it stands for "no slot".
	slots     []slot
	firstSlot []int
	state     []rowState
	// uncovered holds the rows that no slot covers. critical holds, for each level, the rows that only one
	// slot covers, which is of that level.
	uncovered      bitset.Set
	critical       bitset.Table
	uncoveredCount int
	// changed holds the step at which each column last came or went.
	changed []int64
	step    int64

	touched      []int32
	rowsOf       bitset.Set
	intersection bitset.Intersection
}

// firstStep is late enough that no column or slot starts as tabu.
const firstStep = 10

type slot struct {
	// column is -1 in an empty slot.
	column, level int
	// loss is the penalty of the rows that only this slot covers, and regained is the part of it
	// that the column under consideration covers too.
	loss, regained int64
	changed        int64
}

type rowState struct {
	// owners is the exclusive or of the slots that cover the row: with one, that slot.
	count, owners, penalty int32
}

// swap puts a column in a slot, which lowers the penalty of the uncovered rows by gain.
type swap struct {
	slot, column int
	gain, age    int64
}

// begin starts from the columns that dominate those of the subproblem's start.
func (s *localSearch) begin(m *matrix, capacity []int, sub Subproblem) {
	s.matrix, s.step, s.uncoveredCount = m, firstStep, m.rows()
	s.slots, s.firstSlot = append(s.slots[:0], slot{column: -1}), append(s.firstSlot[:0], 1)
	for level, count := range capacity {
		for range count {
			s.slots = append(s.slots, slot{column: -1, level: level})
		}
		s.firstSlot = append(s.firstSlot, len(s.slots))
	}
	s.state, s.changed = resized(s.state, m.rows()), resized(s.changed, m.columns())
	s.uncovered = s.uncovered.Full(m.rows())
	s.critical.Reset(m.rows())
	s.critical.Extend(len(capacity))
	for k, origin := range m.origin {
		s.state[k].penalty = 1 + sub.Rows[origin].penalty
	}
	all := bitset.Set(nil).Full(m.columns())
	for _, choice := range sub.Start {
		s.rowsOf = s.rowsOf.Empty(m.rows())
		for k, origin := range m.origin {
			if row := sub.Rows[origin]; row.Level >= choice.Level && row.Sites.Has(choice.Site) {
				s.rowsOf.Add(k)
			}
		}
		s.meter.Spend(2 * m.rows())
		s.intersection.Start(all, m.first[choice.Level], m.first[choice.Level+1], -1)
		if s.rowsOf.CountIn(s.uncovered) > 0 && s.intersection.Intersect(&m.byRow, s.rowsOf, s.rowsOf) {
			s.put(s.cheapest(choice.Level), s.intersection.First())
		}
	}
}

// end stores a part of the penalties in the rows, for the next subproblem.
func (s *localSearch) end(rows []*Row) {
	for k, origin := range s.origin {
		row := rows[origin]
		if s.state[k].penalty > 1+row.penalty {
			row.Age = 0
		}
		row.penalty = (s.state[k].penalty - 1) / penaltyDecay
	}
}

func (s *localSearch) appendCover(cover []Choice) []Choice {
	for _, slot := range s.slots {
		if slot.column >= 0 {
			cover = append(cover, Choice{Site: int(s.site[slot.column]), Level: s.level(slot.column)})
		}
	}
	return cover
}

// run searches within about that budget, and reports whether it has a cover.
func (s *localSearch) run(budget int64) bool {
	for started := s.meter.Spent; s.uncoveredCount > 0 && s.meter.Spent-started < budget && !s.meter.Exhausted(); {
		s.step++
		best := s.bestSwap(s.uncovered.Nth(s.rng.IntN(s.uncoveredCount)))
		if best.slot != 0 {
			if old := s.slots[best.slot].column; old >= 0 {
				s.changed[old] = s.step + s.rng.Int64N(tabuJitter)
			}
			s.put(best.slot, best.column)
			s.slots[best.slot].changed = s.step
		}
		if best.gain <= 0 {
			for row := range s.uncovered.All() {
				s.state[row].penalty = min(s.state[row].penalty+1, s.maxPenalty)
			}
		}
	}
	return s.uncoveredCount == 0
}

// tabu reports whether a column or slot that changed at that step may not change now.
func (s *localSearch) tabu(changed int64) bool { return changed >= s.step-tabuTenure }

// cheapest returns the slot of a level that loses least and is not tabu, or 0.
func (s *localSearch) cheapest(level int) int {
	best, least := 0, int64(math.MaxInt64)
	for k := s.firstSlot[level]; k < s.firstSlot[level+1]; k++ {
		if slot := &s.slots[k]; slot.loss <= least && !s.tabu(slot.changed) && (slot.loss < least || slot.changed < s.slots[best].changed) {
			best, least = k, slot.loss
		}
	}
	return best
}

// bestSwap returns the best swap that covers a row. Of equal ones it prefers the
// columns that have been unchanged longest. Its slot is 0 if every swap is tabu.
func (s *localSearch) bestSwap(row int) swap {
	best := swap{gain: math.MinInt64}
	slots, states := s.slots, s.state
	level, cheapest, spent := -1, 0, 50+len(s.slots)
	for column := range s.byRow.At(row).All() {
		if level < 0 || column >= s.first[level+1] {
			level = s.level(column)
			cheapest = s.cheapest(level)
		}
		if cheapest == 0 || s.tabu(s.changed[column]) {
			continue
		}
		touched := s.touched[:0]
		touched = append(touched, int32(cheapest))
		var gain int64
		rows := s.byColumn.At(column)
		critical, uncovered := s.critical.At(level)[:len(rows)], s.uncovered[:len(rows)]
		for w, word := range rows {
			if word == 0 {
				continue
			}
			for rest := word & uncovered[w]; rest != 0; rest &= rest - 1 {
				gain += int64(states[64*w+bits.TrailingZeros64(rest)].penalty)
			}
			spent += 2 * bits.OnesCount64(word&(critical[w]|uncovered[w]))
			for rest := word & critical[w]; rest != 0; rest &= rest - 1 {
				state := &states[64*w+bits.TrailingZeros64(rest)]
				slot := &slots[state.owners]
				if slot.regained == 0 {
					touched = append(touched, state.owners)
				}
				slot.regained += int64(state.penalty)
			}
		}
		for _, k := range touched {
			slot := &s.slots[k]
			if net := gain + slot.regained - slot.loss; net >= best.gain && !s.tabu(slot.changed) {
				if age := s.changed[column] + slot.changed; net > best.gain || age < best.age {
					best = swap{slot: int(k), column: column, gain: net, age: age}
				}
			}
			slot.regained = 0
		}
		s.touched = touched
		spent += 15 + len(rows)/2
	}
	s.meter.Spend(spent)
	return best
}

// put replaces the column of a slot. It does nothing to slot 0.
func (s *localSearch) put(k, column int) {
	if k == 0 {
		return
	}
	critical := s.critical.At(s.slots[k].level)
	if old := s.slots[k].column; old >= 0 {
		for row := range s.byColumn.At(old).All() {
			state := &s.state[row]
			state.count--
			state.owners ^= int32(k)
			switch state.count {
			case 0:
				s.uncovered.Add(row)
				critical.Remove(row)
				s.uncoveredCount++
			case 1:
				s.critical.At(s.slots[state.owners].level).Add(row)
				s.slots[state.owners].loss += int64(state.penalty)
			}
		}
	}
	s.slots[k].column, s.slots[k].loss = column, 0
	for row := range s.byColumn.At(column).All() {
		state := &s.state[row]
		switch state.count {
		case 0:
			s.uncovered.Remove(row)
			critical.Add(row)
			s.uncoveredCount--
			s.slots[k].loss += int64(state.penalty)
		case 1:
			s.critical.At(s.slots[state.owners].level).Remove(row)
			s.slots[state.owners].loss -= int64(state.penalty)
		}
		state.count++
		state.owners ^= int32(k)
	}
}
