package solver

// Checkpoints, through which a solve survives its process, and several workers share one solve.

import (
	"context"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/cover/checkpoint"
)

// MaxWorkers is the most workers that can share one solve.
const MaxWorkers = 256

// ErrCheckpointStore is wrapped by the error of a solve that could not read its checkpoints at its start.
var ErrCheckpointStore = checkpoint.ErrStore

// Checkpoints makes a solve go on from the search states in a store, and keep its own there. Solves of one
// problem that run at the same time, with one store and different worker numbers, share the work.
type Checkpoints struct {
	Store CheckpointStore
	// Worker is this solve's number, from 0, among Workers. Where Workers is 0, it is 1.
	Worker, Workers int
}

// CheckpointStore holds the checkpoints of one solve, and nothing else. Names are relative paths with
// slashes. It must be safe for concurrent use. It may show a write late, but not a part of one.
type CheckpointStore interface {
	// Get returns an object. Its error wraps [io/fs.ErrNotExist] for a missing one, and [ErrUnusableState] for
	// one of more than limit bytes.
	Get(ctx context.Context, name string, limit int64) ([]byte, error)
	// Put stores an object in place of what was there.
	Put(ctx context.Context, name string, data []byte) error
	// List returns the whole names of the objects in a folder, which need not exist.
	List(ctx context.Context, folder string) ([]string, error)
}

// Others describes the other processes whose work a result holds: earlier ones, and other workers.
type Others struct {
	Processes int
	// Workers counts the different worker numbers, without that of this solve and those of [Options.Resume].
	Workers int
	// Resumed says that the search was taken up again after a process had stopped.
	Resumed bool
	// CPU is their processor time up to their last checkpoints, and PeakMemory the largest resident memory of one, in bytes.
	CPU        time.Duration
	PeakMemory int64
	// Continued is the time that [Options.Resume] had taken, in this process or in one of the others.
	Continued time.Duration
}
