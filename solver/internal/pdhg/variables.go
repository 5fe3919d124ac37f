package pdhg

// The variables of one side, primal or dual, packed into whole blocks for the kernels.

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
)

// variables holds vectors with one entry for each of members.
type variables struct {
	// A step moves value by step times what product has beyond a target. next is where that ends, or 0 if it is
	// negative, and reflected is twice as far from value.
	value, anchor, step, product, next, reflected []float32
	// members holds the row or column of each variable, or -1 for one that only fills a block. place is its inverse.
	members, place []int32
}

// add appends the members of a set from lo up to hi, and fills the last block.
func (v *variables) add(set bitset.Set, lo, hi int) {
	for member := range set.Between(lo, hi) {
		v.members = append(v.members, int32(member))
	}
	for len(v.members)%lanes != 0 {
		v.members = append(v.members, -1)
	}
}

// load takes the values, given one for each row or column.
func (v *variables) load(from []float32) {
	n := len(v.members)
	for _, vector := range []*[]float32{&v.value, &v.anchor, &v.step, &v.product, &v.next, &v.reflected} {
		*vector = slices.Grow((*vector)[:0], n)[:n]
	}
	v.place = slices.Grow(v.place[:0], len(from))[:len(from)]
	for k, member := range v.members {
		if v.value[k] = 0; member >= 0 {
			v.value[k], v.place[member] = from[member], int32(k)
		}
	}
	copy(v.anchor, v.value)
	copy(v.next, v.value)
}

// weights returns the values, blended with even times their mean, in the memory of reflected.
func (v *variables) weights(even float32) []float32 {
	var total float32
	for _, value := range v.value {
		total += value
	}
	added := float32(even * total / float32(len(v.value)))
	for k, member := range v.members {
		if v.reflected[k] = 0; member >= 0 {
			v.reflected[k] = (v.value[k] + added) / (1 + even)
		}
	}
	return v.reflected
}

// store is the inverse of load, for the end of the last step.
func (v *variables) store(to []float32) {
	for k, member := range v.members {
		if member >= 0 {
			to[member] = v.next[k]
		}
	}
}
