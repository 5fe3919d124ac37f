package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/command/input"
	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/local"
	"nestsolve.dev/nestsolve/report"
)

func init() { register(newRunCommand) }

func newRunCommand() *cobra.Command {
	var (
		options       local.Options
		baseline      string
		dryRun, quiet bool
	)
	cmd := &cobra.Command{
		Use:   "run MANIFEST",
		Short: "Run a Campaign on this machine",
		Long: `Run the Campaigns and NestedSolves of a manifest on all cores, with no cluster, and write
results/, summary.json, results.csv and report.html. MANIFEST may be - for standard input.

Each core has a process that takes one solve after another. Each solve has its own limits, CPU time
and peak memory, and a crash affects only the solve that was running. A solve with podsPerSolve has
that many processes, or as many as --parallelism allows.

Only what is not stored yet is solved. After Ctrl-C, the same command resumes. A bad instance
fails its own solves and no others, and the command then exits with 1.

An outside solver of spec.solvers runs only with --allow-solvers. Its command starts in the manifest's
folder, with your rights, and its image is not used. --dry-run shows the commands.

S3 is reached with AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`,
		Example: `  nestsolve run examples/quickstart.yaml
  nestsolve run study.yaml --dry-run
  nestsolve run study.yaml --instances data --out s3://solves/study`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeManifest,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("parallelism") && options.Parallelism < 1 {
				return usage.Errorf("--parallelism must be at least 1")
			}
			manifest, err := loadManifest(cmd, args[0])
			if err != nil {
				return err
			}
			if baseline != "" {
				if options.Baseline, err = report.ReadBaseline(baseline); err != nil {
					return err
				}
			}
			options.Instances = cmp.Or(options.Instances, filepath.Dir(args[0]))
			options.SolverFolder = filepath.Dir(args[0])
			options.Output = cmd.OutOrStdout()
			if !quiet {
				options.Progress = cmd.ErrOrStderr()
			}
			if dryRun {
				return local.DryRun(cmd.Context(), manifest, options)
			}
			return local.Run(cmd.Context(), manifest, options)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Instances, "instances", "", "`folder` or s3:// address of relative uris (default: the manifest's folder)")
	flags.StringVar(&options.Out, "out", "", "`folder` or s3://BUCKET/PREFIX for the results (default: the manifest's storage, or ./"+local.DefaultOut+")")
	flags.IntVarP(&options.Parallelism, "parallelism", "j", 0, "solver processes at once (default: the cores, or the manifest's parallelism if lower)")
	flags.StringVar(&baseline, "baseline", "", "CSV `file` of published results for the report to compare with")
	flags.BoolVar(&options.AllowSolvers, "allow-solvers", false, "run the commands of the manifest's outside solvers on this machine")
	flags.BoolVar(&dryRun, "dry-run", false, "list the solves and their worst-case core-hours, and run nothing")
	flags.BoolVarP(&quiet, "quiet", "q", false, "print only the final summary")
	cobra.CheckErr(cmp.Or(cmd.MarkFlagDirname("instances"), cmd.MarkFlagDirname("out"), cmd.MarkFlagFilename("baseline", "csv")))
	return cmd
}

func completeManifest(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return []cobra.Completion{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt
}

// loadManifest reads a manifest, and prints its notes.
func loadManifest(cmd *cobra.Command, path string) (*campaign.Manifest, error) {
	manifest, err := input.Manifest(cmd.InOrStdin(), path)
	if err != nil {
		return nil, err
	}
	for _, note := range manifest.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), note)
	}
	return manifest, nil
}
