package launcher

// On Linux the launcher adopts the solver's orphans, so every process that the solver starts stays a descendant
// of it, whatever its group or session. They are found and measured in /proc.

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/prometheus/procfs"
	"golang.org/x/sys/unix"

	"nestsolve.dev/nestsolve/internal/base/machine"
)

// tree finds the launcher's descendants.
type tree struct {
	// children is the argument with which to wait for them, and group the command's process group.
	children, group int
	proc            procfs.FS
	// foreign holds the processes that are known not to be among them, so that they are read only once.
	foreign map[int]bool
	// core is held to keep other launchers off the solver's core. It may be nil.
	core net.Listener
}

// newTree calls start, on the caller's thread, so that the process which it starts is confined.
func newTree(c Command, attributes *syscall.SysProcAttr, start func() (pid int, err error)) (t *tree, err error) {
	t = &tree{children: -1, foreign: map[int]bool{0: true}}
	if t.proc, err = procfs.NewDefaultFS(); err != nil {
		return nil, err
	}
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return nil, fmt.Errorf("becoming the parent of orphans: %w", err)
	}
	// The solver has the launcher's user, and could otherwise write to its memory and its files.
	if err := unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0); err != nil {
		return nil, fmt.Errorf("protecting the launcher: %w", err)
	}
	attributes.Pdeathsig = syscall.SIGKILL
	if !c.Contained {
		var allowed, one unix.CPUSet
		if err := unix.SchedGetaffinity(0, &allowed); err != nil {
			return nil, fmt.Errorf("listing the cores: %w", err)
		}
		one.Set(t.claimCore(&allowed))
		if err := unix.SchedSetaffinity(0, &one); err != nil {
			return nil, fmt.Errorf("choosing a core: %w", err)
		}
		defer func() { _ = unix.SchedSetaffinity(0, &allowed) }()
	}
	t.group, err = start()
	return t, err
}

// claimCore returns a core that no other launcher of the machine has, if there is one. A claim is an abstract
// socket, which ends with its process. The search begins at the core that the scheduler has chosen for the launcher.
func (t *tree) claimCore(allowed *unix.CPUSet) int {
	var cores []int
	for core := 0; len(cores) < allowed.Count(); core++ {
		if allowed.IsSet(core) {
			cores = append(cores, core)
		}
	}
	first := 0
	if self, err := t.proc.Self(); err == nil {
		stat, _ := self.Stat() // Any core will do.
		first = max(slices.Index(cores, int(stat.Processor)), 0)
	}
	for _, core := range slices.Concat(cores[first:], cores[:first]) {
		if claim, err := net.ListenUnix("unix", &net.UnixAddr{Name: fmt.Sprint("@nestsolve-core-", core)}); err == nil {
			t.core = claim
			return core
		}
	}
	return cores[first]
}

// member is one process of the tree.
type member struct {
	procfs.Proc
	stat procfs.ProcStat
}

// members lists the descendants, parents before their children.
func (t *tree) members() []member {
	all, _ := t.proc.AllProcs() // A later call makes up for one that fails.
	self, children, listed := os.Getpid(), map[int][]member{}, map[int]bool{0: true}
	for _, p := range all {
		if listed[p.PID] = true; t.foreign[p.PID] || p.PID == self {
			continue
		}
		if stat, err := p.Stat(); err == nil && t.foreign[stat.PPID] {
			t.foreign[p.PID] = true
		} else if err == nil {
			children[stat.PPID] = append(children[stat.PPID], member{p, stat})
		}
	}
	maps.DeleteFunc(t.foreign, func(pid int, _ bool) bool { return !listed[pid] })
	found := children[self]
	for k := 0; k < len(found); k++ {
		found = append(found, children[found[k].PID]...)
	}
	return found
}

// outsideGroup lists the descendants that have left the command's process group.
func (t *tree) outsideGroup() (pids []int) {
	for _, m := range t.members() {
		if m.stat.PGRP != t.group {
			pids = append(pids, m.PID)
		}
	}
	return pids
}

// measure returns the processor time and the memory of the living processes. The memory is exact only above peak.
func (t *tree) measure(peak int64) (u Usage) {
	const tick = 10 * time.Millisecond // The unit of times in /proc.
	const vforkFaults = 64             // More page faults than a child has between vfork and exec.
	var owners []member
	seen := map[int]procfs.ProcStat{}
	for _, m := range t.members() {
		s := m.stat
		u.CPU += tick * time.Duration(int(s.UTime+s.STime)+s.CUTime+s.CSTime)
		// Between vfork and exec, a child shows its parent's memory.
		if seen[m.PID] = s; s.RSS > 0 && (s.RSS != seen[s.PPID].RSS || s.VSize != seen[s.PPID].VSize || s.MinFlt > vforkFaults) {
			owners, u.PeakMemory = append(owners, m), u.PeakMemory+int64(s.ResidentMemory())
		}
	}
	if len(owners) < 2 || u.PeakMemory <= peak {
		return u
	}
	// Forked processes share pages. Dividing those among them is slow, so it is done only where it matters.
	for _, m := range owners {
		if shares, err := m.ProcSMapsRollup(); err == nil {
			u.PeakMemory += int64(shares.Pss) - int64(m.stat.ResidentMemory())
		} else if !errors.Is(err, os.ErrPermission) {
			u.PeakMemory -= int64(m.stat.ResidentMemory()) // It has ended.
		}
	}
	return u
}

// peakOf returns the peak memory of a process that has ended, or 0 if that is not known. Linux starts a
// process's peak at its parent's.
func peakOf(used *syscall.Rusage) int64 {
	if peak := int64(used.Maxrss) << 10; peak > machine.PeakMemory() { //nolint:unconvert // It is an int32 on 32-bit systems.
		return peak
	}
	return 0
}
