package main

// This file measures what "nestsolve run" spends beside solving and loading: starting processes, storing
// results, writing the report, and waiting.

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"runtime/debug"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

const studyManifest = "examples/paper/quick.yaml"

// study builds the program, and runs the paper's problems with it on all cores.
func (b *benchmark) study(ctx context.Context) error {
	out, err := b.newStore(ctx)
	if err != nil {
		return err
	}
	cores := min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
	run := exec.CommandContext(ctx, b.program, "run", studyManifest, "--instances", b.folder, "--out", out, "--parallelism", fmt.Sprint(cores))
	started := time.Now()
	if output, err := run.CombinedOutput(); err != nil {
		return fmt.Errorf("running %s: %w\n%s", studyManifest, err, output)
	}
	wall, cpu := time.Since(started).Seconds(), cpuSeconds(run)

	results, err := readResults(ctx, out)
	if err != nil {
		return err
	}
	var solving, loading float64
	for _, result := range results {
		took, err := loadingTime(ctx, result.Instance)
		if err != nil {
			return err
		}
		solving, loading = solving+result.Seconds, loading+took.Seconds()
	}
	b.table("The paper's problems with nestsolve run", [][]string{
		{"Figure", "Measured"},
		{"Solves", fmt.Sprint(len(results))},
		{"Cores", fmt.Sprint(cores)},
		{"Wall time of the command", figure(wall) + " s"},
		{"CPU time of all its processes", figure(cpu) + " s"},
		{"Solving, summed over the results", figure(solving) + " s"},
		{"Loading, summed over the results", figure(loading) + " s"},
		{"Wall time over solving and loading per core", figure(wall * float64(cores) / (solving + loading))},
	})
	return nil
}

func readResults(ctx context.Context, folder string) ([]*store.Result, error) {
	from, err := store.Open(folder)
	if err != nil {
		return nil, err
	}
	keys, err := from.Records(ctx)
	if err != nil {
		return nil, err
	}
	results, damaged, err := from.ReadAll(ctx, keys)
	return results, errors.Join(append(damaged, err)...)
}

// loadingTime reads and parses a result's instance again, since a result does not record that time. As in
// a solver process, it has one core and starts without garbage. It returns CPU time, so that other work on
// the machine does not lengthen it.
func loadingTime(ctx context.Context, recorded store.Instance) (time.Duration, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	debug.FreeOSMemory()
	before := cpuTime()
	spec, err := solverpod.Refetch(ctx, recorded, nil, "")
	if err == nil {
		_, err = instance.Load(ctx, spec)
	}
	return cpuTime() - before, err
}
