package main

import (
	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/internal/command/input"
	"nestsolve.dev/nestsolve/internal/command/show"
)

func init() { register(newShowCommand) }

func newShowCommand() *cobra.Command {
	var (
		options show.Options
		columns []string
	)
	cmd := &cobra.Command{
		Use:   "show RESULT.json",
		Short: "Print a stored result, or write its plan for a spreadsheet or a map",
		Long: `show gives the outputs of solve for a result that run, a cluster or "solve -o json" has stored,
without solving again. It loads the instance and checks the plan first, as verify does.
It says where the result's proof is, and does not check that.`,
		Example: `  nestsolve show result.json
  nestsolve show result.json --plan plan.geojson --assignments nearest.csv --plot map.svg`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Columns, err = input.ParseColumns(columns); err != nil {
				return err
			}
			return show.Run(cmd.Context(), args[0], options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	addOutputFlags(cmd, &options.Output)
	cmd.Flags().StringSliceVar(&columns, "columns", nil, resultColumnsUsage)
	cmd.Flags().StringVar(&options.Instances, "instances", "", "read relative uris from this `DIR` or s3:// prefix, not from the store's copies")
	return cmd
}
