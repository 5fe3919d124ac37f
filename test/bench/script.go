package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

const scriptFolder = "test/bench/python"

// scripts maps each peer that is written in Python to its file.
var scripts = map[string]string{"CP-SAT": "with_cpsat.py", "spopt": "with_spopt.py"}

// scriptTask and scriptReport are the messages of protocol.py.
type scriptTask struct {
	Customers int              `json:"customers"`
	Counts    pcenter.Schedule `json:"counts"`
	Relative  bool             `json:"relative"`
	Limit     float64          `json:"limit"`
}

type scriptReport struct {
	Sites [][]int `json:"sites"`
	Bound float64 `json:"bound"`
	CPU   float64 `json:"cpu"`
}

// measureScript runs a Python peer.
func (b *benchmark) measureScript(ctx context.Context, t task) (measurement, error) {
	if err := b.installPython(ctx); err != nil {
		return measurement{}, err
	}
	problem, err := t.load(ctx, b.folder)
	if err != nil {
		return measurement{}, err
	}
	input := scriptTask{Customers: problem.Instance.Distances.Customers(), Counts: t.Schedule, Limit: t.Limit}
	var optima []float64
	switch t.Objective {
	case pcenter.SumAbsoluteRegret:
	case pcenter.MaxRelativeRegret:
		input.Relative = true
		optima, err = ownOptima(ctx, problem)
	default:
		err = fmt.Errorf("unknown objective %q", t.Objective)
	}
	if err != nil {
		return measurement{}, err
	}
	header, err := json.Marshal(input)
	if err != nil {
		return measurement{}, err
	}
	child := exec.CommandContext(ctx, b.python, filepath.Join(scriptFolder, scripts[t.Solver]))
	// Without cached bytecode, spopt's imports take about as long as its solves.
	child.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=")
	child.Stdin, child.Stderr = bytes.NewReader(appendMatrix(append(header, '\n'), problem.Instance)), os.Stderr
	printed, err := child.Output()
	if err != nil && !endedByTimer(err) {
		return measurement{}, err
	}
	return readReports(printed, problem, optima, t.Limit)
}

// readReports takes a script's best bound, and its best plan by the value that pcenter.Evaluate gives.
func readReports(printed []byte, problem pcenter.Problem, optima []float64, limit float64) (measurement, error) {
	m := measurement{Value: unknown, CPU: limit}
	for line := range bytes.Lines(printed) {
		if !bytes.HasSuffix(line, []byte("\n")) {
			break // The limit has cut it short.
		}
		var report scriptReport
		if err := json.Unmarshal(line, &report); err != nil {
			return m, err
		}
		if m.Bound = max(m.Bound, report.Bound); report.Sites == nil {
			continue
		}
		plan, err := pcenter.NewPlan(problem, report.Sites)
		if err != nil {
			return m, err
		}
		evaluation, err := pcenter.Evaluate(problem, plan)
		if err != nil {
			return m, err
		}
		value := problem.Objective.Value(evaluation.Radii, optima)
		if m.Value = min(m.Value, value); report.CPU > 0 {
			m.Optimal, m.Bound, m.CPU = true, max(m.Bound, value), report.CPU
		}
	}
	return m, nil
}

// ownOptima solves each period by itself, outside a peer's time.
func ownOptima(ctx context.Context, problem pcenter.Problem) (optima []float64, err error) {
	for _, count := range problem.Schedule {
		own, err := solver.Solve(ctx, pcenter.Problem{Instance: problem.Instance, Schedule: pcenter.Schedule{count}}, solver.Options{})
		if err != nil {
			return nil, err
		}
		optima = append(optima, own.Value)
	}
	return optima, nil
}

// endedByTimer reports whether the kernel ended a script at its limit of CPU time.
func endedByTimer(err error) bool {
	var exit *exec.ExitError
	if !errors.As(err, &exit) {
		return false
	}
	status, ok := exit.Sys().(syscall.WaitStatus)
	return ok && status.Signal() == syscall.SIGPROF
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

func appendMatrix(b []byte, in *pcenter.Instance) []byte {
	b = slices.Grow(b, 4*in.Distances.Customers()*in.Distances.Sites())
	for customer := range in.Distances.Customers() {
		for site := range in.Distances.Sites() {
			b = binary.LittleEndian.AppendUint32(b, uint32(in.Distance(customer, site)))
		}
	}
	return b
}
