// Command nestsolve-launcher starts an outside solver in a pod. It is linked statically, which nestsolve is not,
// so that it runs in any image.
//
//	nestsolve-launcher install FILE   copy the program into a volume
//	nestsolve-launcher serve SOCKET   run the command that the pod's other container gives
package main

import (
	"errors"
	"fmt"
	"os"

	"nestsolve.dev/nestsolve/internal/outside/launcher"
)

func main() {
	err := errors.New("usage: nestsolve-launcher install FILE | serve SOCKET")
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == "install":
		err = launcher.Install(args[1])
	case len(args) == 2 && args[0] == "serve":
		err = launcher.Sidecar(args[1], os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "nestsolve-launcher:", err)
		os.Exit(1)
	}
}
