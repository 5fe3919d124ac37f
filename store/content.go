package store

// This file has the two forms in which a backend is given the bytes of an object.

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// content is the bytes of an object. It can be read again, since a request may have to be repeated.
type content interface {
	size() int64
	// read calls use with a reader that starts at the first byte.
	read(use func(io.Reader) error) error
}

type inMemory []byte

func (m inMemory) size() int64 { return int64(len(m)) }

func (m inMemory) read(use func(io.Reader) error) error { return use(bytes.NewReader(m)) }

// stream is content that a function writes.
type stream struct {
	bytes int64
	write func(io.Writer) error
}

func (s stream) size() int64 { return s.bytes }

func (s stream) read(use func(io.Reader) error) error {
	reader, writer := io.Pipe()
	written := make(chan error)
	go func() {
		out := &exactWriter{to: writer, left: s.bytes}
		err := s.write(out)
		if err == nil {
			err = out.finish()
		}
		writer.CloseWithError(err)
		written <- err
	}()
	err := use(reader)
	_ = reader.Close() // It always succeeds, and ends a write that nothing reads.
	if writeErr := <-written; writeErr != nil && (err == nil || !errors.Is(writeErr, io.ErrClosedPipe)) {
		return writeErr
	}
	return err
}

// exactWriter passes on a known number of bytes. It holds the last one back until finish, because a server
// stores an object as soon as it has them all, and the writing may still fail.
type exactWriter struct {
	to   io.Writer
	left int64
	last []byte
}

func (w *exactWriter) Write(p []byte) (int, error) {
	n := len(p)
	if w.left -= int64(n); w.left < 0 {
		return 0, errors.New("the content is longer than its stated size")
	}
	if w.left == 0 && n > 0 {
		p, w.last = p[:n-1], []byte{p[n-1]}
	}
	if written, err := w.to.Write(p); err != nil {
		return written, err
	}
	return n, nil
}

func (w *exactWriter) finish() error {
	if w.left != 0 {
		return fmt.Errorf("the content differs from its stated size by %d bytes", -w.left)
	}
	if w.last == nil {
		return nil
	}
	_, err := w.to.Write(w.last)
	return err
}
