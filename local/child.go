package local

// This file runs attempts in child processes. A child makes one attempt after another, as a pod with a
// batch does, but gets each task only when it has ended the one before. So no solve waits behind another
// while a child is free. One of several workers has a child of its own, as it has a pod of its own.

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	// uploadTimeout is how long a finished result waits for storage. It is shorter than a pod's, since a
	// user is waiting and the result is then kept in the cache folder.
	uploadTimeout = time.Minute
	// stopTimeout is how long a child may take to save its work before it is killed.
	stopTimeout = 30 * time.Second
)

// slot is the right to run one process at a time. It keeps its child process from one attempt to the next.
type slot struct{ child *child }

// attempt runs a worker in the slot's child process, and returns its last summary and its exit code.
func (s *study) attempt(ctx context.Context, in *slot, w worker, display *display) (v1.Summary, int) {
	j := w.job
	task := solverpod.Task{Solve: j.Solve, Place: s.place, Patience: uploadTimeout, Worker: w.number, Outside: j.outside}
	if w.team == nil {
		task.Batch = &batch.Spec{Name: j.Name, Open: true}
	} else {
		_, _ = in.empty() // Its attempts have all been accounted for.
	}
	task.Files = j.input.files
	if cache, err := os.UserCacheDir(); err == nil {
		task.Rescue = filepath.Join(cache, "nestsolve", "unstored")
	}
	// As on a cluster, the solver keeps its own time limit, and this deadline stops one that does not.
	limited, cancel := context.WithTimeout(ctx, j.Solve.Limits.Time.Duration+outside.PreparationTime(j.Solve)+solverpod.Overhead)
	defer cancel()

	killsBefore := machine.OOMKills()
	end := in.run(limited, s.options.Executable, task, func(summary v1.Summary) { display.running(j, summary) })
	overdue := limited.Err() != nil && ctx.Err() == nil
	exit, last := end.exit(), end.last.Summary
	if !exitMatchesSummary(exit, last) || overdue && last.Outcome == "" {
		return crashSummary(end, overdue, killsBefore), solverpod.ExitRetry
	}
	for line := range strings.Lines(end.log) {
		display.note(strings.TrimSpace(strings.TrimPrefix(line, batch.NotePrefix(j.Name))))
	}
	return last, exit
}

// attemptOutput is what a child gave for one task.
type attemptOutput struct {
	last batch.Line
	log  string
	// state and err say how the child ended, if it did, or why it did not start.
	state *os.ProcessState
	err   error
}

// exit returns the attempt's exit code, or -1 if it has none.
func (o attemptOutput) exit() int {
	if o.last.Exit != nil {
		return *o.last.Exit
	}
	if endedBy(o.state, syscall.SIGTERM) || endedBy(o.state, syscall.SIGINT) {
		return solverpod.ExitInterrupted // It was still starting, and had no handler yet.
	}
	return o.state.ExitCode()
}

// run gives a task to the slot's child, which it starts if there is none, and waits for the attempt's end.
func (in *slot) run(ctx context.Context, executable string, task solverpod.Task, progress func(v1.Summary)) (end attemptOutput) {
	text, err := task.Encode()
	reused := in.child != nil
	if err == nil && !reused {
		in.child, err = startChild(ctx, executable, task.Keys)
	}
	if err != nil {
		return attemptOutput{err: err}
	}
	keepRunning := context.AfterFunc(ctx, in.child.stop)
	_, _ = io.WriteString(in.child.input, text) // If the child has not read it, Wait says why.
	var log headBuffer
	for err == nil && end.last.Exit == nil {
		text, err = in.child.output.ReadString('\n')
		if line, ok := batch.ParseLine(text); ok {
			end.last = line
			progress(line.Summary)
		} else {
			_, _ = io.WriteString(&log, text)
		}
	}
	end.log = log.text.String()
	if !keepRunning() || end.last.Exit == nil || end.last.Last {
		end.state, end.err = in.empty()
	}
	// A child announces each task after its first before it works on it. This one ended while it was idle.
	if reused && end.last == (batch.Line{}) && ctx.Err() == nil {
		return in.run(ctx, executable, task, progress)
	}
	return end
}

// empty stops the slot's child, if it has one, and says how that ended.
func (in *slot) empty() (*os.ProcessState, error) {
	c := in.child
	if in.child = nil; c == nil {
		return nil, nil
	}
	c.stop()
	err := c.cmd.Wait()
	if errors.Is(err, context.Canceled) {
		err = nil // Wait reports the stop above if the child exited with 0.
	}
	return c.cmd.ProcessState, err
}

// child is a running solver process. It stops, and saves its work, when its input closes: that happens at
// stop, and also when this process is killed.
type child struct {
	cmd   *exec.Cmd
	input io.Writer
	// output has its summaries and its notes in the order of their writing, as a pod's log does.
	output *bufio.Reader
	stop   context.CancelFunc
}

func startChild(ctx context.Context, executable string, keys *solverpod.Keys) (*child, error) {
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	cmd := exec.CommandContext(ctx, executable, "pod", "--stdin")
	if keys != nil {
		cmd.Env = append(os.Environ(), "AWS_ACCESS_KEY_ID="+keys.Access, "AWS_SECRET_ACCESS_KEY="+keys.Secret, "AWS_SESSION_TOKEN="+keys.Session)
	}
	input, inputErr := cmd.StdinPipe()
	output, outputErr := cmd.StdoutPipe()
	err := cmp.Or(inputErr, outputErr)
	if err == nil {
		cmd.Stderr, cmd.Cancel, cmd.WaitDelay = cmd.Stdout, input.Close, stopTimeout
		err = cmd.Start()
	}
	if err != nil {
		stop()
		return nil, err
	}
	return &child{cmd: cmd, input: input, output: bufio.NewReader(output), stop: stop}, nil
}
