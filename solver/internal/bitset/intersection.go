package bitset

// This file intersects many sets, as a test of dominance between rows or columns needs to. It
// stores only the non-zero words of the intersection so far. A zero word stays zero, so skipping
// it changes nothing, and each further set takes no more work than the one before.

import "math/bits"

// Intersection is the intersection of the sets given so far.
type Intersection struct {
	words []indexedWord
	// Work counts the words that were read.
	Work int64
}

// indexedWord is a word of a set, with its index.
type indexedWord struct {
	at   int
	word uint64
}

// Start begins with the members of s from lo up to, but not including, hi, and without except.
func (c *Intersection) Start(s Set, lo, hi, except int) {
	c.words = c.words[:0]
	for w := lo >> 6; w < Words(hi); w++ {
		word := s[w] & Span(w, lo, hi)
		if w == except>>6 {
			word &^= 1 << (except & 63)
		}
		if word != 0 {
			c.words = append(c.words, indexedWord{w, word})
		}
	}
}

// passes divides the bits of a word: every sixteenth, the rest of every fourth, and all others.
var passes = [...]uint64{0x0001000100010001, 0x1110111011101110, 0xeeeeeeeeeeeeeeee}

// Intersect intersects with each set of the table whose number is in both picks and mask. It
// reports whether a member is left. Sets with near numbers are alike, and unlike ones empty the intersection
// sooner, so it first takes a few from each word.
func (c *Intersection) Intersect(table *Table, picks, mask Set) bool {
	words, read := c.words, 0
	for _, pass := range passes {
		for w := 0; w < len(picks) && len(words) > 0; w++ {
			for rest := picks[w] & mask[w] & pass; rest != 0 && len(words) > 0; rest &= rest - 1 {
				set := table.data[(w<<6+bits.TrailingZeros64(rest))*table.words:]
				kept := 0
				for _, p := range words {
					p.word &= set[p.at]
					words[kept] = p
					kept += int((p.word | -p.word) >> 63)
				}
				read += len(words)
				words = words[:kept]
			}
		}
	}
	c.words = words
	c.Work += int64(read + 2*len(picks))
	return len(words) > 0
}

// First returns the least member. There must be one.
func (c *Intersection) First() int { return c.words[0].at<<6 + bits.TrailingZeros64(c.words[0].word) }

// All yields the members in rising order.
func (c *Intersection) All(yield func(int) bool) {
	for _, p := range c.words {
		for word := p.word; word != 0; word &= word - 1 {
			if !yield(p.at<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
