// Package outside runs an outside solver: a program of the user's that is handed the problem in a folder, and
// prints plans and bounds. docs/outside-solvers.md describes that protocol.
//
// Nothing that the solver says is trusted. Its plans are evaluated, its bounds are claims that any better plan
// refutes, and package launcher keeps its limits and its clock.
package outside

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// The variables that a solver gets, and the key of a Secret that becomes the file of LicenseVariable.
const (
	ProblemVariable = "NESTSOLVE_PROBLEM"
	LicenseVariable = "NESTSOLVE_LICENSE"
	LicenseKey      = "license"
)

// SocketName is the file in [Setup.Shared] to which the launcher connects.
const SocketName = "launcher.sock"

// QueueBytes is the memory that a solver's output may take while it waits to be evaluated.
const QueueBytes = launcher.QueueBytes

// defaultVariables keep common libraries to one thread, and make Python write each line at once.
var defaultVariables = []string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "PYTHONUNBUFFERED=1"}

// Setup says where an outside solver runs. A solver process that is given none runs no outside solver.
type Setup struct {
	// Shared is a folder that the solver's container has at the same path. Where empty, the solver runs on this
	// machine, as a child of the process.
	Shared string `json:"shared,omitempty"`
	// Dir is the working directory of a solver on this machine.
	Dir string `json:"dir,omitempty"`
	// Scratch holds the folder of a solver on this machine. Where empty, it is the system's temporary folder.
	Scratch string `json:"scratch,omitempty"`
	// Watched are the files of a solver on this machine, as they were when the keys of its results were chosen.
	Watched []Watched `json:"watched,omitempty"`
	// License is the path at which the solver finds its licence. Where empty, it has none.
	License string `json:"license,omitempty"`
}

// Request is one solve by an outside solver.
type Request struct {
	Setup
	Solver  v1.Solver
	Problem pcenter.Problem
	// Options gives the seed, the limits and the progress function.
	Options solver.Options
	// Files are the instance's own.
	Files []File
}

// Prepared is a solve whose folder is written.
type Prepared struct {
	request Request
	folder  string
	// own holds each period's own optimum, for the relative objective.
	own []solver.Own
	// infeasible is set if no solver need be asked.
	infeasible *solver.Result
}

// PreparationTime returns the longest that [Prepare] searches for a solve. It is 0 for a built-in method.
func PreparationTime(solve v1.Solve) time.Duration {
	if solve.Solver() == nil {
		return 0
	}
	return 2 * stepTime(solve.Limits.Time.Duration)
}

// stepTime is the time for the periods' own optima, and again for the model.
func stepTime(limit time.Duration) time.Duration { return max(limit, time.Minute) }

// Prepare does all that is outside the solver's time: it finds what the solver is handed, and writes its folder.
// The caller must call Close.
func Prepare(ctx context.Context, r Request) (_ *Prepared, err error) {
	p := &Prepared{request: r}
	if r.Shared == "" {
		p.folder, err = os.MkdirTemp(r.Scratch, "nestsolve-problem-")
	} else {
		p.folder = filepath.Join(r.Shared, "problem")
		err = os.MkdirAll(p.folder, 0o755)
	}
	if err == nil {
		p.folder, err = filepath.Abs(p.folder)
	}
	if err == nil {
		err = p.fill(ctx)
	}
	if err = errors.Join(ctx.Err(), err); err != nil {
		p.Close()
		return nil, err
	}
	debug.FreeOSMemory()
	return p, nil
}

func (p *Prepared) fill(ctx context.Context) error {
	if formulation := p.request.Solver.Formulation; formulation != "" && !fitsAModel(p.request.Problem.Instance) {
		return fmt.Errorf("%s asks for the formulation %s, which is written only for up to %d pairs of a customer and a site", p.request.Solver.Name, formulation, maxMatrixPairs)
	}
	files, err := writeFiles(p.folder, p.request.Files)
	if p.request.Files = nil; err != nil {
		return err
	}
	if err := p.findOwnOptima(ctx); err != nil || p.infeasible != nil {
		return err
	}
	return p.writeProblem(ctx, files)
}

// Close removes the folder.
func (p *Prepared) Close() { _ = os.RemoveAll(p.folder) }

// Run runs the solver. It returns a [*FailureError] if the solver gave no result, and with that an outcome that has the
// log. If ctx ends, it stops the solver and returns the context's error.
func (p *Prepared) Run(ctx context.Context) (*Outcome, error) {
	if p.infeasible != nil {
		return &Outcome{Result: p.infeasible}, nil
	}
	if err := checkWatched(p.request.Watched); err != nil {
		return &Outcome{}, err
	}
	outcome, err := p.follow(ctx)
	if changed := checkWatched(p.request.Watched); changed != nil && outcome != nil {
		return &Outcome{Log: outcome.Log}, changed
	}
	return outcome, err
}

func (p *Prepared) follow(ctx context.Context) (*Outcome, error) {
	s := newSession(p.request, p.own)
	var client *launcher.Client
	var err error
	if command := p.command(); command.Contained {
		client, err = launcher.Accept(ctx, filepath.Join(p.request.Shared, SocketName), command)
	} else {
		client, err = launcher.Start(ctx, command)
	}
	if err != nil {
		return &Outcome{}, &FailureError{Reason: ReasonCrashed, Retry: true, Message: err.Error()}
	}
	defer client.Close()
	for {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case event, more := <-client.Events:
			if !more {
				// A signal to all processes may have ended the solver before it reached this one.
				if ctx.Err() != nil {
					return nil, ctx.Err()
				}
				return s.finish(ctx)
			}
			if s.take(ctx, event); s.wantsStop() {
				client.Stop()
			}
		}
	}
}

func (p *Prepared) command() launcher.Command {
	r := p.request
	paths := map[string]string{ProblemVariable: p.folder}
	if r.License != "" {
		paths[LicenseVariable] = r.License
	}
	c := launcher.Command{Dir: r.Dir, TimeLimit: r.Options.TimeLimit, MemoryLimit: r.Options.MemoryLimit, Contained: r.Shared != ""}
	c.Env = append(c.Env, defaultVariables...)
	var references []string
	for name, path := range paths {
		c.Env, references = append(c.Env, name+"="+path), append(references, fmt.Sprintf("$(%s)", name), path)
	}
	expand := strings.NewReplacer(references...).Replace
	for _, arg := range r.Solver.Command {
		c.Args = append(c.Args, expand(arg))
	}
	for _, variable := range r.Solver.Env {
		c.Env = append(c.Env, variable.Name+"="+expand(variable.Value))
	}
	return c
}
