package setcover

import (
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// columnFilter turns a question into a matrix without the columns that another of the same
// level contains. That loses no cover: the larger column can stand in for the smaller.
type columnFilter struct {
	meter *Meter
	// candidates holds the columns of one level before filtering, and sites their sites.
	candidates bitset.Table
	sites      []int32

	block, keptByRow   bitset.Table
	order, sizes, kept []int32
	starts             []int32
	live, keptSet      bitset.Set
	common             bitset.Common
}

// build fills m, and reports false if the meter ran out first.
func (f *columnFilter) build(m *matrix, q Question) bool {
	rows := len(q.Rows)
	m.origin, m.site, m.first = m.origin[:0], m.site[:0], append(m.first[:0], 0)
	for row := range rows {
		m.origin = append(m.origin, int32(row))
	}
	m.byColumn.Reset(rows)
	f.gather(q)
	f.live = f.live.Full(rows)
	done := 0
	for level := range q.Capacity {
		for ; done < rows && q.Rows[done].Level < level; done++ {
			f.live.Remove(done)
		}
		if !f.keepMaximal(rows) {
			return false
		}
		// A later level sees fewer rows, so its maximal columns are among this level's.
		for _, k := range f.kept {
			m.byColumn.Append(f.candidates.At(int(k)))
			m.site = append(m.site, f.sites[k])
		}
		f.candidates.Reset(rows)
		f.sites = append(f.sites[:0], m.site[m.first[level]:]...)
		for column := m.first[level]; column < m.columns(); column++ {
			f.candidates.Append(m.byColumn.At(column))
		}
		m.first = append(m.first, m.columns())
	}
	f.order = f.order[:0]
	for column := range m.columns() {
		f.order = append(f.order, int32(column))
	}
	m.byRow.Transpose(&m.byColumn, f.order, rows)
	return !f.meter.Out()
}

// gather collects the first level's candidates, 64 sites at a time. Sites with near numbers
// are near each other, so most are already contained in the candidate before them.
func (f *columnFilter) gather(q Question) {
	rows := len(q.Rows)
	f.candidates.Reset(rows)
	f.sites = f.sites[:0]
	f.block.Reset(rows)
	f.block.Extend(64)
	var square [64]uint64
	for w := 0; w < bitset.Words(q.Sites) && !f.meter.Out(); w++ {
		for v := range bitset.Words(rows) {
			square = [64]uint64{}
			var used uint64
			for k, row := range q.Rows[64*v : min(64*v+64, rows)] {
				square[k] = row.Sites[w]
				used |= square[k]
			}
			if used != 0 {
				bitset.TransposeBlock(&square)
			}
			for j, word := range square {
				f.block.At(j)[v] = word
			}
		}
		for j := range min(64, q.Sites-64*w) {
			f.offer(f.block.At(j), 64*w+j)
		}
		f.meter.Spend(4*rows + 500)
	}
}

func (f *columnFilter) offer(column bitset.Set, site int) {
	if last := len(f.sites) - 1; last >= 0 {
		switch before := f.candidates.At(last); {
		case column.Within(before):
			return
		case before.Within(column):
			copy(before, column)
			f.sites[last] = int32(site)
			return
		}
	}
	f.candidates.Append(column)
	f.sites = append(f.sites, int32(site))
}

// keepMaximal cuts the candidates down to the live rows, and lists in kept those that no
// other contains. Going from the largest down, each need only be held against the kept ones.
func (f *columnFilter) keepMaximal(rows int) bool {
	f.sortBySize(rows)
	f.kept = f.kept[:0]
	room := 0
	for _, k := range f.order {
		if f.sizes[k] == 0 {
			break
		}
		column := f.candidates.At(int(k))
		f.common.Start(f.keptSet, 0, len(f.kept), -1)
		if f.common.Narrow(&f.keptByRow, column, column) {
			continue
		}
		if len(f.kept) == room {
			room = min(max(4*room, 1024), len(f.order))
			f.reindex(rows, room)
		}
		f.index(column, len(f.kept))
		f.kept = append(f.kept, k)
		f.meter.Spend(int(f.common.Work) + 2*int(f.sizes[k]))
		if f.common.Work = 0; f.meter.Out() {
			return false
		}
	}
	slices.Sort(f.kept)
	f.meter.Spend(30 * len(f.order))
	return true
}

func (f *columnFilter) reindex(rows, room int) {
	f.keptSet = f.keptSet.Full(room)
	f.keptByRow.Reset(room)
	f.keptByRow.Extend(rows)
	for place, k := range f.kept {
		f.index(f.candidates.At(int(k)), place)
	}
}

func (f *columnFilter) index(column bitset.Set, place int) {
	for row := range column.All() {
		f.keptByRow.At(row).Add(place)
	}
}

// sortBySize is a counting sort of the candidates, the largest first.
func (f *columnFilter) sortBySize(rows int) {
	n := f.candidates.Len()
	f.sizes, f.order, f.starts = resized(f.sizes, n), resized(f.order, n), resized(f.starts, rows+2)
	for k := range n {
		column := f.candidates.At(k)
		for w := range column {
			column[w] &= f.live[w]
			f.sizes[k] += int32(bits.OnesCount64(column[w]))
		}
		f.starts[int32(rows)-f.sizes[k]+1]++
	}
	for k := range rows + 1 {
		f.starts[k+1] += f.starts[k]
	}
	for k, size := range f.sizes {
		place := &f.starts[int32(rows)-size]
		f.order[*place] = int32(k)
		*place++
	}
}
