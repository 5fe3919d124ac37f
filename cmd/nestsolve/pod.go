package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/solverpod"
)

func init() { register(newPodCommand) }

func newPodCommand() *cobra.Command {
	var fromStdin bool
	cmd := &cobra.Command{
		Use:   "pod",
		Short: "Run solves of a Campaign (what a solver pod runs)",
		Long: `Run the solve that the variable ` + solverpod.TaskVariable + ` describes, on one core, and store its result.
The operator and "nestsolve run" start this command; to solve by hand, use "nestsolve solve".

Each line of the output is a summary of the solve so far, as JSON.

A task with a batch has further solves, which run one after another, each under its own limits.
Each line then names its solve, and a solve's last line has its exit code. A line with "last" says
that no further solve will start. The process exits with the code of the last solve that it started.

With podsPerSolve above 1, the process is one of that many workers, which share the solve through
the store. Its number, from 0, is JOB_COMPLETION_INDEX or else the task's "worker". Each exits
with 0 once any of them has stored the result.

Exit codes: 0 the result is stored, 1 try again, 65 bad instance or setting,
69 storage is unavailable, 130 interrupted (the next attempt resumes).`,
		Example: `  ` + solverpod.TaskVariable + `='{"solve": {"instance": {"name": "demo", "generate": {"points": 100}},
    "facilities": "2,3,4"}, "out": "out"}' nestsolve pod`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runPod(cmd, fromStdin) },
	}
	cmd.Flags().BoolVar(&fromStdin, "stdin", false, "read the task, and those that follow an open batch, from standard input; stop when that is closed")
	return cmd
}

func runPod(cmd *cobra.Command, fromStdin bool) error {
	var parent io.Reader
	if fromStdin {
		parent = cmd.InOrStdin()
	} else if os.Getenv(solverpod.TaskVariable) == "" {
		return usage.Errorf("%s is not set", solverpod.TaskVariable)
	}
	if code := solverpod.Main(cmd.Context(), parent, cmd.OutOrStdout(), cmd.ErrOrStderr()); code != solverpod.ExitStored {
		return exitError{code: code}
	}
	return nil
}
