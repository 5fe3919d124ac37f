//go:build unix

package launcher

// This file starts a solver, and waits for its processes.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"
)

// ownGroup keeps a launcher out of its parent's process group. A signal to that group then cannot kill or suspend it,
// and leave the solver without limits.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// processes are a command and its descendants.
type processes struct {
	// pid is the command's own process, and the id of its process group.
	pid            int
	tree           *tree
	started        time.Time
	stdout, stderr *os.File
	// ended gets the command's own status, and is closed once no process is left.
	ended chan syscall.WaitStatus

	mu    sync.Mutex
	usage Usage
}

func startProcesses(c Command) (p *processes, err error) {
	for _, variable := range c.Env {
		name, value, _ := strings.Cut(variable, "=")
		if err := os.Setenv(name, value); err != nil {
			return nil, fmt.Errorf("the variable %s: %w", name, err)
		}
	}
	if c.Dir != "" {
		if err := errors.Join(os.Chdir(c.Dir), os.Setenv("PWD", c.Dir)); err != nil {
			return nil, err
		}
	}
	program, err := exec.LookPath(c.Args[0])
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	p = &processes{ended: make(chan syscall.WaitStatus, 1)}
	var files [3]*os.File
	var errs [3]error
	files[0], errs[0] = os.Open(os.DevNull)
	p.stdout, files[1], errs[1] = os.Pipe()
	p.stderr, files[2], errs[2] = os.Pipe()
	attributes := &syscall.ProcAttr{Env: os.Environ(), Sys: &syscall.SysProcAttr{Setpgid: true}}
	for _, file := range files {
		defer func() { _ = file.Close() }() // The solver has its own copies.
		attributes.Files = append(attributes.Files, file.Fd())
	}
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	p.tree, err = newTree(c, attributes.Sys, func() (int, error) {
		p.started = time.Now()
		p.pid, err = syscall.ForkExec(program, c.Args, attributes)
		return p.pid, err
	})
	if err != nil {
		return nil, err
	}
	go p.reap()
	return p, nil
}

func (p *processes) reap() {
	defer close(p.ended)
	for {
		var status syscall.WaitStatus
		var used syscall.Rusage
		pid, err := syscall.Wait4(p.tree.children, &status, 0, &used)
		if errors.Is(err, syscall.EINTR) {
			continue
		} else if err != nil {
			return
		}
		p.mu.Lock()
		p.usage.CPU += time.Duration(used.Utime.Nano() + used.Stime.Nano())
		p.usage.PeakMemory = max(p.usage.PeakMemory, peakOf(&used))
		p.mu.Unlock()
		if pid == p.pid {
			p.ended <- status
		}
	}
}

// reaped returns the usage of the processes that have ended.
func (p *processes) reaped() Usage {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.usage
}

// signal sends each process a signal, once. A process that has just ended is no error.
func (p *processes) signal(signal syscall.Signal) {
	_ = syscall.Kill(-p.pid, signal)
	for _, pid := range p.tree.outsideGroup() {
		_ = syscall.Kill(pid, signal)
	}
}
