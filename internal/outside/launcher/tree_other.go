//go:build unix && !linux

package launcher

// Outside Linux the solver's processes are those of its process group, and ps measures them. No core can be chosen.

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// tree finds the processes of the command's group.
type tree struct {
	// children is the argument with which to wait for the command, and the id of its group.
	children int
}

func newTree(_ Command, _ *syscall.SysProcAttr, start func() (pid int, err error)) (*tree, error) {
	pid, err := start()
	return &tree{children: pid}, err
}

func (t *tree) outsideGroup() []int { return nil }

// measure returns the memory of the living processes. Their processor time is known only once they have ended.
func (t *tree) measure(int64) (u Usage) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	list, _ := exec.CommandContext(ctx, "/bin/ps", "-A", "-o", "pgid=", "-o", "rss=").Output() // A later call makes up for one that fails.
	for line := range strings.Lines(string(list)) {
		var group, kib int64
		if _, err := fmt.Sscan(line, &group, &kib); err == nil && group == int64(t.children) {
			u.PeakMemory += kib << 10
		}
	}
	return u
}

// peakOf returns the peak memory of a process that has ended.
func peakOf(used *syscall.Rusage) int64 {
	if runtime.GOOS == "darwin" {
		return int64(used.Maxrss)
	}
	return int64(used.Maxrss) << 10
}
