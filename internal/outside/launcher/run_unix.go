//go:build unix

package launcher

// This file keeps the limits. Its loop never waits for the solver or for the reader of the events, so neither
// can hold up the clock.

import (
	"fmt"
	"io"
	"runtime"
	"syscall"
	"time"

	"nestsolve.dev/nestsolve/internal/base/machine"
)

const (
	// The pause between two measurements doubles from firstPause, so that a short solve is measured too, up to
	// longestPause. It is longer where that keeps the measuring below one part in measuringShare of the time.
	firstPause     = time.Millisecond
	longestPause   = 20 * time.Millisecond
	measuringShare = 50
	usageInterval  = time.Second
	// killInterval repeats SIGKILL, for the processes that were forked while the others were killed.
	killInterval = 10 * time.Millisecond
	// exitKilled is the code with which a shell reports a child that SIGKILL has ended.
	exitKilled = 137
)

// supervisor follows a running solver.
type supervisor struct {
	Command
	processes *processes
	events    chan<- Event

	stop  Stop
	usage Usage
	// kill fires when the processes are to be killed. It is nil until then is known.
	kill <-chan time.Time
}

// run runs a command to its end, sends all its events but the last, and returns that.
func run(command Command, asked <-chan struct{}, events chan<- Event, log io.Writer) Event {
	// The solver inherits its core from this thread, and is killed if the thread ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	oomKills := machine.OOMKills()
	p, err := startProcesses(command)
	if err != nil {
		return Event{Exit: &Exit{Stop: NotStarted, Failure: err.Error()}}
	}
	output := copyOutput(p, events, log)
	s := &supervisor{Command: command, processes: p, events: events}
	status := s.supervise(asked, output.flooded)
	elapsed := time.Since(p.started)
	p.signal(syscall.SIGKILL) // Only Linux tells of orphans.
	output.finish(elapsed)

	reaped := p.reaped()
	s.usage = Usage{CPU: max(s.usage.CPU, reaped.CPU), PeakMemory: max(s.usage.PeakMemory, reaped.PeakMemory)}
	killed := status.Signaled() && status.Signal() == syscall.SIGKILL || status.ExitStatus() == exitKilled
	switch {
	case s.stop != NotStopped:
	case s.overMemory(), command.Contained && killed && machine.OOMKills() > oomKills:
		s.stop = MemoryLimit // It grew between two measurements.
	case output.exceeded():
		s.stop = OutputLimit
	}
	return Event{Elapsed: elapsed, Usage: &s.usage, Exit: &Exit{Stop: s.stop, Failure: describe(status)}}
}

// supervise returns the command's own status, once all its processes have ended.
func (s *supervisor) supervise(asked, flooded <-chan struct{}) (status syscall.WaitStatus) {
	var timeLimit <-chan time.Time
	if s.TimeLimit > 0 {
		timeLimit = time.After(s.TimeLimit - time.Since(s.processes.started))
	}
	measure, pause, tell := time.After(0), firstPause, time.NewTicker(usageInterval)
	defer tell.Stop()
	for {
		select {
		case ended, more := <-s.processes.ended:
			if !more {
				return status
			}
			// After SIGTERM a shell may end before its child, which keeps its time to answer.
			if status, timeLimit = ended, nil; s.stop == NotStopped {
				s.kill = time.After(0)
			}
		case <-timeLimit:
			s.terminate(TimeLimit)
		case <-asked:
			asked = nil
			s.terminate(Asked)
		case <-flooded:
			flooded = nil
			s.terminate(OutputLimit)
		case <-s.kill:
			s.processes.signal(syscall.SIGKILL)
			s.kill = time.After(killInterval)
		case <-measure:
			before := time.Now()
			s.measure()
			measure, pause = time.After(max(pause, min(measuringShare*time.Since(before), usageInterval/4))), min(2*pause, longestPause)
		case <-tell.C:
			select {
			case s.events <- Event{Elapsed: time.Since(s.processes.started), Usage: new(s.usage)}:
			default:
			}
		}
	}
}

func (s *supervisor) terminate(why Stop) {
	if s.kill == nil {
		s.stop, s.kill = why, time.After(s.Grace())
		s.processes.signal(syscall.SIGTERM)
	}
}

func (s *supervisor) measure() {
	cpu := s.processes.reaped().CPU
	live := s.processes.tree.measure(s.usage.PeakMemory)
	s.usage = Usage{CPU: max(s.usage.CPU, cpu+live.CPU), PeakMemory: max(s.usage.PeakMemory, live.PeakMemory)}
	switch {
	case s.overMemory():
		if s.kill == nil {
			s.stop = MemoryLimit
		}
		s.processes.signal(syscall.SIGKILL)
		s.kill = time.After(killInterval)
	case s.TimeLimit > 0 && s.usage.CPU > s.TimeLimit+s.Grace():
		s.terminate(TimeLimit) // It has got hold of further cores.
	}
}

func (s *supervisor) overMemory() bool {
	return s.MemoryLimit > 0 && s.usage.PeakMemory > s.MemoryLimit
}

func describe(status syscall.WaitStatus) string {
	switch {
	case status.Signaled():
		return fmt.Sprintf("signal %d (%v)", status.Signal(), status.Signal())
	case status.ExitStatus() != 0:
		return fmt.Sprint("exit code ", status.ExitStatus())
	}
	return ""
}
