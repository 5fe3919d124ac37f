package checkpoint

// The objects in a store. Each worker has one for its latest checkpoint. Refutations are far larger than the
// rest of a state and are needed only at the end, so each process appends them to segments that are written once.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// Store holds the objects of one solve. solver.CheckpointStore describes it.
type Store interface {
	Get(ctx context.Context, name string, limit int64) ([]byte, error)
	Put(ctx context.Context, name string, data []byte) error
	List(ctx context.Context, folder string) ([]string, error)
}

const workersFolder = "workers"

func workerName(worker int) string { return fmt.Sprint(workersFolder, "/", worker) }

func segmentName(process uint64, k int) string {
	return fmt.Sprintf("refutations/%016x-%d", process, k)
}

// objects reads and writes the objects of a problem.
type objects struct {
	store    Store
	problem  func() Identity
	maxBytes int
}

func (o objects) get(ctx context.Context, name string) (object Object, err error) {
	data, err := o.store.Get(ctx, name, maxObjectBytes)
	if err == nil {
		object, err = Read(ctx, bytes.NewReader(data), o.problem())
	}
	if errors.Is(err, ErrUnusable) {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return object, err
}

// received is a checkpoint with where it came from.
type received struct {
	*Checkpoint
	name string
}

func (o objects) getCheckpoint(ctx context.Context, name string) (received, error) {
	object, err := o.get(ctx, name)
	if err == nil && object.Checkpoint == nil {
		err = fmt.Errorf("%s: %w", name, unusable("it holds only refutations"))
	}
	return received{object.Checkpoint, name}, err
}

func (o objects) put(ctx context.Context, name string, object Object) (size int, err error) {
	var b bytes.Buffer
	if err := object.Write(&b, o.problem(), o.maxBytes); err != nil {
		return 0, err
	}
	return b.Len(), o.store.Put(ctx, name, b.Bytes())
}

// gather returns the records of the wanted searches that some processes have stored, up to about maxBytes.
func (o objects) gather(ctx context.Context, processes []Process, wanted map[prooflog.ID]bool, maxBytes int64) (prooflog.Gathered, error) {
	var mutex sync.Mutex
	gathered := prooflog.Gathered{Refutations: prooflog.Refutations{}}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(concurrentReads)
	deadline := time.Now().Add(missingPatience)
	for _, p := range processes {
		for k := 0; k < p.Segments && ctx.Err() == nil; k++ {
			group.Go(func() error {
				segment, err := o.getSegment(ctx, segmentName(p.ID, k), deadline)
				mutex.Lock()
				defer mutex.Unlock()
				if errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrUnusable) {
					gathered.Lost, err = fmt.Errorf("some stored refutations are lost: %w", err), nil
				}
				for id, records := range segment.Refutations {
					if wanted[id] && maxBytes >= 0 {
						gathered.Refutations[id], maxBytes = append(gathered.Refutations[id], records...), maxBytes-records.Bytes()
					}
				}
				return err
			})
		}
	}
	err := group.Wait()
	return gathered, err
}

func (o objects) getSegment(ctx context.Context, name string, deadline time.Time) (Object, error) {
	for {
		segment, err := o.get(ctx, name)
		if !errors.Is(err, fs.ErrNotExist) || time.Now().After(deadline) {
			return segment, err
		}
		if !delay.Sleep(ctx, missingPause) {
			return segment, ctx.Err()
		}
	}
}

// segments divides records among objects.
func segments(records prooflog.Refutations) (all []prooflog.Refutations) {
	room := 0
	for id, refutation := range records {
		for _, chunk := range refutation {
			if room -= len(chunk); room < 0 {
				all, room = append(all, prooflog.Refutations{}), segmentBytes-len(chunk)
			}
			last := all[len(all)-1]
			last[id] = append(last[id], chunk)
		}
	}
	return all
}
