// Package store defines the result format, and keeps results in a folder or on S3.
//
// A store has the same layout in both:
//
//	results/INSTANCE/….json      finished results, each written once
//	results/INSTANCE/….proof     the proofs that those results name
//	checkpoints/INSTANCE/….json  the best plans of solves that have not finished
//	checkpoints/INSTANCE/…/      their search states
//	states/INSTANCE/…/….state    the search states of solves that reached their time or gap limits
//	failures/INSTANCE/….json     why a solve gave no result
//	instances/                   the files that relative uris name on a cluster
//	inputs/SHA256                copies of the instance files that were solved
//
// Summaries and reports are stored beside these folders.
package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/memory"
)

// Store is a folder, or a prefix in an S3 bucket. Keys are relative paths with slashes, and
// none reaches outside it. A Store is safe for concurrent use, by several processes too.
type Store struct {
	location string
	backend  backend
}

// backend holds the bytes. Its keys have been checked.
type backend interface {
	// open fails with fs.ErrNotExist for a missing key.
	open(ctx context.Context, key string) (body io.ReadCloser, size int64, err error)
	// stat fails with fs.ErrNotExist for a missing key.
	stat(ctx context.Context, key string) error
	// write is atomic. Unless replace is set, it fails with fs.ErrExist for a key that exists.
	write(ctx context.Context, key string, data content, replace bool) error
	remove(ctx context.Context, key string) error
	removeFolder(ctx context.Context, folder string) error
	list(ctx context.Context, folder string) ([]string, error)
}

// ErrTooLarge is wrapped by the error of [Store.Get] for an object over the given limit.
var ErrTooLarge = errors.New("too large")

// Open returns the store at a location: a folder, or s3://BUCKET/PREFIX with the settings of
// [S3FromEnvironment]. It neither creates nor contacts anything.
func Open(location string) (*Store, error) {
	if strings.HasPrefix(location, "s3://") {
		return OpenS3(location, S3FromEnvironment())
	}
	if location == "" || strings.Contains(location, "://") {
		return nil, fmt.Errorf("%q is neither a folder nor s3://BUCKET/PREFIX", location)
	}
	dir, err := filepath.Abs(location)
	if err != nil {
		return nil, err
	}
	return &Store{location: dir, backend: folder(dir)}, nil
}

// String returns the store's absolute path or s3:// address.
func (s *Store) String() string { return s.location }

// Locate returns the path or s3:// address of a key.
func (s *Store) Locate(key string) string {
	if dir, ok := s.backend.(folder); ok {
		return dir.path(key)
	}
	return s.location + "/" + key
}

// Get returns the bytes under a key, if they are at most limit. For a missing key the error
// wraps [fs.ErrNotExist].
func (s *Store) Get(ctx context.Context, key string, limit int64) (data []byte, err error) {
	err = s.read(ctx, key, limit, func(body io.Reader, size int64) error {
		if err := memory.Reserve(ctx, size); err != nil {
			return err
		}
		data = make([]byte, size)
		_, err := io.ReadFull(body, data)
		return err
	})
	if err != nil {
		return nil, err
	}
	return data, nil
}

// GetStream is like [Store.Get], and copies the bytes to w. On S3 the time for that is limited, so w must not be slow.
func (s *Store) GetStream(ctx context.Context, key string, limit int64, w io.Writer) error {
	return s.read(ctx, key, limit, func(body io.Reader, size int64) error {
		_, err := io.CopyN(w, body, size)
		return err
	})
}

func (s *Store) read(ctx context.Context, key string, limit int64, use func(body io.Reader, size int64) error) error {
	return s.do("reading", key, func() error {
		body, size, err := s.backend.open(ctx, key)
		if err != nil {
			return err
		}
		defer func() { _ = body.Close() }()
		if size > limit {
			return fmt.Errorf("%w: it has %d bytes and the limit is %d", ErrTooLarge, size, limit)
		}
		return use(body, size)
	})
}

// Has reports whether a key exists.
func (s *Store) Has(ctx context.Context, key string) (bool, error) {
	err := s.do("looking for", key, func() error { return s.backend.stat(ctx, key) })
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// Put stores data under a key, in place of what was there. Readers see all of it or none.
func (s *Store) Put(ctx context.Context, key string, data []byte) error {
	return s.do("writing", key, func() error { return s.backend.write(ctx, key, inMemory(data), true) })
}

// PutStream is like [Store.Put] for the bytes that write gives, and does not hold them in memory. It may
// call write several times, one after another. If write fails, or gives other than size bytes, nothing is stored.
func (s *Store) PutStream(ctx context.Context, key string, size int64, write func(io.Writer) error) error {
	return s.do("writing", key, func() error { return s.backend.write(ctx, key, stream{size, write}, true) })
}

// Create is like [Store.Put] for a key that does not exist yet. Of writers that race, the first one's
// data is kept, and the others' errors wrap [fs.ErrExist]. On an S3 server without conditional
// writes, that holds only for writes that do not overlap.
func (s *Store) Create(ctx context.Context, key string, data []byte) error {
	return s.do("writing", key, func() error { return s.backend.write(ctx, key, inMemory(data), false) })
}

// Delete removes a key, if it exists.
func (s *Store) Delete(ctx context.Context, key string) error {
	return s.do("deleting", key, func() error { return s.backend.remove(ctx, key) })
}

// DeleteFolder removes the keys in and below a folder, if it exists. A key that is written meanwhile may stay.
func (s *Store) DeleteFolder(ctx context.Context, folder string) error {
	folder = strings.TrimSuffix(folder, "/")
	return s.do("deleting", folder, func() error { return s.backend.removeFolder(ctx, folder) })
}

// List returns the sorted keys in and below a folder, such as "results".
func (s *Store) List(ctx context.Context, folder string) (keys []string, err error) {
	folder = strings.TrimSuffix(folder, "/")
	err = s.do("listing", folder, func() error {
		keys, err = s.backend.list(ctx, folder)
		return err
	})
	slices.Sort(keys)
	return keys, err
}

// Check reports whether the store can be written to, by writing and deleting a small object.
func (s *Store) Check(ctx context.Context) error {
	// Servers throttle writes to one key, and thousands of pods may check at once.
	probe := ".probe-" + rand.Text()
	if err := s.backend.write(ctx, probe, inMemory("nestsolve\n"), true); err != nil {
		return fmt.Errorf("cannot write to %s: %w", s, err)
	}
	_ = s.backend.remove(ctx, probe) // A store that refuses deletions still keeps results.
	return nil
}

// do runs an operation on a valid key, and names the key in its error.
func (s *Store) do(verb, key string, operation func() error) error {
	if !validKey(key) {
		return fmt.Errorf("%s %q in %s: %w: a key is a relative path with no empty, . or .. part and no backslash", verb, key, s, fs.ErrInvalid)
	}
	if err := operation(); err != nil {
		return fmt.Errorf("%s %s: %w", verb, s.Locate(key), err)
	}
	return nil
}

func validKey(key string) bool {
	return key != "." && fs.ValidPath(key) && !strings.ContainsAny(key, "\\\x00")
}
