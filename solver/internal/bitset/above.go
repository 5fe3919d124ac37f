package bitset

// Above returns the word that has bit j where sums[j] exceeds floor. Neither may be negative.
func Above(sums *[64]int32, floor int32) uint64 { return above(sums, floor) }

// above is the fastest version that this processor runs.
var above = comparers()[0]

type comparer func(sums *[64]int32, floor int32) uint64

func abovePortable(sums *[64]int32, floor int32) uint64 {
	var word uint64
	for j, sum := range sums {
		word |= uint64(uint32(floor-sum)>>31) << j
	}
	return word
}
