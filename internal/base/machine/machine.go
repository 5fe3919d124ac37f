// Package machine measures the running process and names its processor.
package machine

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"
)

var cpuModel = sync.OnceValue(func() string {
	if name := strings.TrimSpace(cpuid.CPU.BrandName); name != "" {
		return name
	}
	return procField("/proc/cpuinfo", "model name")
})

// CPUModel returns the processor's name, or "" if the system does not report it.
func CPUModel() string { return cpuModel() }

// PeakMemory returns the largest resident memory of the process so far, in bytes. See [Restart].
func PeakMemory() int64 {
	// On Linux, getrusage starts from the peak of the parent process, and VmHWM does not.
	kib, err := strconv.ParseInt(strings.TrimSuffix(procField("/proc/self/status", "VmHWM"), " kB"), 10, 64)
	if err != nil {
		return peakMemory()
	}
	return kib << 10
}

// procField returns the first value of a name in a file of "name: value" lines.
func procField(path, name string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// OOMKills returns how many processes Linux has killed for lack of memory. Elsewhere it is 0.
func OOMKills() (kills int64) {
	stats, _ := os.ReadFile("/proc/vmstat")
	if _, rest, found := bytes.Cut(stats, []byte("\noom_kill ")); found {
		_, _ = fmt.Sscan(string(rest), &kills)
	}
	return kills
}
