package pdhg

// A sparse 0-1 matrix, stored for one product: with a vector of 32-bit floats. Its outputs are in blocks of eight, and
// an entry adds one input to any of a block's outputs. Near points have near numbers, so an entry stands for several ones.

import (
	"math/bits"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

const (
	// lanes is the number of outputs in a block.
	lanes = 8
	// partialSums is the number of sums that a block's entries are added to in turn, so that no addition waits for the one before.
	partialSums = 4
	// maskBytes is the size of a mask in the vectorised kernel's table, and entryBytes that of an entry.
	maskBytes, entryBytes = 4 * lanes, 8
)

// entry adds an input to the outputs whose bits are in a mask. It holds the mask times maskBytes.
type entry struct{ input, mask uint32 }

type matrix struct {
	// Block b has entries[ends[b]:ends[b+1]], which is a multiple of partialSums.
	entries []entry
	ends    []int32

	// none is an empty set.
	none bitset.Set
}

// build gives output k the members that set outputs[k] of the table has in inputs, or none if outputs[k] is negative.
// place holds each member's index in the input vector. It ends early if the meter fails.
func (m *matrix) build(table *bitset.Table, outputs []int32, inputs bitset.Set, place []int32, meter *work.Meter) {
	m.entries, m.ends = m.entries[:0], append(m.ends[:0], 0)
	var sets [lanes]bitset.Set
	m.none = m.none.Empty(64 * len(inputs))
	for ; len(outputs) > 0; outputs = outputs[lanes:] {
		if most := len(place) + partialSums; cap(m.entries)-len(m.entries) < most {
			if most += len(m.entries); meter.Err() != nil || !meter.Reserve(entryBytes*int64(most+len(m.entries))) {
				return
			}
			m.entries = memory.Grow(m.entries, most)
		}
		for lane, set := range outputs[:lanes] {
			if sets[lane] = m.none; set >= 0 {
				sets[lane] = table.At(int(set))
			}
		}
		for w, wanted := range inputs {
			if (sets[0][w]|sets[1][w]|sets[2][w]|sets[3][w]|sets[4][w]|sets[5][w]|sets[6][w]|sets[7][w])&wanted == 0 {
				continue
			}
			var words [lanes]uint64
			var some uint64
			for lane := range words {
				words[lane] = sets[lane][w] & wanted
				some |= words[lane]
			}
			transposeBytes(&words)
			for places := place[64*w:]; some != 0; some &= some - 1 {
				j := bits.TrailingZeros64(some)
				m.entries = append(m.entries, entry{uint32(places[j]), uint32(uint8(words[j&7]>>(j&56))) * maskBytes})
			}
		}
		for len(m.entries)%partialSums != 0 {
			m.entries = append(m.entries, entry{})
		}
		m.ends = append(m.ends, int32(len(m.entries)))
	}
}

// transposeBytes exchanges bit j of each byte of word k with bit k of the same byte of word j.
func transposeBytes(w *[lanes]uint64) {
	exchange := func(a, b *uint64, size int, low uint64) {
		differ := (*a>>size ^ *b) & low
		*a ^= differ << size
		*b ^= differ
	}
	const nibbles, pairs, singles = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555
	exchange(&w[0], &w[4], 4, nibbles)
	exchange(&w[1], &w[5], 4, nibbles)
	exchange(&w[2], &w[6], 4, nibbles)
	exchange(&w[3], &w[7], 4, nibbles)
	exchange(&w[0], &w[2], 2, pairs)
	exchange(&w[1], &w[3], 2, pairs)
	exchange(&w[4], &w[6], 2, pairs)
	exchange(&w[5], &w[7], 2, pairs)
	exchange(&w[0], &w[1], 1, singles)
	exchange(&w[2], &w[3], 1, singles)
	exchange(&w[4], &w[5], 1, singles)
	exchange(&w[6], &w[7], 1, singles)
}

// multiply sets out to the product with in.
func (m *matrix) multiply(out, in []float32) {
	fastest.multiply(out[:lanes*(len(m.ends)-1)], in, m.entries, m.ends)
}
