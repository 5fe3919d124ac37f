package prooflog

// A refutation, as one record for each node of its tree. A record names its node and its branches by
// fingerprint, so records may come in any order, from any thread or process, and more than once. They are put
// in preorder only when the proof is written.

import (
	"encoding/binary"
	"errors"
	"io"
)

// The names of two records. A branching with the fingerprint f has the branches f and f+1, which are larger than these.
const (
	// Model holds the rows and columns that the refutation starts from.
	Model uint64 = iota
	Root
)

// Refutation holds chunks of whole records.
type Refutation [][]byte

// AppendRecord appends the record of a node: its encoded steps, and the fingerprint of the branching that ends
// them, or 0 if a leaf does.
func AppendRecord(b []byte, node, branching uint64, steps []byte) []byte {
	b = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(b, node), branching)
	return append(binary.LittleEndian.AppendUint32(b, uint32(len(steps))), steps...)
}

const headerBytes = 20

type record struct {
	branching uint64
	steps     []byte
}

// ErrIncomplete says that a refutation lacks the record of a node.
var ErrIncomplete = errors.New("the refutation is incomplete")

// Bytes returns the size of the records.
func (r Refutation) Bytes() (bytes int64) {
	for _, chunk := range r {
		bytes += int64(len(chunk))
	}
	return bytes
}

// Write writes the model, and then the steps in preorder.
func (r Refutation) Write(w io.Writer) error {
	records := r.index()
	for next := []uint64{Root, Model}; len(next) > 0; {
		node := next[len(next)-1]
		found, exists := records[node]
		if !exists {
			return ErrIncomplete
		}
		delete(records, node)
		if _, err := w.Write(found.steps); err != nil {
			return err
		}
		if next = next[:len(next)-1]; found.branching != 0 {
			next = append(next, found.branching+1, found.branching)
		}
	}
	return nil
}

func (r Refutation) index() map[uint64]record {
	records := map[uint64]record{}
	for _, chunk := range r {
		for len(chunk) >= headerBytes {
			size := uint64(binary.LittleEndian.Uint32(chunk[16:]))
			if size > uint64(len(chunk)-headerBytes) {
				break
			}
			records[binary.LittleEndian.Uint64(chunk)] = record{binary.LittleEndian.Uint64(chunk[8:]), chunk[headerBytes:][:size]}
			chunk = chunk[headerBytes:][size:]
		}
	}
	return records
}
