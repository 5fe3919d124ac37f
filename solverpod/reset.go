package solverpod

// This file keeps the solves of one process from affecting each other's limits and figures.

import (
	"runtime/debug"

	"nestsolve.dev/nestsolve/internal/base/abandoned"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/base/memory"
)

const (
	// The data that earlier solves leave resident may be maxLeftover bytes, or one part in leftoverDivisor
	// of the memory limit if that is less. The share is small because the next solve has that much less
	// room, and a result at the memory limit is final.
	maxLeftover     = 8 << 20
	leftoverDivisor = 32
	// maxPeakGrowth bounds by how much a solve's peak memory may start above a new process's. Beside the
	// leftover data, it covers the code that earlier solves have loaded.
	maxPeakGrowth = 32 << 20
	// maxGarbage is how much may be left uncollected. A collection takes longer than a small solve, because
	// it visits the megabytes that the program's packages keep. A new process has about as much garbage, and
	// with more the collector would start during the next small solve.
	maxGarbage = 2 << 20
)

// process is the operating system's process, when it does nothing but solve.
type process struct {
	// data and peak are its memory before any solve, and limit is the memory limit of the latest.
	data, peak, limit int64
	// collected is what the process had allocated when its garbage was last collected, or when it was new.
	collected int64
}

func newProcess() *process {
	return &process{data: memory.ResidentData(), peak: machine.PeakMemory(), collected: memory.Allocated()}
}

// begin starts the measurements of a solve, and fits the garbage collector to its memory limit.
func (p *process) begin(limit int64) (end func()) {
	p.limit = limit
	machine.Restart()
	return memory.PaceCollector(limit)
}

// reset frees what a solve has left. It reports whether the process is now so much like a new one that
// another solve may run in it. It is not if a method is still running, if a native library has kept
// memory, or if the peak was high and the system cannot reset it.
func (p *process) reset() bool {
	if abandoned.Any() {
		return false
	}
	if memory.Allocated()-p.collected <= maxGarbage && p.likeNew() {
		return true
	}
	debug.FreeOSMemory()
	p.collected = memory.Allocated()
	return p.likeNew()
}

// likeNew resets the peak memory, and compares that and the resident data with a new process's.
func (p *process) likeNew() bool {
	machine.Restart()
	allowed := int64(maxLeftover)
	if p.limit > 0 {
		allowed = min(allowed, p.limit/leftoverDivisor)
	}
	return memory.ResidentData()-p.data <= allowed && machine.PeakMemory()-p.peak <= maxPeakGrowth
}
