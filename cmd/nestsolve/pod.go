package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/solverpod"
)

func init() { register(newPodCommand) }

func newPodCommand() *cobra.Command {
	var fromStdin bool
	cmd := &cobra.Command{
		Use:   "pod",
		Short: "Run one solve of a Campaign (what a solver pod runs)",
		Long: `Run the solve that the variable ` + solverpod.TaskVariable + ` describes, on one core, and store its result.
The operator and "nestsolve run" start this command; to solve by hand, use "nestsolve solve".

Each line of the output is a summary of the solve so far, as JSON.

Exit codes: 0 the result is stored, 1 try again, 65 bad instance or setting,
69 storage is unavailable, 130 interrupted (the next attempt resumes).`,
		Example: `  ` + solverpod.TaskVariable + `='{"solve": {"instance": {"name": "demo", "generate": {"points": 100}},
    "facilities": "2,3,4"}, "out": "out"}' nestsolve pod`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return podRun(cmd, fromStdin) },
	}
	cmd.Flags().BoolVar(&fromStdin, "stdin", false, "read the task from standard input, and stop when that is closed")
	return cmd
}

func podRun(cmd *cobra.Command, fromStdin bool) error {
	input := cmd.InOrStdin()
	if !fromStdin {
		text := os.Getenv(solverpod.TaskVariable)
		if text == "" {
			return usageErrorf("%s is not set", solverpod.TaskVariable)
		}
		input = strings.NewReader(text)
	}
	var task solverpod.Task
	if err := json.NewDecoder(input).Decode(&task); err != nil {
		return exitError{code: solverpod.ExitGiveUp, err: fmt.Errorf("reading the task: %w", err)}
	}
	ctx, cancel := context.WithCancel(cmd.Context())
	defer cancel()
	if fromStdin {
		// The input also closes when the parent is killed. The checkpoint is still to be
		// written then, so a broken output must not end the process.
		signal.Ignore(syscall.SIGPIPE)
		go func() {
			_, _ = io.Copy(io.Discard, input)
			cancel()
		}()
	}
	// A second signal would end the process before it has saved its work.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGTERM)

	runtime.GOMAXPROCS(1)
	if limit := task.Solve.Limits.Memory.Value(); limit > 0 {
		// Garbage alone must not bring the solver to where it stops, at nine tenths.
		debug.SetMemoryLimit(limit - limit/6)
	}
	if code := solverpod.Run(ctx, task, cmd.OutOrStdout(), cmd.ErrOrStderr()); code != solverpod.ExitStored {
		return exitError{code: code}
	}
	return nil
}
