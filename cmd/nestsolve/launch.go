package main

import (
	"io"

	"github.com/spf13/cobra"

	"nestsolve.dev/nestsolve/internal/outside/launcher"
)

func init() { register(newLaunchCommand) }

func newLaunchCommand() *cobra.Command {
	return &cobra.Command{
		Use:    launcher.Argument,
		Short:  "Keep an outside solver within its limits (what a local run starts)",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return launcher.Serve(cmd.InOrStdin(), cmd.OutOrStdout(), io.Discard)
		},
	}
}
