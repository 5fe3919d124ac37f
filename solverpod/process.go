package solverpod

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"nestsolve.dev/nestsolve/internal/base/longenv"
)

// Main is [Run] for a process that does nothing else: it keeps the process to one core, fits
// its garbage collector to the memory limit, and stops at SIGINT and SIGTERM.
//
// The task is in [TaskVariable] if parent is nil. Otherwise it is read from parent, and the
// solve stops when that is closed.
func Main(ctx context.Context, parent io.Reader, stdout, stderr io.Writer) int {
	// The handler stays until the process ends, so that a second signal can neither cut the saving
	// of a checkpoint short nor replace the exit code.
	ctx, _ = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	parent, undo := polled(parent)
	defer undo()
	input := parent
	if parent == nil {
		input = strings.NewReader(longenv.Get(TaskVariable))
	}
	var task Task
	tasks := json.NewDecoder(input)
	err := tasks.Decode(&task)
	if err == nil && parent == nil {
		err = task.readCompletionIndex()
	}
	if err != nil {
		fmt.Fprintln(stderr, "reading the task:", err)
		return ExitGiveUp
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var more chan Task
	if parent != nil {
		more = make(chan Task)
		// If the parent is killed, standard output is a broken pipe, and the checkpoint must still be written.
		signal.Ignore(syscall.SIGPIPE)
		go func(open bool) {
			if open {
				readTasks(ctx, tasks, more)
			} else {
				_, _ = io.Copy(io.Discard, parent)
			}
			cancel()
		}(task.Batch != nil && task.Batch.Open)
	}
	runtime.GOMAXPROCS(1)
	return work(ctx, task, more, newProcess(), stdout, stderr)
}

// readCompletionIndex sets the worker's number in a pod of an Indexed Job.
func (t *Task) readCompletionIndex() (err error) {
	const variable = "JOB_COMPLETION_INDEX"
	if index := os.Getenv(variable); index != "" && t.Solve.PodsPerSolve > 1 {
		if t.Worker, err = strconv.Atoi(index); err != nil {
			return fmt.Errorf("%s is %q, and must be a number", variable, index)
		}
	}
	return nil
}

// readTasks passes on the tasks of an input, until that ends.
func readTasks(ctx context.Context, input *json.Decoder, tasks chan<- Task) {
	for {
		var task Task
		if input.Decode(&task) != nil {
			return
		}
		select {
		case tasks <- task:
		case <-ctx.Done():
			return
		}
	}
}
