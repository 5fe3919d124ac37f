// Package checkpoint stores a search state, and passes it between the processes of one solve.
//
// There is one mechanism for resuming and for sharing. Each worker keeps writing its whole state under a name
// of its own, and merges the states that it finds under any name. An earlier process of the same worker is just one
// more source of facts. Nothing is locked, and no write depends on what is stored, so a state that is late, lost
// or read twice costs at most work.
package checkpoint

import (
	"cmp"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/cover/state"
)

// Checkpoint is what one process knew at one moment. The names of its fields, and of all below them, are part
// of the stored format.
type Checkpoint struct {
	Facts state.Facts
	// Hints and Coarse are those of the worker with that number.
	Worker int
	Hints  state.Hints
	Coarse *state.Coarse
	// Refuted says that refutations were recorded for the facts.
	Refuted bool
	// Processes lists all whose work the facts hold.
	Processes []Process
	Timeline  Timeline
}

// Timeline holds what a result says of a solve's past.
type Timeline struct {
	History       []Improvement
	Preprocessing time.Duration
	RootBound     float64
	// Continued is the time that was taken over from a solve that had ended.
	Continued time.Duration
}

// Improvement is the value and bound at one moment.
type Improvement struct {
	Elapsed      time.Duration
	Value, Bound float64
}

// Process is what one process has said of itself. Only that process changes it.
type Process struct {
	ID uint64
	// Version counts its checkpoints.
	Version int
	Worker  int
	// Continued says that it worked on a solve that has ended, and that this one goes on from.
	Continued bool
	// Elapsed is the solve's wall-clock time, over all processes, when it said so.
	Elapsed time.Duration
	// The figures below are of this process alone.
	CPU                     time.Duration
	PeakMemory, Nodes, Cuts int64
	// Segments counts the objects in which it has stored refutations, and SegmentBytes their size.
	Segments     int
	SegmentBytes int64
	Position     state.Position
}

// Elapsed returns the solve's wall-clock time.
func (c *Checkpoint) Elapsed() (elapsed time.Duration) {
	for _, p := range c.Processes {
		elapsed = max(elapsed, p.Elapsed)
	}
	return elapsed
}

// mergeProcesses returns the latest of each process in two lists, by ID.
func mergeProcesses(a, b []Process) []Process {
	merged := slices.Concat(a, b)
	slices.SortFunc(merged, func(p, q Process) int {
		return cmp.Or(cmp.Compare(p.ID, q.ID), q.Version-p.Version, q.Segments-p.Segments)
	})
	return slices.CompactFunc(merged, func(p, q Process) bool { return p.ID == q.ID })
}

// withoutSegments returns processes whose refutations are not to be looked for in a store.
func withoutSegments(processes []Process) []Process {
	processes = slices.Clone(processes)
	for k := range processes {
		processes[k].Segments, processes[k].SegmentBytes = 0, 0
	}
	return processes
}
