package main

// The peers that are written in Python. They run as outside solvers, and print a first report once they have
// loaded their libraries and the problem. Their time and their limit count from that report.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

const scriptFolder = "test/bench/python"

// longestLoading is the longest that a peer may take until its first report.
const longestLoading = 5 * time.Minute

// scripts maps each peer that is written in Python to its file.
var scripts = map[string]string{"CP-SAT": "with_cpsat.py", "spopt": "with_spopt.py"}

// measureScript runs a Python peer.
func (b *benchmark) measureScript(ctx context.Context, t task) (measurement, error) {
	if err := b.installPython(ctx); err != nil {
		return measurement{}, err
	}
	problem, err := t.load(ctx, b.folder)
	if err != nil {
		return measurement{}, err
	}
	peer := v1.Solver{
		Name: v1.Method(t.Solver), Command: []string{b.python, filepath.Join(scriptFolder, scripts[t.Solver])},
		// Without cached bytecode, spopt's imports take about as long as its solves.
		Env: []v1.Variable{{Name: "PYTHONDONTWRITEBYTECODE"}},
	}
	return measureOutside(ctx, peer, problem, duration(t.Limit))
}

// measureOutside runs an outside solver until it ends, or until the limit has passed since its first report.
func measureOutside(ctx context.Context, peer v1.Solver, problem pcenter.Problem, limit time.Duration) (measurement, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	var first, last *solver.Result
	follow := func(r *solver.Result) {
		if first == nil {
			first = r
			time.AfterFunc(limit, stop)
		}
		if r.Stats.Elapsed-first.Stats.Elapsed <= limit {
			last = r
		}
	}
	prepared, err := outside.Prepare(ctx, outside.Request{
		Solver: peer, Problem: problem, Options: solver.Options{TimeLimit: longestLoading + limit, MemoryLimit: memoryLimit, Progress: follow},
	})
	if err != nil {
		return measurement{}, err
	}
	defer prepared.Close()

	outcome, err := prepared.Run(running)
	switch {
	case ctx.Err() != nil:
		return measurement{}, ctx.Err()
	case errors.Is(err, context.Canceled): // It has reached the limit.
	case err != nil:
		return measurement{}, fmt.Errorf("%w\n%s", err, outcome.Log)
	case outcome.Result.Status != solver.Optimal:
		return measurement{}, fmt.Errorf("it ended before its limit as %s: %s\n%s", outcome.Result.Status, outcome.Result.Message, outcome.Log)
	}
	if last.ValueIsUpperBound {
		return measurement{}, errors.New("the periods' own optima are not proven, so the value is not known")
	}
	m := measurement{Optimal: last.Bound == last.Value, Value: min(last.Value, unknown), Bound: last.Bound, CPU: limit.Seconds()}
	if m.Optimal {
		m.CPU = (last.Stats.Elapsed - first.Stats.Elapsed).Seconds()
	}
	return m, nil
}

func (b *benchmark) installPython(ctx context.Context) error {
	if b.python != "" {
		return nil
	}
	install := exec.CommandContext(ctx, "hack/venv.sh", filepath.Join(scriptFolder, "requirements.txt"))
	install.Stderr = os.Stderr
	folder, err := install.Output()
	if err != nil {
		return fmt.Errorf("installing the Python peers: %w", err)
	}
	b.python = filepath.Join(strings.TrimSpace(string(folder)), "bin", "python")
	return nil
}
