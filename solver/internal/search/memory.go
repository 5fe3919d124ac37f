package search

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
)

// ErrMemory ends a method that has reached the memory limit, or would by going on.
var ErrMemory = errors.New("the memory limit is reached")

// Reserve returns ErrMemory if the process cannot grow by that many bytes. Call it before a
// large allocation, which the periodic check would notice too late.
func (r *Run) Reserve(bytes int64) error {
	if r.memoryCeiling > 0 && !MemoryFits(bytes, r.memoryCeiling) {
		return ErrMemory
	}
	return nil
}

// MemoryFits reports whether the process can grow by extra bytes and stay under the ceiling.
// It collects garbage before it says no.
func MemoryFits(extra, ceiling int64) bool {
	if extra > ceiling {
		return false
	}
	if residentMemory()+extra <= ceiling {
		return true
	}
	debug.FreeOSMemory()
	return residentMemory()+extra <= ceiling
}

// residentMemory returns the bytes that the process holds, those of native libraries
// included. Pages of files, such as the program's own code, do not count: the kernel drops
// them before it kills anything. Without /proc, only Go's own memory is seen.
func residentMemory() int64 {
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		var size, resident, files int64
		if _, err := fmt.Sscan(string(statm), &size, &resident, &files); err == nil {
			return (resident - files) * int64(os.Getpagesize())
		}
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
