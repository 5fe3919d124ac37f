package bitset

import "math/bits"

// Weigh sets sums[j] to the total of weights[owners[k]] over all k for which words[k] has
// bit j. The owners must be indexes of weights, and the totals must fit.
func Weigh(sums *[64]int32, words []uint64, owners, weights []int32) {
	weigh(sums, words, owners[:len(words)], weights)
}

// weigh is the fastest version that this processor runs.
var weigh = weighers()[0]

type weigher func(sums *[64]int32, words []uint64, owners, weights []int32)

func weighPortable(sums *[64]int32, words []uint64, owners, weights []int32) {
	*sums = [64]int32{}
	for k, word := range words {
		weight := weights[owners[k]]
		if weight == 0 {
			continue
		}
		for ; word != 0; word &= word - 1 {
			sums[bits.TrailingZeros64(word)&63] += weight
		}
	}
}
