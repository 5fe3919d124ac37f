package main

import (
	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/internal/command/input"
	"nestsolve.dev/nestsolve/internal/command/verify"
)

func init() { register(newVerifyCommand) }

func newVerifyCommand() *cobra.Command {
	var (
		v       verify.Verifier
		columns []string
	)
	cmd := &cobra.Command{
		Use:   "verify RESULT.json|DIR|s3://BUCKET/PREFIX",
		Short: "Check a result and its proof, or a whole store, from the instance alone",
		Long: `verify loads a result's instance and evaluates the plan again, with no solver: the instance's
hash, the number of open sites, the nesting, the radii and the value.

A result of "solve --proof", or of a manifest with "proofs: true", names a proof. verify checks
that too, in exact arithmetic: the bound, each period's own optimum, and Optimal or Infeasible.
A proof that is missing, altered or invalid is a mismatch. An outside solver writes no proof,
so its plan is checked and the bound that it claims is not.

` + verify.Scope + `

A store keeps copies of its instances. Otherwise they are read from where they were solved, or
from where the flags say. It exits with 1 on any mismatch, and if an instance cannot be loaded.`,
		Example: `  nestsolve verify out
  nestsolve verify s3://solves/or-lab --require-proof
  nestsolve verify result.json --instance eil51.tsp --proof eil51.proof
  nestsolve verify result.json --export-veripb refutations
  nestsolve verify plan.json --demand towns.csv --sites depots.csv`,
		Args: cobra.ExactArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"json"}, cobra.ShellCompDirectiveFilterFileExt
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if v.Columns, err = input.ParseColumns(columns); err != nil {
				return err
			}
			return v.Run(cmd.Context(), args[0], cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&v.File, "instance", "", "read the instance from this `FILE`")
	flags.StringVar(&v.Demand, "demand", "", "read the customers from this `FILE`")
	flags.Var((*fileList)(&v.Sites), "sites", "read the candidate sites from this `FILE`; repeat it as for solve")
	flags.Var((*fileList)(&v.Existing), "existing", "read the existing sites from this `FILE`; repeat it as for solve")
	flags.StringVar(&v.Matrix, "matrix", "", "read the distances from this `FILE`")
	flags.StringVar(&v.Instances, "instances", "", "read relative uris from this `DIR` or s3:// prefix, not from the store's copies")
	flags.StringSliceVar(&columns, "columns", nil, resultColumnsUsage)
	flags.StringVar(&v.Proof, "proof", "", "check the proof in this `FILE`, not the one that the result names")
	flags.BoolVar(&v.RequireProof, "require-proof", false, "fail on a result that has no proof")
	flags.StringVar(&v.VeriPB, "export-veripb", "", "write the refutations of each proof that passes to this new `DIR`, for the checker VeriPB")
	for _, table := range []string{"demand", "sites", "existing", "matrix"} {
		cmd.MarkFlagsMutuallyExclusive("instance", table)
	}
	cobra.CheckErr(cmd.MarkFlagDirname("instances"))
	cobra.CheckErr(cmd.MarkFlagDirname("export-veripb"))
	return cmd
}
