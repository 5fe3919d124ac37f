package controllers

// This file decides whether an outside solver may run. By default none may.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

const reasonSolverNotAllowed = "SolverNotAllowed"

// imagePattern matches an entry of [Options.SolverImages]. A * must follow a separator, so that the pattern for
// one host or repository cannot match another that begins with its name.
var imagePattern = regexp.MustCompile(`^(\*|[a-zA-Z0-9][-_.:/@a-zA-Z0-9]*([/:@]\*)?)$`)

func checkSolverOptions(o *Options) error {
	for _, pattern := range o.SolverImages {
		if !imagePattern.MatchString(pattern) {
			return fmt.Errorf("the allowed image %q must be an image's name, which may end in /*, :* or @*", pattern)
		}
	}
	if o.SolverUser < 0 {
		return fmt.Errorf("the user of outside solvers is %d, and cannot be negative", o.SolverUser)
	}
	return nil
}

// imageMatches compares names as they are written, since the node's runtime decides what a short name stands for.
func imageMatches(pattern, image string) bool {
	prefix, open := strings.CutSuffix(pattern, "*")
	if !open {
		return image == pattern
	}
	rest, found := strings.CutPrefix(image, prefix)
	// What follows NAME: is a tag only if it has no slash. Otherwise NAME is a host, and that is its port.
	return found && (prefix == "" || strings.HasSuffix(prefix, "/") || !strings.Contains(rest, "/"))
}

// refuseSolver returns why an outside solver may not run. It returns nil if it may, or if solver is nil.
func refuseSolver(solver *v1.Solver, storage v1.Storage, pod *v1.PodSettings, o *Options) *cause {
	if solver == nil {
		return nil
	}
	refuse := func(format string, args ...any) *cause {
		return &cause{reasonSolverNotAllowed, fmt.Sprintf("the outside solver %s ", solver.Name) + fmt.Sprintf(format, args...)}
	}
	// A cloud identity belongs to a whole pod, so it cannot be kept from one container.
	const identity = "would share the pod's cloud identity, which reaches the storage: %s"
	switch {
	case solver.Image == "":
		return refuse("has no image, which a cluster needs")
	case !slices.ContainsFunc(o.SolverImages, func(pattern string) bool { return imageMatches(pattern, solver.Image) }):
		return refuse("has the image %s, and this cluster allows %s: ask its administrator to add it to the chart's outsideSolvers.allowedImages",
			solver.Image, cmp.Or(strings.Join(o.SolverImages, ", "), "none"))
	case storage.WorkloadIdentity:
		return refuse(identity, "give storage a secretRef in place of workloadIdentity")
	case o.DefaultStorage.WorkloadIdentity && hasDefaultAccount(pod):
		return refuse(identity, "set pod.serviceAccountName to an account without one")
	}
	return nil
}

// refuseCells returns why one of a Campaign's solves may not run, or nil.
func refuseCells(cells []*campaign.Cell, storage v1.Storage, pod *v1.PodSettings, o *Options) *cause {
	checked := map[v1.Method]bool{}
	for _, cell := range cells {
		if checked[cell.Solve.Method] {
			continue
		}
		checked[cell.Solve.Method] = true
		if why := refuseSolver(cell.Solve.Solver(), storage, pod, o); why != nil {
			return why
		}
	}
	return nil
}
