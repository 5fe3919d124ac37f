// Package wholefile reads a file into memory, within a limit on its size and the memory limit of a context.
// It also writes a file so that no reader sees a part of it.
package wholefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"nestsolve.dev/nestsolve/internal/base/memory"
)

// ErrTooLarge says that a file has more bytes than were allowed.
var ErrTooLarge = errors.New("larger than the limit")

// TooLarge returns [ErrTooLarge] with the limit, a multiple of 1 GiB, in words that follow "the
// file is".
func TooLarge(limit int64) error { return fmt.Errorf("%w of %d GiB", ErrTooLarge, limit>>30) }

// Read returns the bytes of a file or a pipe. limit is in bytes, and is a multiple of 1 GiB.
func Read(ctx context.Context, path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	}
	data, err := ReadFrom(ctx, file, info.Size(), limit)
	if errors.Is(err, ErrTooLarge) {
		return nil, fmt.Errorf("%s: the file is %w", path, TooLarge(limit))
	}
	return data, err
}

// ReadFrom reads r to its end. size is the expected number of bytes, or 0 if that is unknown.
func ReadFrom(ctx context.Context, r io.Reader, size, limit int64) (data []byte, err error) {
	const leastRoom = 4096
	for room := size + leastRoom; size <= limit; room = min(size+size/2+leastRoom, limit+1) {
		if err := memory.Reserve(ctx, room); err != nil {
			return nil, err
		}
		data = append(make([]byte, 0, room), data...)
		for len(data) < cap(data) {
			n, err := r.Read(data[len(data):cap(data)])
			if data = data[:len(data)+n]; errors.Is(err, io.EOF) && int64(len(data)) <= limit {
				return data, nil
			} else if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return nil, err
			}
		}
		size = int64(len(data))
	}
	return nil, ErrTooLarge
}
