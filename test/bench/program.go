package main

// This file measures solves by the nestsolve program itself. Their times cover whole processes, with
// starting, reading the instance and storing the result.

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// processMemory is the memory limit of each solver process.
const processMemory = "2Gi"

// processes says how the program runs a task.
type processes struct {
	// Workers is podsPerSolve for "nestsolve run". Where 0, "nestsolve pod" is started until it has stored a result.
	Workers int `json:"workers,omitempty"`
	// The first Stops of those pods get Signal, each After so many seconds.
	Stops  int            `json:"stops,omitempty"`
	Signal syscall.Signal `json:"signal,omitempty"`
	After  float64        `json:"after,omitempty"`
}

// buildProgram builds nestsolve once, in a folder that removeProgram removes.
func (b *benchmark) buildProgram(ctx context.Context) error {
	if b.program != "" {
		return nil
	}
	folder, err := os.MkdirTemp("", "nestsolve-bench")
	if err != nil {
		return err
	}
	b.program = filepath.Join(folder, "nestsolve")
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", b.program, "./cmd/nestsolve").CombinedOutput(); err != nil {
		return fmt.Errorf("building nestsolve: %w\n%s", err, output)
	}
	// Otherwise the first result that is stored would wait until the program is on the disk.
	file, err := os.Open(b.program)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

func (b *benchmark) removeProgram() error {
	if b.program == "" {
		return nil
	}
	return os.RemoveAll(filepath.Dir(b.program))
}

// newStore builds the program, and returns an empty folder beside it.
func (b *benchmark) newStore(ctx context.Context) (string, error) {
	if err := b.buildProgram(ctx); err != nil {
		return "", err
	}
	return os.MkdirTemp(filepath.Dir(b.program), "out")
}

// measureProgram runs a task on an empty store.
func (b *benchmark) measureProgram(ctx context.Context, t task) (m measurement, err error) {
	out, err := b.newStore(ctx)
	if err != nil {
		return m, err
	}
	solve := v1.Solve{
		Instance:   v1.Instance{Name: t.Instance, Source: v1.Source{URI: t.file()}},
		Facilities: v1.Schedule(t.Schedule.String()), Objective: v1.Objective(t.Objective), Method: v1.Method(t.Solver), Seed: t.Seed,
		Limits:       v1.Limits{Time: metav1.Duration{Duration: duration(t.Limit)}, Memory: resource.MustParse(processMemory)},
		PodsPerSolve: int32(t.Processes.Workers),
	}
	started := time.Now()
	if t.Processes.Workers > 0 {
		m.CPU, err = b.runWorkers(ctx, solve, out)
	} else {
		m.CPU, m.Stops, err = b.runPods(ctx, solve, out, *t.Processes)
	}
	if err != nil {
		return m, err
	}
	m.Wall = time.Since(started).Seconds()
	results, err := readResults(ctx, out)
	if err != nil || len(results) != 1 {
		return m, cmp.Or(err, fmt.Errorf("the store has %d results", len(results)))
	}
	r := results[0]
	m.Optimal, m.Value, m.Bound = r.Status == store.Optimal, min(restore.OrInfinity(r.Value), unknown), min(restore.OrInfinity(r.Bound), unknown)
	m.RecordedCPU, m.Joined = r.CPUSeconds, cmp.Or(r.Workers, &store.Workers{Joined: 1}).Joined
	return m, nil
}

// runWorkers returns the CPU seconds of "nestsolve run" and all its children.
func (b *benchmark) runWorkers(ctx context.Context, solve v1.Solve, out string) (float64, error) {
	manifest, err := json.Marshal(map[string]any{
		"apiVersion": v1.GroupVersion.String(), "kind": "NestedSolve", "metadata": map[string]string{"name": "bench"}, "spec": solve,
	})
	if err != nil {
		return 0, err
	}
	run := exec.CommandContext(ctx, b.program, "run", "-", "--instances", b.folder, "--out", out, "--parallelism", fmt.Sprint(solve.PodsPerSolve))
	run.Stdin = strings.NewReader(string(manifest))
	if output, err := run.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("nestsolve run: %w\n%s", err, output)
	}
	return cpuSeconds(run), nil
}

// runPods starts one solver process after another until the result is stored. It returns the CPU seconds of
// all, and how many a signal ended.
func (b *benchmark) runPods(ctx context.Context, solve v1.Solve, out string, how processes) (cpu float64, stops int, err error) {
	encoded, err := solverpod.Task{Solve: solve, Place: solverpod.Place{Out: out, Instances: b.folder}}.Encode()
	if err != nil {
		return 0, 0, err
	}
	for ; ; stops++ {
		attempt, cancel := ctx, func() {}
		if stops < how.Stops {
			attempt, cancel = context.WithTimeout(ctx, duration(how.After))
		}
		pod := exec.CommandContext(attempt, b.program, "pod")
		pod.Env = append(os.Environ(), solverpod.TaskVariable+"="+encoded)
		pod.Cancel = func() error { return pod.Process.Signal(cmp.Or(how.Signal, syscall.SIGKILL)) }
		output, err := pod.CombinedOutput()
		stopped := attempt.Err() != nil && ctx.Err() == nil
		cancel()
		if pod.ProcessState == nil {
			return 0, 0, err
		}
		cpu += cpuSeconds(pod)
		switch code := pod.ProcessState.ExitCode(); {
		case code == solverpod.ExitStored:
			return cpu, stops, nil
		case !stopped || code != solverpod.ExitInterrupted && code != -1:
			return 0, 0, fmt.Errorf("nestsolve pod: %w\n%s", err, output)
		}
	}
}

// cpuSeconds returns the user and system time of a process that has ended, and of the children that it waited for.
func cpuSeconds(cmd *exec.Cmd) float64 {
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
