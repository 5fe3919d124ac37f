package checkpoint

// The encoding of a stored object. It holds a checkpoint, some refutations, or both:
//
//	object = "nestsolve state\n", version, problem, block of the checkpoint, each refutation, 0, 0, checksum
//	refutation = its ID, a block of its records
//	block = length, bytes
//
// Numbers have 8 bytes, the lowest first. The checkpoint is in the encoding of package gob, and the problem and
// the checksum are SHA-256 hashes. Nothing is decoded before the checksum, which covers all other bytes, has passed.

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/memory"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

const (
	magic   = "nestsolve state\n"
	version = 1
)

// ErrUnusable is wrapped by the error for an object that is damaged, is of a later version, or belongs to another problem.
var ErrUnusable = errors.New("the search state cannot be used")

func unusable(format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrUnusable, fmt.Errorf(format, args...))
}

// Object is the content of a stored object.
type Object struct {
	// Checkpoint may be nil.
	Checkpoint  *Checkpoint
	Refutations prooflog.Refutations
}

// Write writes an object. If its checkpoint takes more than maxBytes, the unfinished searches are left out, then
// the boxes and nogoods, and then all plans but the best.
func (o Object) Write(w io.Writer, problem Identity, maxBytes int) error {
	encoded, err := encodeWithin(o.Checkpoint, maxBytes)
	if err != nil {
		return err
	}
	sum := sha256.New()
	out := bufio.NewWriter(io.MultiWriter(w, sum))
	// The writer keeps its first error for Flush.
	number := func(n uint64) { _, _ = out.Write(binary.LittleEndian.AppendUint64(nil, n)) }
	block := func(b []byte) {
		number(uint64(len(b)))
		_, _ = out.Write(b)
	}
	_, _ = out.WriteString(magic)
	number(version)
	_, _ = out.Write(problem[:])
	block(encoded)
	for _, id := range slices.Sorted(maps.Keys(o.Refutations)) {
		for _, chunk := range o.Refutations[id] {
			number(uint64(id))
			block(chunk)
		}
	}
	number(0)
	block(nil)
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = w.Write(sum.Sum(nil))
	return err
}

func encodeWithin(c *Checkpoint, maxBytes int) ([]byte, error) {
	if c == nil {
		return nil, nil
	}
	var b bytes.Buffer
	smaller := *c
	for _, reduce := range []func(){
		func() {},
		func() { smaller.Facts.Searches, smaller.Hints.Rows, smaller.Coarse = nil, nil, nil },
		func() { smaller.Facts = c.Facts.WithoutReasons(c.Refuted) },
		func() { smaller.Facts = smaller.Facts.WithIncumbentOnly() },
	} {
		reduce()
		b.Reset()
		if err := gob.NewEncoder(&b).Encode(smaller); err != nil || b.Len() <= maxBytes {
			return b.Bytes(), err
		}
	}
	if b.Len() > MaxBytes {
		return nil, fmt.Errorf("the search state takes more than %d MiB, even with only its best plan", MaxBytes>>20)
	}
	return b.Bytes(), nil
}

// Read reads an object, within the memory limit of ctx. Unless r fails, its error wraps [ErrUnusable].
func Read(ctx context.Context, r io.Reader, problem Identity) (o Object, err error) {
	buffered, sum := bufio.NewReader(r), sha256.New()
	in := &decoder{ctx: ctx, from: io.TeeReader(buffered, sum)}
	if start := in.bytes(uint64(len(magic))); string(start) != magic && (in.err == nil || errors.Is(in.err, ErrUnusable)) {
		return o, unusable("it is not a search state")
	}
	if stored := in.number(); stored != version && in.err == nil {
		return o, unusable("it has version %d, and this release reads version %d", stored, version)
	}
	belongs := bytes.Equal(in.bytes(sha256.Size), problem[:])
	encoded := in.bytes(in.number())
	o.Refutations = prooflog.Refutations{}
	for {
		id, chunk := prooflog.ID(in.number()), in.bytes(in.number())
		if len(chunk) == 0 {
			break
		}
		o.Refutations[id] = append(o.Refutations[id], chunk)
	}
	computed := sum.Sum(nil)
	stored := in.bytes(sha256.Size)
	switch _, end := buffered.ReadByte(); {
	case in.err != nil:
		return Object{}, in.err
	case end == nil || !bytes.Equal(stored, computed):
		return Object{}, unusable("it is damaged")
	case !belongs:
		return Object{}, unusable("it belongs to another instance, schedule or objective")
	case len(encoded) == 0:
		return o, nil
	}
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&o.Checkpoint); err != nil {
		return Object{}, unusable("it is damaged: %w", err)
	}
	return o, nil
}

// decoder returns zero values after its first error.
type decoder struct {
	ctx  context.Context
	from io.Reader
	err  error
}

func (r *decoder) bytes(length uint64) []byte {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	if r.err == nil && length > MaxBytes {
		r.err = unusable("it is damaged")
	}
	if r.err == nil {
		r.err = memory.Reserve(r.ctx, int64(length))
	}
	if r.err != nil {
		return nil
	}
	b := make([]byte, length)
	if _, r.err = io.ReadFull(r.from, b); errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) {
		r.err = unusable("it is damaged or cut short")
	}
	if r.err != nil {
		return nil
	}
	return b
}

func (r *decoder) number() uint64 {
	if b := r.bytes(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}
