package memory

import (
	"fmt"
	"os"
	"runtime/metrics"
)

// ResidentData returns the process's resident memory in bytes, without its code.
func ResidentData() int64 {
	data, _ := resident()
	return data
}

// Allocated returns the bytes that Go has allocated on the heap since the process started, freed ones included.
func Allocated() int64 {
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64())
}

// resident returns the process's resident memory in bytes: its data, including that of native
// libraries, and its file-backed pages, which are mostly code. Without /proc, only Go's own memory
// is counted.
func resident() (data, code int64) {
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		var size, all, files int64
		if _, err := fmt.Sscan(string(statm), &size, &all, &files); err == nil {
			page := int64(os.Getpagesize())
			return (all - files) * page, files * page
		}
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64()), 0
}
