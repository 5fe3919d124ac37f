package setcover

// Fingerprints, by which two searches of one subproblem know that they are at the same node. That of a branching
// covers all that its branches are made from: the presolved matrix, the branchings above, and the live rows,
// columns and capacities. So the same fingerprint means the same branches, unless 62 bits collide by chance.

import "math/bits"

type hash uint64

func (h *hash) add(x uint64) {
	const odd = 0x9e3779b97f4a7c15
	*h = hash(bits.RotateLeft64((uint64(*h)^x)*odd, 29)*odd + 1)
}

// fingerprint covers the entries of a matrix.
func (m *matrix) fingerprint() uint64 {
	var h hash
	for row := range m.rows() {
		for _, word := range m.byRow.At(row) {
			h.add(word)
		}
	}
	for _, site := range m.site {
		h.add(uint64(site))
	}
	for _, first := range m.first {
		h.add(uint64(first))
	}
	return uint64(h)
}

// fingerprint returns that of a node's branching, given that of the presolved matrix. It is even and large, as
// packages subtree and prooflog require.
func (n *node) fingerprint(presolved uint64) uint64 {
	h := hash(presolved)
	h.add(n.name)
	for row := range n.liveRows.All() {
		h.add(uint64(n.origin[row]))
	}
	for column, level := range n.withLevels(n.liveColumns) {
		h.add(uint64(level+1)<<32 | uint64(n.site[column]))
	}
	for _, capacity := range n.capacity {
		h.add(uint64(capacity))
	}
	if b := n.fork; b.column >= 0 {
		h.add(uint64(n.level(b.column)+1)<<32 | uint64(n.site[b.column]))
	} else {
		h.add(uint64(n.origin[b.a]))
		h.add(uint64(n.origin[b.b]))
	}
	return uint64(h)&^1 | 1<<63
}
