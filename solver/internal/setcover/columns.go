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

	// tile holds some words of every row, by word.
	tile [tileWords][]uint64
	// Of the rows, whole are covered by all of a block's sites, and owners by some: those in words.
	whole  bitset.Set
	words  []uint64
	owners []int

	keptByRow          bitset.Table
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
		// A later level sees fewer rows, so its maximal columns are among this level's.
		if !f.thin(rows) {
			return false
		}
		for k, site := range f.sites {
			m.byColumn.Append(f.candidates.At(k))
			m.site = append(m.site, site)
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

// gather collects the first level's candidates, 64 sites at a time.
func (f *columnFilter) gather(q Question) {
	f.candidates.Reset(len(q.Rows))
	f.sites = f.sites[:0]
	for w := 0; w < bitset.Words(q.Sites) && !f.meter.Out(); w++ {
		if w%tileWords == 0 {
			f.loadTile(q.Rows, w)
		}
		all := bitset.Span(w, 0, q.Sites)
		f.whole, f.words, f.owners = f.whole.Empty(len(q.Rows)), f.words[:0], f.owners[:0]
		for k, word := range f.tile[w%tileWords] {
			if word == all {
				f.whole.Add(k)
			} else if word != 0 {
				f.words, f.owners = append(f.words, word), append(f.owners, k)
			}
		}
		kept := all
		if len(f.words) <= maxDividing {
			kept = maximalInBlock(all, f.words)
		}
		var places [64]int
		for rest := kept; rest != 0; rest &= rest - 1 {
			j := bits.TrailingZeros64(rest)
			places[j], f.sites = len(f.sites), append(f.sites, int32(64*w+j))
			f.candidates.Append(f.whole)
		}
		for k, word := range f.words {
			for word &= kept; word != 0; word &= word - 1 {
				f.candidates.At(places[bits.TrailingZeros64(word)]).Add(f.owners[k])
			}
		}
		f.meter.Spend(2*len(q.Rows) + 2*len(f.words)*bits.OnesCount64(kept))
	}
}

// tileWords is the number of words that are read from each row at once: two cache lines.
const tileWords = 16

func (f *columnFilter) loadTile(rows []*Row, first int) {
	for w := range f.tile {
		f.tile[w] = slices.Grow(f.tile[w][:0], len(rows))[:len(rows)]
	}
	for k, row := range rows {
		for w, word := range row.Sites[first:min(first+tileWords, len(row.Sites))] {
			f.tile[w][k] = word
		}
	}
}

// maxDividing is the most rows that may divide a block for maximalInBlock to be worth its time.
const maxDividing = 96

// maximalInBlock returns the sites of a block whose rows no other of them has, and one of each
// set of equal sites. words holds, for each row, the block's sites that cover it. Sites with
// near numbers lie near each other, so few rows divide them and few sites remain.
func maximalInBlock(sites uint64, words []uint64) uint64 {
	for rest := sites; rest != 0; {
		j := bits.TrailingZeros64(rest) & 63
		// beyond holds the sites that cover a row which j does not.
		var beyond uint64
		for _, word := range words {
			beyond |= word & (word>>j&1 - 1)
		}
		sites &= beyond | 1<<j
		rest &= beyond
	}
	return sites
}

// window is the number of candidates that are held against each other at once. A column
// that contains another is mostly near it, and one that is overlooked does no harm.
const window = 1024

// thin cuts the candidates down to the live rows, and drops those that another contains. It
// reports false if the meter ran out.
func (f *columnFilter) thin(rows int) bool {
	for {
		before, left := len(f.sites), 0
		for lo := 0; lo < before; lo += window {
			f.keepMaximal(rows, lo, min(lo+window, before))
			if f.meter.Out() {
				return false
			}
			for _, k := range f.kept {
				copy(f.candidates.At(left), f.candidates.At(int(k)))
				f.sites[left] = f.sites[k]
				left++
			}
		}
		f.candidates.Truncate(left)
		if f.sites = f.sites[:left]; before <= window || 3*left > 2*before {
			return true
		}
	}
}

// keepMaximal lists in kept the candidates from lo up to hi that no other of them contains.
// Going from the largest down, each need only be held against the kept ones.
func (f *columnFilter) keepMaximal(rows, lo, hi int) {
	f.sortBySize(rows, lo, hi)
	f.kept, f.keptSet = f.kept[:0], f.keptSet.Full(hi-lo)
	f.keptByRow.Reset(hi - lo)
	f.keptByRow.Extend(rows)
	for _, k := range f.order {
		if f.sizes[k] == 0 {
			break
		}
		column := f.candidates.At(lo + int(k))
		f.common.Start(f.keptSet, 0, len(f.kept), -1)
		if !f.common.Narrow(&f.keptByRow, column, column) {
			for row := range column.All() {
				f.keptByRow.At(row).Add(len(f.kept))
			}
			f.kept = append(f.kept, int32(lo)+k)
			f.meter.Spend(int(f.sizes[k]))
		}
	}
	slices.Sort(f.kept)
	f.meter.Spend(30*len(f.order) + int(f.common.Work))
	f.common.Work = 0
}

// sortBySize is a counting sort of the candidates, the largest first.
func (f *columnFilter) sortBySize(rows, lo, hi int) {
	n := hi - lo
	f.sizes, f.order, f.starts = resized(f.sizes, n), resized(f.order, n), resized(f.starts, rows+2)
	for k := range n {
		column := f.candidates.At(lo + k)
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
