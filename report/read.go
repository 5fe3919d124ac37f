package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"

	"golang.org/x/sync/errgroup"

	"nestsolve.dev/nestsolve/store"
)

// concurrentRequests hides the latency of S3.
const concurrentRequests = 16

// readSolves returns, for each key that is not empty, a solve or why it is missing or damaged.
func readSolves(ctx context.Context, s *store.Store, keys []string) (solves []*solve, unread []error, err error) {
	solves, unread = make([]*solve, len(keys)), make([]error, len(keys))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(concurrentRequests)
	for k, key := range keys {
		group.Go(func() error {
			if key == "" || ctx.Err() != nil {
				return ctx.Err()
			}
			record, err := readWithoutMapPoints(ctx, s, key)
			switch {
			case err == nil && !plausible(record):
				unread[k] = fmt.Errorf("%s is %w: its time or gap is impossible", s.Locate(key), store.ErrDamaged)
			case err == nil:
				solves[k] = newSolve(record, len(keys))
			case errors.Is(err, store.ErrDamaged), errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrInvalid):
				unread[k] = err
			default:
				return err
			}
			return nil
		})
	}
	return solves, unread, group.Wait()
}

// plausible reports whether the times and the gap, which a summary adds up, are in their ranges.
func plausible(r *store.Result) bool {
	const huge = 1e15
	return r.Seconds >= 0 && r.Seconds < huge && math.Abs(r.CPUSeconds) < huge && (r.Gap == nil || math.Abs(*r.Gap) < huge)
}

// readWithoutMapPoints reads a record, if possible without the customers and sites of its map.
// They are most of a record, and only the few solves that are drawn need them.
func readWithoutMapPoints(ctx context.Context, s *store.Store, key string) (*store.Result, error) {
	const maxBytes = 16 << 20
	data, err := s.Get(ctx, key, maxBytes)
	if err != nil && !errors.Is(err, store.ErrTooLarge) {
		return nil, err
	}
	record, err := store.Decode(stripMapPoints(data))
	if err != nil {
		return s.Read(ctx, key) // Read has no such size limit, and says where a record is damaged.
	}
	record.Key = key
	return record, nil
}

// stripMapPoints empties the map's lists of points in a record that is indented as a store writes
// it, and overwrites data to do so. A JSON string has no line ends, so the patterns never match in one.
func stripMapPoints(data []byte) []byte {
	for _, opening := range []string{"\n    \"customers\": [", "\n    \"sites\": ["} {
		before, rest, _ := bytes.Cut(data, []byte(opening))
		line, _, _ := bytes.Cut(rest, []byte("\n"))
		if end := bytes.Index(line, []byte("]]")); end > 0 {
			data = append(data[:len(before)+len(opening)], rest[end+1:]...)
		}
	}
	return data
}
