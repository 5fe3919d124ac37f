package controllers

// This file says what the container of a solver pod runs, for one solve or for a batch.

import (
	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/solverpod"
)

// solverProgram returns the program for solves that have the same limits. spec is nil for a NestedSolve's own Job.
func solverProgram(solves []v1.Solve, spec *batch.Spec, place solverpod.Place, files *mounts) (program, error) {
	limits := solves[0].Limits
	prog := program{args: []string{"pod"}, memory: limits.Memory, deadline: limits.Time.Duration + solverpod.Overhead}
	place.Files = map[string]string{}
	firstUse := map[string]int{}
	for k := range solves {
		for _, source := range solves[k].Instance.Sources() {
			id := solverpod.SourceID(*source)
			first, used := firstUse[id]
			switch {
			case used:
				prog.scratch = prog.scratch || source.URI != "" && first < k
			case source.ConfigMapRef != nil:
				place.Files[id] = files.add(*source.ConfigMapRef, len(solves) > 1)
				fallthrough
			default:
				firstUse[id] = k
			}
		}
	}
	if len(solves) > 1 {
		prog.deadline += spec.PodTime
	}
	if prog.scratch {
		spec.Scratch = scratchFolder
	}
	task := solverpod.Task{Solve: solves[0], Place: place, TerminationLog: corev1.TerminationMessagePathDefault, Batch: spec}
	// Only a NestedSolve's own Job has been checked by refuseSolver. A batch's pod refuses an outside solver.
	if solver := solves[0].Solver(); solver != nil && spec == nil {
		prog.solver, task.Outside = solver, outsideSetup(solver)
		prog.deadline += outside.PreparationTime(solves[0])
	}
	text, err := task.Encode()
	prog.env = taskVariables(solverpod.TaskVariable, text)
	return prog, err
}
