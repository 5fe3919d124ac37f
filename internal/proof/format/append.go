package format

import (
	"encoding/binary"
	"math"
)

// Append appends the header's bytes, from the magic on.
func (h Header) Append(b []byte) []byte {
	b = appendNumbers(append(b, Magic...), Version, h.Customers, h.Sites)
	return appendNumbers(appendList(b, h.Stages), h.Nogoods)
}

// Append appends the model's bytes.
func (m Model) Append(b []byte) []byte {
	b = appendNumbers(b, len(m))
	for _, level := range m {
		b = appendRadius(appendNumbers(b, level.Stage), level.Radius)
		b = appendList(appendList(b, level.Customers), level.Sites)
	}
	return b
}

// Append appends the step's bytes.
func (s *Step) Append(b []byte) []byte {
	b = appendNumbers(b, int(s.Rule))
	switch s.Rule {
	case Leaf, Fix:
		b = appendNumbers(appendSet(b, s.Rows), s.Multipliers...)
		return appendList(b, s.Thresholds)
	case Force, BranchOnPair:
		return appendNumbers(b, s.Rows...)
	case DropRows:
		return appendSet(b, s.Rows)
	case DropDominated:
		return appendSet(b, s.Columns)
	case BranchOnColumn:
		return appendNumbers(b, s.Columns...)
	}
	return b
}

// Append appends the step's bytes.
func (s BoxStep) Append(b []byte) []byte {
	b = appendNumbers(b, int(s.Rule))
	switch s.Rule {
	case Raise:
		return appendNumbers(b, s.Nogood, s.Stage)
	case Split, Tail:
		return appendRadius(appendNumbers(b, s.Stage), s.Radius)
	}
	return b
}

func appendNumbers(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func appendList(b []byte, list []int) []byte {
	return appendNumbers(appendNumbers(b, len(list)), list...)
}

// appendSet appends rising numbers, each as the count of those that it skips.
func appendSet(b []byte, set []int) []byte {
	b = appendNumbers(b, len(set))
	next := 0
	for _, n := range set {
		b, next = binary.AppendUvarint(b, uint64(n-next)), n+1
	}
	return b
}

func appendRadius(b []byte, radius float64) []byte {
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(radius))
}
