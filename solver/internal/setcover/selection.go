package setcover

// Selection of the columns with the largest sums of multipliers, which the Lagrangian
// bound needs. A vector comparison with a threshold discards most columns, and quickselect ranks the
// rest. The threshold is lowered until enough columns pass it, so the selection is exact.

import (
	"math/bits"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// largestSums returns the k largest positive sums from lo up to hi, each as sum<<32 | index, in
// keys' memory. least is the least of them, or 0 if there are fewer than k. The thresholds
// are taken from previous, the least of an earlier call.
func largestSums(keys []int64, sums []int32, lo, hi, k int, previous int32) (_ []int64, least int32) {
	for _, margin := range thresholdMargins {
		threshold := previous - previous/margin
		keys = keys[:0]
		for w := lo >> 6; w < bitset.Words(hi); w++ {
			block := (*[64]int32)(sums[64*w:])
			for word := bitset.Above(block, threshold) & bitset.Span(w, lo, hi); word != 0; word &= word - 1 {
				j := bits.TrailingZeros64(word) & 63
				keys = append(keys, int64(block[j])<<32|int64(64*w+j))
			}
		}
		if len(keys) >= k {
			partition(keys, k-1)
			return keys[:k], int32(keys[k-1] >> 32)
		}
	}
	return keys, 0
}

// partition puts at index k the key that belongs there in falling order, and the larger ones
// before it. The keys are distinct.
func partition(keys []int64, k int) {
	for len(keys) > 1 {
		last := len(keys) - 1
		keys[last/2], keys[last] = keys[last], keys[last/2]
		pivot, larger := keys[last], 0
		for j, key := range keys[:last] {
			keys[j], keys[larger] = keys[larger], key
			larger += int(uint64(pivot-key) >> 63)
		}
		keys[last], keys[larger] = keys[larger], pivot
		switch {
		case k == larger:
			return
		case k < larger:
			keys = keys[:larger]
		default:
			keys, k = keys[larger+1:], k-larger-1
		}
	}
}
