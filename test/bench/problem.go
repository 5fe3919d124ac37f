package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/test/paper/published"
)

const (
	sum      = pcenter.SumAbsoluteRegret
	relative = pcenter.MaxRelativeRegret
)

// problem names a problem without holding its instance.
type problem struct {
	// Instance is the name of a pmed or TSPLIB file, or that of Generate.
	Instance  string              `json:"instance"`
	Generate  *instance.Generator `json:"generate,omitempty"`
	Schedule  pcenter.Schedule    `json:"schedule"`
	Objective pcenter.Objective   `json:"objective"`
}

func fromPaper(known published.Problem) problem {
	return problem{Instance: known.Instance, Schedule: known.Schedule, Objective: known.Objective}
}

func (p problem) String() string {
	objective := string(p.Objective)
	switch p.Objective {
	case pcenter.SumAbsoluteRegret:
		objective = "sum"
	case pcenter.MaxRelativeRegret:
		objective = "relative"
	}
	return fmt.Sprintf("%s %s %s", p.Instance, p.Schedule, objective)
}

// file returns the instance's path from the folder of instances.
func (p problem) file() string {
	if strings.HasPrefix(p.Instance, "pmed") {
		return "pmed/" + p.Instance + ".txt"
	}
	return "tsplib/" + p.Instance + ".tsp"
}

func (p problem) load(ctx context.Context, folder string) (pcenter.Problem, error) {
	spec := instance.Spec{Generate: p.Generate}
	if p.Generate == nil {
		var err error
		if spec.File, err = instance.ReadSource(filepath.Join(folder, p.file())); err != nil {
			return pcenter.Problem{}, err
		}
	}
	loaded, err := instance.Load(ctx, spec)
	if err != nil {
		return pcenter.Problem{}, err
	}
	return pcenter.Problem{Instance: loaded.Instance, Schedule: p.Schedule, Objective: p.Objective}, nil
}
