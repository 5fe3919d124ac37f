package store

import (
	"crypto/sha256"
	"encoding/hex"
	"io"

	"nestsolve.dev/nestsolve/internal/base/bytecount"
	"nestsolve.dev/nestsolve/internal/proof/format"
)

// Proof says where the proof of a result's bounds is, or why there is none.
type Proof struct {
	// Version is that of the proof's format.
	Version int `json:"version,omitempty"`
	// Bytes and SHA256 are those of the file, which is compressed.
	Bytes  int64  `json:"bytes,omitempty"`
	SHA256 string `json:"sha256,omitempty"`
	// Key is the proof's place in the result's store. A solve without a store has File, an absolute path, instead.
	Key  string `json:"key,omitempty"`
	File string `json:"file,omitempty"`
	// Message says why the proof was given up. The other fields are then empty.
	Message string `json:"message,omitempty"`
}

// NewProof returns the record of the proof that write gives. The caller sets Key or File.
func NewProof(write func(io.Writer) error) (*Proof, error) {
	hash, size := sha256.New(), new(bytecount.Writer)
	if err := write(io.MultiWriter(hash, size)); err != nil {
		return nil, err
	}
	return &Proof{Version: format.Version, Bytes: int64(*size), SHA256: hex.EncodeToString(hash.Sum(nil))}, nil
}

// Written reports whether there is a proof at Key or File. p may be nil.
func (p *Proof) Written() bool { return p != nil && (p.Key != "" || p.File != "") }

// Matches reports whether write gives bytes of the recorded size and hash.
func (p *Proof) Matches(write func(io.Writer) error) (bool, error) {
	found, err := NewProof(write)
	return err == nil && found.Bytes == p.Bytes && found.SHA256 == p.SHA256, err
}
