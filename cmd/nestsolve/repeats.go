package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"nestsolve.dev/nestsolve/internal/command/usage"
)

// overridable lists the flags that say how to work or what to print, and not what the problem is.
// A script may set one and let its caller set it again, so the last value counts.
var overridable = []string{"time-limit", "memory-limit", "gap", "threads", "seed", "method", "output"}

// checkRepeats refuses, or warns of, a flag that takes one value and is given two different ones.
func checkRepeats(cmd *cobra.Command, args []string) error {
	if cmd.DisableFlagParsing {
		return nil
	}
	flags := pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	flags.AddFlagSet(cmd.Flags())
	latest := map[string]string{}
	return flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		earlier, given := latest[flag.Name]
		_, isList := flag.Value.(pflag.SliceValue)
		_, isFiles := flag.Value.(*fileList)
		switch latest[flag.Name] = value; {
		case !given || earlier == value || isList || isFiles || flag.Value.Type() == "bool":
		case slices.Contains(overridable, flag.Name) || !describesInput[cmd.Name()]:
			fmt.Fprintf(cmd.ErrOrStderr(), "warning: --%s is given as %q and as %q; the last counts\n", flag.Name, earlier, value)
		default:
			return usage.Errorf("--%s takes one value, and is given %q and %q", flag.Name, earlier, value)
		}
		return nil
	})
}

// describesInput holds the commands whose flags name files and say how to read them.
var describesInput = map[string]bool{"solve": true, "verify": true, "show": true, "export": true}
