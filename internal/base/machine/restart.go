package machine

import (
	"os"
	"sync/atomic"
	"time"
)

// cpuBefore is the processor time at the last Restart.
var cpuBefore atomic.Int64

// CPUTime returns the user and system time of the process since its start or the last [Restart].
func CPUTime() time.Duration { return cpuTime() - time.Duration(cpuBefore.Load()) }

// Restart sets [CPUTime] to zero. On Linux it also lowers [PeakMemory] to the memory that is resident
// now. Other systems cannot, so the caller must check PeakMemory afterwards.
func Restart() {
	if file, err := os.OpenFile("/proc/self/clear_refs", os.O_WRONLY, 0); err == nil {
		_, _ = file.WriteString("5") // See proc_pid_clear_refs(5).
		_ = file.Close()
	}
	cpuBefore.Store(int64(cpuTime()))
}
