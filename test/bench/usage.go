package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"
)

func rusage() (usage syscall.Rusage) {
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on wrong arguments.
	return usage
}

// cpuTime returns the user and system time of all of the process's threads.
func cpuTime() time.Duration {
	usage := rusage()
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// peakMiB returns the process's peak resident memory. On Linux, getrusage would count the
// parent's peak too.
func peakMiB() float64 {
	if runtime.GOOS == "darwin" {
		return float64(rusage().Maxrss) / (1 << 20)
	}
	kiB := float64(rusage().Maxrss)
	if status, err := os.ReadFile("/proc/self/status"); err == nil {
		_, rest, _ := strings.Cut(string(status), "VmHWM:")
		_, _ = fmt.Sscan(rest, &kiB) // If it fails, the higher figure stands.
	}
	return kiB / (1 << 10)
}

// withCPULimit returns a context that is cancelled once the process has used a further limit
// of CPU time for each thread. Other work on the machine does not shorten such a limit.
func withCPULimit(ctx context.Context, limit time.Duration, threads int) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	start := cpuTime()
	go func() {
		defer cancel()
		for left := limit; left > 0; left = limit - (cpuTime()-start)/time.Duration(threads) {
			// The runtime's own threads make CPU time run a little ahead of the clock.
			select {
			case <-ctx.Done():
				return
			case <-time.After(max(left/2, 10*time.Millisecond)):
			}
		}
	}()
	return ctx, cancel
}
