package pdhg

// This file declares the AVX kernels, which are written in kernels_amd64.s.

import "golang.org/x/sys/cpu"

// supported lists the kernels that this processor supports, the fastest first.
func supported() []kernels {
	if cpu.X86.HasAVX {
		return []kernels{{multiplyAVX, updateAVX}, portable}
	}
	return []kernels{portable}
}

//go:noescape
func multiplyAVX(out, in []float32, entries []entry, ends []int32)

//go:noescape
func updateAVX(sums *[lanes]float32, v *variables, from, to int, target, keep float32)

// laneMasks holds, for each mask, all ones in the lanes whose bit is set. multiplyAVX reads it.
var laneMasks [1 << lanes][lanes]int32

func init() {
	for mask := range laneMasks {
		for lane := range lanes {
			laneMasks[mask][lane] = -int32(mask >> lane & 1)
		}
	}
}
