package check

import (
	"iter"
	"math/bits"
)

// set holds the number k in bit k%64 of word k/64. All sets of one refutation have the same length.
type set []uint64

// newSet returns an empty set for the numbers below n. It is never nil.
func newSet(n int) set { return make(set, n/64+1) }

func (s set) has(k int) bool { return s[k/64]&(1<<(k%64)) != 0 }
func (s set) add(k int)      { s[k/64] |= 1 << (k % 64) }
func (s set) remove(k int)   { s[k/64] &^= 1 << (k % 64) }

// and returns the intersection, as a new set.
func (s set) and(other set) set {
	both := make(set, len(s))
	for w := range s {
		both[w] = s[w] & other[w]
	}
	return both
}

// in yields the members that other has too, in rising order. The caller may remove the one that was yielded.
func (s set) in(other set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := range s {
			for word := s[w] & other[w]; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// span returns word w of the set of the numbers from lo up to, but not including, hi.
func span(w, lo, hi int) uint64 {
	const all = ^uint64(0)
	return (all << max(lo-64*w, 0)) & (all >> max(64*w+64-hi, 0))
}
