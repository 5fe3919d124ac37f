package setcover

// The first pass of presolve: it transposes the rows into columns, a block of 64 sites at a time, and
// drops the columns that another of the same block dominates before they are stored. Sites with near
// numbers lie near each other, so most rows have all or none of a block's sites. Only the other rows,
// called partial, can tell its sites apart, and a few word operations on those find the dominated ones.

import (
	"math/bits"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// blockPresolver reads the rows in tiles of tileWords blocks.
type blockPresolver struct {
	// maxPartialRows is tuning.SetCover.MaxPartialRows.
	maxPartialRows int
	// tile holds, for the rows in partial, their words of the current tile of blocks.
	tile    [tileWords][]uint64
	partial []int
	// fullInTile and fullInBlock hold the rows that all sites of the tile or the block cover.
	fullInTile, fullInBlock bitset.Set
	// words holds the sites of the block that cover each of the other rows, which are in rowOf.
	words []uint64
	rowOf []int
}

// transpose fills columns, and appends their sites to sites.
func (b *blockPresolver) transpose(columns *bitset.Table, sites []int32, sub Subproblem, meter *work.Meter) []int32 {
	columns.Reset(len(sub.Rows))
	for w := 0; w < bitset.Words(sub.Sites) && !meter.Exhausted(); w++ {
		if w%tileWords == 0 {
			// The table is copied when it grows.
			if !meter.Reserve(int64(len(sub.Rows)+64) * int64(columns.Len()+min(64*tileWords, sub.Sites)) / 6) {
				break
			}
			b.loadTile(sub.Rows, w)
			meter.Spend(tileWords * len(sub.Rows) / 2)
		}
		allowed := bitset.Span(w, 0, sub.Sites)
		if sub.Sample != nil {
			allowed &= sub.Sample[w]
		}
		kept := b.loadBlock(w%tileWords, allowed)
		var columnOf [64]int
		for rest := kept; rest != 0; rest &= rest - 1 {
			j := bits.TrailingZeros64(rest)
			columnOf[j], sites = columns.Len(), append(sites, int32(64*w+j))
			columns.Append(b.fullInBlock)
		}
		for k, word := range b.words {
			for word &= kept; word != 0; word &= word - 1 {
				columns.At(columnOf[bits.TrailingZeros64(word)]).Add(b.rowOf[k])
			}
		}
		meter.Spend(2*len(b.partial) + 2*len(b.words)*bits.OnesCount64(kept))
	}
	return sites
}

func (b *blockPresolver) loadTile(rows []*Row, first int) {
	b.fullInTile, b.partial = b.fullInTile.Empty(len(rows)), b.partial[:0]
	for w := range b.tile {
		b.tile[w] = b.tile[w][:0]
	}
	for k, row := range rows {
		words := row.Sites[first:min(first+tileWords, len(row.Sites))]
		some, every := uint64(0), ^uint64(0)
		for _, word := range words {
			some, every = some|word, every&word
		}
		if every == ^uint64(0) {
			b.fullInTile.Add(k)
		} else if some != 0 {
			b.partial = append(b.partial, k)
			for w, word := range words {
				b.tile[w] = append(b.tile[w], word)
			}
		}
	}
}

// loadBlock reads a block of the tile, and returns those of its sites that get a column.
func (b *blockPresolver) loadBlock(w int, sites uint64) uint64 {
	b.fullInBlock, b.words, b.rowOf = append(b.fullInBlock[:0], b.fullInTile...), b.words[:0], b.rowOf[:0]
	for k, word := range b.tile[w] {
		if word &= sites; word == sites {
			b.fullInBlock.Add(b.partial[k])
		} else if word != 0 {
			b.words, b.rowOf = append(b.words, word), append(b.rowOf, b.partial[k])
		}
	}
	if len(b.words) > b.maxPartialRows {
		return sites
	}
	return maximalInBlock(sites, b.words)
}

// maximalInBlock returns the sites of a block that no other of them dominates, and one of each set
// of equal sites. words holds, for each partial row, the block's sites that cover it.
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
