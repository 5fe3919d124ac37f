// Package launcher runs an outside solver's command within its limits, and times its output.
//
// The launcher is a process of its own, and the solver's parent. On a cluster it is the first process of the
// solver's container, so it imports nothing that needs a C library. In a local run it is a child of the solver
// process. Either way it reads one [Command], answers with a stream of [Event], and stops the solver when its
// input ends. Both ends are of one build, so the encoding has no version.
package launcher

import "time"

// MaxOutputBytes is the most that a solver may write to its standard output and standard error together.
const MaxOutputBytes = 64 << 20

// Command is a program to run, with its limits.
type Command struct {
	Args []string
	// Env holds NAME=VALUE, which are added to the launcher's own environment. A later one replaces an earlier.
	Env []string
	// Dir is the working directory. Where empty, it is the launcher's.
	Dir string
	// TimeLimit and MemoryLimit cover the command with all its children. 0 is no limit.
	TimeLimit   time.Duration
	MemoryLimit int64
	// Contained says that a container keeps the launcher to one core, and has a memory limit just above MemoryLimit.
	Contained bool
}

// Grace returns the time between SIGTERM and SIGKILL.
func (c Command) Grace() time.Duration { return min(max(c.TimeLimit/100, time.Second), 10*time.Second) }

// Event is a piece of the solver's output, its use of the machine so far, or its end.
type Event struct {
	// Elapsed is the time since the solver started.
	Elapsed time.Duration
	// Output is from standard output, unless Stderr is set.
	Output []byte
	Stderr bool
	// Usage comes every second, and with Exit.
	Usage *Usage
	// Exit is set in the last event.
	Exit *Exit
}

// Usage covers the solver's processes, and not the launcher.
type Usage struct {
	CPU        time.Duration
	PeakMemory int64
}

// Exit says how a solver ended.
type Exit struct {
	// Stop is why the launcher stopped it.
	Stop Stop
	// Failure is empty after the exit code 0. Otherwise it has the code or the signal, or why the command did not start.
	Failure string
}

// Stop is a reason to stop a solver.
type Stop int

// The reasons.
const (
	// NotStopped means that the solver ended by itself.
	NotStopped Stop = iota
	NotStarted
	TimeLimit
	MemoryLimit
	OutputLimit
	// Asked means that the launcher's input has ended.
	Asked
)
