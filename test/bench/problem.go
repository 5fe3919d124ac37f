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
	// Instance is the name of a pmed or TSPLIB file, a key of shapes, or the name of Generate.
	Instance string              `json:"instance"`
	Generate *instance.Generator `json:"generate,omitempty"`
	// Scale, if set, multiplies the coordinates of a file, whose distances are rounded to integers.
	Scale     int               `json:"scale,omitempty"`
	Schedule  pcenter.Schedule  `json:"schedule"`
	Objective pcenter.Objective `json:"objective"`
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
	if p.Scale > 0 {
		return fmt.Sprintf("%s×%d %s %s", p.Instance, p.Scale, p.Schedule, objective)
	}
	return fmt.Sprintf("%s %s %s", p.Instance, p.Schedule, objective)
}

// hasFile reports whether the instance is a file as it stands.
func (p problem) hasFile() bool {
	return p.Generate == nil && p.Scale == 0 && shapes[p.Instance].points == 0
}

// file returns the instance's path from the folder of instances.
func (p problem) file() string {
	if strings.HasPrefix(p.Instance, "pmed") {
		return "pmed/" + p.Instance + ".txt"
	}
	return "tsplib/" + p.Instance + ".tsp"
}

func (p problem) load(ctx context.Context, folder string) (pcenter.Problem, error) {
	in, err := p.loadInstance(ctx, folder)
	if err == nil && p.Scale > 0 {
		in, err = scaled(in, p.Scale)
	}
	return pcenter.Problem{Instance: in, Schedule: p.Schedule, Objective: p.Objective}, err
}

func (p problem) loadInstance(ctx context.Context, folder string) (_ *pcenter.Instance, err error) {
	if _, found := shapes[p.Instance]; found {
		return shapeInstance(p.Instance)
	}
	spec := instance.Spec{Generate: p.Generate}
	if p.Generate == nil {
		if spec.File, err = instance.ReadSource(filepath.Join(folder, p.file())); err != nil {
			return nil, err
		}
	}
	loaded, err := instance.Load(ctx, spec)
	if err != nil {
		return nil, err
	}
	return loaded.Instance, nil
}
