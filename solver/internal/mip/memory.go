package mip

import (
	"context"
	"errors"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/highs"
	"nestsolve.dev/nestsolve/solver/internal/linear"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// afford says whether a model that is being built may still grow. HiGHS takes its memory in
// large steps that nothing can interrupt, so the model is refused before HiGHS sees it.
func afford(ctx context.Context, run *search.Run, model *linear.Model) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if model.Nonzeros() > highs.MaxSize/2 {
		return search.ErrMemory
	}
	return run.Reserve(footprint(len(model.Columns), len(model.Rows), model.Nonzeros()))
}

// footprint estimates the bytes that HiGHS needs to presolve a model and solve its root.
func footprint(columns, rows, nonzeros int) int64 {
	return 1200*int64(columns) + 1200*int64(rows) + 200*int64(nonzeros)
}

// solveWithin solves a program, and stops it while there is still room for one more of HiGHS's
// steps, which grow with the model.
func solveWithin(ctx context.Context, library *highs.Library, run *search.Run, program highs.MIP, report func(highs.Progress) error) error {
	const interval = 10 * time.Millisecond
	model := program.Model
	step := footprint(len(model.Columns), len(model.Rows), model.Nonzeros()) / 3
	ctx, cancel := context.WithCancelCause(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		for run.Reserve(step) == nil {
			select {
			case <-ctx.Done():
				return
			case <-time.After(interval):
			}
		}
		cancel(search.ErrMemory)
	})
	err := library.SolveMIP(ctx, program, report)
	cancel(nil)
	watcher.Wait()
	if errors.Is(err, context.Canceled) && errors.Is(context.Cause(ctx), search.ErrMemory) {
		return search.ErrMemory
	}
	return err
}
