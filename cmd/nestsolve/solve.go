package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/internal/command/output"
	"nestsolve.dev/nestsolve/internal/command/solve"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func init() { register(newSolveCommand) }

func newSolveCommand() *cobra.Command {
	var (
		options solve.Options
		out     output.Options
	)
	cmd := &cobra.Command{
		Use:   "solve [FILE]",
		Short: "Solve one problem",
		Long: `Solve finds the best nested plan for one instance and proves it optimal.

The instance is a pmed or TSPLIB FILE, or your own data: points (--demand, --sites), or distances
or travel times (--matrix), as CSV, TSV, xlsx, Parquet, GeoJSON, GeoPackage or Shapefile. Any file
may be gzipped.

At a limit, or on Ctrl-C, it prints the best plan so far and how far from optimal that can be.
--gap is such a limit: it is reached once (value - bound) / value is at most that percentage.
With --save-state a solve that stops early also writes its search state, from which --resume goes on.
If both name one file, the same command can be repeated until the plan is optimal, or within --gap.
--time-limit is each run's own.

With --proof it also writes a proof of its bounds, which "nestsolve verify" checks without a solver.`,
		Example: `  nestsolve solve eil51.tsp --facilities 4,5,6
  nestsolve solve pmed1.txt --facilities p,p+1,p+2 --objective max-relative-regret -o json
  nestsolve solve eil51.tsp --facilities 4,5,6 --proof eil51.proof -o json > eil51.json
  nestsolve solve pr1002.tsp --facilities 10,20,30 --gap 5%
  nestsolve solve lin318.tsp --facilities 10,20,30,40 --time-limit 20s --resume lin318.state --save-state lin318.state
  nestsolve solve --demand villages.csv --sites stations.xlsx --facilities 2,4,6 --plot map.svg
  nestsolve solve --matrix minutes.csv --existing North,Harbour --facilities 3,5 --plan plan.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				options.Input.File = args[0]
			}
			err := solve.Run(cmd.Context(), options, out, cmd.OutOrStdout(), cmd.ErrOrStderr())
			if errors.Is(err, solve.ErrInterrupted) {
				return exitError{code: exitInterrupted, err: err}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	addFacilitiesFlag(cmd, &options)
	flags.StringVar(&options.Objective, "objective", string(pcenter.SumAbsoluteRegret), "the `NAME` of what to minimise: "+strings.Join(objectiveNames(), " or "))
	flags.StringVar(&options.Solver.Method, "method", solver.DefaultMethod, "the `NAME` of the method: "+strings.Join(solver.Methods(), ", "))
	addSeedFlag(cmd, &options, "method")
	flags.IntVar(&options.Solver.Threads, "threads", 1, "let cover use `N` cores; with several, which optimal plan is found may vary")
	addLimitFlags(cmd, &options, "stop solving", "stop")
	flags.StringVar(&options.Gap, "gap", "", "stop once the proven gap is within a `PERCENTAGE` such as 1% or 0.05% (default: prove the optimum)")
	addInputFlags(cmd, &options.Input)
	addOutputFlags(cmd, &out)
	flags.StringVar(&options.Proof, "proof", "", "write a proof of the bounds to `FILE`; only cover can")
	flags.StringVar(&options.SaveState, "save-state", "", "at a limit or on Ctrl-C, write the search state to `FILE`; only cover can")
	flags.StringVar(&options.Resume, "resume", "", "go on from the search state in `FILE`, which may be missing if --save-state names it too")
	completeWith(cmd, "objective", objectiveNames()...)
	completeWith(cmd, "method", solver.Methods()...)
	return cmd
}
