package main

// This file measures the latest release, which hack/released.sh builds, and compares the checkout with it.

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// release and checkout are solvers: the solve command of each of the two programs, with its limit in wall-clock time.
const release, checkout = "v0.1.0", "checkout"

// againstRelease solves the paper's problems and the larger ones that have a file with both programs.
func (b *benchmark) againstRelease(ctx context.Context) error {
	rows := [][]string{{"Problem", release, "Wall s", checkout, "Wall s", "Speed-up"}}
	both := func(p problem, limit time.Duration) (before, now measurement, err error) {
		if before, err = b.measure(ctx, b.task(p, release, limit)); err == nil {
			now, err = b.measure(ctx, b.task(p, checkout, limit))
		}
		if err == nil {
			b.recordFailure(p, agree(release, before, checkout, now))
		}
		return before, now, err
	}
	var paperBefore, paperNow float64
	for _, known := range b.published {
		if p := fromPaper(known); b.selects(p) {
			before, now, err := both(p, paperLimit)
			if err != nil {
				return err
			}
			paperBefore, paperNow = paperBefore+before.Wall, paperNow+now.Wall
		}
	}
	if paperNow > 0 {
		rows = append(rows, []string{"The paper's problems together", "", figure(paperBefore), "", figure(paperNow), figure(paperBefore / paperNow)})
	}
	for _, p := range slices.DeleteFunc(largeProblems(), func(p largeProblem) bool { return !b.selects(p.problem) || !p.hasFile() }) {
		before, now, err := both(p.problem, p.limit)
		if err != nil {
			return err
		}
		rows = append(rows, []string{p.String(), before.outcome(), figure(before.Wall), now.outcome(), figure(now.Wall), timeRatio(before.Wall, before, now.Wall, now).String()})
	}
	b.table("Against the release", rows)
	return nil
}

// measureCommand runs the solve command of the release or of the checkout.
func (b *benchmark) measureCommand(ctx context.Context, t task) (measurement, error) {
	program, err := b.programOf(ctx, t.Solver)
	if err != nil {
		return measurement{}, err
	}
	solve := exec.CommandContext(ctx, program, "solve", filepath.Join(b.folder, t.file()), "--facilities", t.Schedule.String(),
		"--objective", string(t.Objective), "--method", solver.DefaultMethod, "--time-limit", duration(t.Limit).String(), "-o", "json")
	solve.Env = append(os.Environ(), "GOMAXPROCS=1")
	printed, err := solve.Output()
	var r store.Result
	if invalid := json.Unmarshal(printed, &r); invalid != nil {
		return measurement{}, fmt.Errorf("%s printed no result: %w", program, cmp.Or(err, invalid))
	}
	return measurement{
		Optimal: r.Status == store.Optimal, Value: min(restore.OrInfinity(r.Value), unknown), Bound: min(restore.OrInfinity(r.Bound), unknown),
		CPU: r.CPUSeconds, Wall: r.Seconds, MiB: float64(r.PeakMemoryBytes) / (1 << 20),
	}, nil
}

func (b *benchmark) programOf(ctx context.Context, name string) (string, error) {
	if name == checkout {
		err := b.buildProgram(ctx)
		return b.program, err
	}
	program := filepath.Join("bin", "releases", name, "bin", "nestsolve")
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	build := exec.CommandContext(ctx, "hack/released.sh")
	build.Stderr = os.Stderr
	return program, build.Run()
}
