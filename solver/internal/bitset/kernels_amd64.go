package bitset

import "golang.org/x/sys/cpu"

// weighers lists the versions that this processor runs, the fastest first.
func weighers() []weigher {
	var all []weigher
	if cpu.X86.HasAVX512F {
		all = append(all, weighAVX512)
	}
	if cpu.X86.HasAVX2 {
		all = append(all, weighAVX2)
	}
	return append(all, weighPortable)
}

//go:noescape
func weighAVX512(sums *[64]int32, words []uint64, owners, weights []int32)

//go:noescape
func weighAVX2(sums *[64]int32, words []uint64, owners, weights []int32)

// lanes holds, for each byte, all ones in the lanes whose bit is set. weighAVX2 reads it.
var lanes [256][8]int32

func init() {
	for value := range lanes {
		for lane := range lanes[value] {
			lanes[value][lane] = -int32(value >> lane & 1)
		}
	}
}

// comparers lists the versions that this processor runs, the fastest first.
func comparers() []comparer {
	if cpu.X86.HasAVX2 {
		return []comparer{aboveAVX2, abovePortable}
	}
	return []comparer{abovePortable}
}

//go:noescape
func aboveAVX2(sums *[64]int32, floor int32) uint64
