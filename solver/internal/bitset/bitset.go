// Package bitset holds sets of small non-negative integers, and bit matrices whose rows are such
// sets. Each member is one bit of a machine word, so a union, an intersection or a subset test
// handles 64 members at once. The set-cover search keeps its coverage matrix in this form.
package bitset

import (
	"iter"
	"math/bits"
	"slices"
)

// Set holds number k in bit k%64 of word k/64. All sets passed to one call have the same length.
type Set []uint64

// Words returns the length of a set that can hold the numbers below n.
func Words(n int) int { return (n + 63) / 64 }

// Empty returns a set that can hold the numbers below n and holds none, in s's memory if it fits.
func (s Set) Empty(n int) Set {
	s = slices.Grow(s[:0], Words(n))[:Words(n)]
	clear(s)
	return s
}

// Full returns the set of the numbers below n, in s's memory if it fits.
func (s Set) Full(n int) Set {
	s = s.Empty(n)
	for w := range s {
		s[w] = Span(w, 0, n)
	}
	return s
}

// Span returns word w of the set of the numbers from lo up to, but not including, hi.
func Span(w, lo, hi int) uint64 {
	return ^uint64(0) << uint(max(lo-64*w, 0)) & (^uint64(0) >> uint(max(64*w+64-hi, 0)))
}

// Has reports whether the set holds k.
func (s Set) Has(k int) bool { return s[k>>6]>>(k&63)&1 != 0 }

// Add puts k in the set.
func (s Set) Add(k int) { s[k>>6] |= 1 << (k & 63) }

// Remove takes k out of the set.
func (s Set) Remove(k int) { s[k>>6] &^= 1 << (k & 63) }

// Count returns the number of members.
func (s Set) Count() int { return s.CountIn(s) }

// CountIn returns the number of members that other holds too.
func (s Set) CountIn(other Set) int {
	n := 0
	for w, word := range other[:len(s)] {
		n += bits.OnesCount64(word & s[w])
	}
	return n
}

// Within reports whether other holds every member.
func (s Set) Within(other Set) bool {
	for w, word := range other[:len(s)] {
		if s[w]&^word != 0 {
			return false
		}
	}
	return true
}

// Or adds the members of other.
func (s Set) Or(other Set) {
	for w, word := range other[:len(s)] {
		s[w] |= word
	}
}

// And removes the members that other lacks.
func (s Set) And(other Set) {
	for w, word := range other[:len(s)] {
		s[w] &= word
	}
}

// Subtract removes the members of other.
func (s Set) Subtract(other Set) {
	for w, word := range other[:len(s)] {
		s[w] &^= word
	}
}

// All yields the members in rising order.
func (s Set) All() iter.Seq[int] { return s.In(s) }

// In yields, in rising order, the members that other holds too. Each word is read once,
// before its first member is yielded.
func (s Set) In(other Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := range s {
			for word := s[w] & other[w]; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Between yields the members from lo up to, but not including, hi, in rising order.
func (s Set) Between(lo, hi int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := lo >> 6; w < Words(hi); w++ {
			for word := s[w] & Span(w, lo, hi); word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Nth returns the member that has n members below it, or -1.
func (s Set) Nth(n int) int {
	for w, word := range s {
		if count := bits.OnesCount64(word); n >= count {
			n -= count
			continue
		}
		for range n {
			word &= word - 1
		}
		return w<<6 + bits.TrailingZeros64(word)
	}
	return -1
}
