package pdhg

// The two inner loops, in portable code. The vectorised ones round at the same places and add in the same
// order, so all processors take the same steps.

import "math/bits"

type kernels struct {
	multiply func(out, in []float32, entries []entry, ends []int32)
	// update takes a step for some blocks, and sets sums to the total of their reflected values in each lane.
	update func(sums *[lanes]float32, v *variables, from, to int, target, keep float32)
}

var portable = kernels{multiplyPortable, updatePortable}

// fastest holds the fastest kernels that this processor supports.
var fastest = supported()[0]

func multiplyPortable(out, in []float32, entries []entry, ends []int32) {
	for block := range len(out) / lanes {
		var sums [partialSums][lanes]float32
		for k, e := range entries[ends[block]:ends[block+1]] {
			if value := in[e.input]; value != 0 {
				for mask := uint8(e.mask / maskBytes); mask != 0; mask &= mask - 1 {
					sums[k%partialSums][bits.TrailingZeros8(mask)%lanes] += value
				}
			}
		}
		for lane := range lanes {
			out[lanes*block+lane] = (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane])
		}
	}
}

func updatePortable(sums *[lanes]float32, v *variables, from, to int, target, keep float32) {
	*sums = [lanes]float32{}
	for k := from; k < to; k++ {
		next := v.value[k] + float32(v.step[k]*(v.product[k]-target))
		if !(next > 0) {
			next = 0
		}
		reflected := next + next - v.value[k]
		v.next[k], v.reflected[k], v.value[k] = next, reflected, v.anchor[k]+float32(keep*(reflected-v.anchor[k]))
		sums[k%lanes] += reflected
	}
}
