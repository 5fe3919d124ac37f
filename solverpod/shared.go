package solverpod

// Several workers share one solve. The solver shares the search through the checkpoints; this file ends it.
//
// No worker leads, and none knows which others exist. Each may store the result, and each stops once the result
// is there. A worker looks for the result after its last write, and one that has stored or seen it removes all
// checkpoints. So a checkpoint that is written before the result is removed by whoever stores that, and one that
// is written after it by its own worker.

import (
	"context"
	"errors"
	"io/fs"
	"math/bits"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/store"
)

const (
	// A worker looks for the result after each hundredth of its time so far, within these bounds.
	minPollInterval = 500 * time.Millisecond
	maxPollInterval = 5 * time.Second
	pollsPerAge     = 100

	// One worker alone mostly closes a solve or brings it within its gap limit, so those turns are short.
	closedTurn = 100 * time.Millisecond
	// At a time or memory limit all workers end within a second. A turn is a fiftieth of the solve's time, within these bounds,
	// since the proof and the search state that are uploaded in it grow with that time.
	minLimitTurn  = time.Second
	maxLimitTurn  = 30 * time.Second
	turnsPerSolve = 50
)

var errStoredByAnother = errors.New("another worker has stored the result")

// shared reports whether the process is one of several workers.
func (a *attempt) shared() bool { return a.task.Solve.PodsPerSolve > 1 }

func storedByAnother(ctx context.Context) bool {
	return errors.Is(context.Cause(ctx), errStoredByAnother)
}

// takePart works on a solve until any worker has stored its result.
func (a *attempt) takePart(ctx context.Context, spec instance.Spec) (*store.Result, error) {
	working, stop := context.WithCancelCause(ctx)
	var (
		polling sync.WaitGroup
		found   *store.Result
	)
	polling.Go(func() {
		if found = a.poll(working); found != nil {
			stop(errStoredByAnother)
		}
	})
	stored, err := a.complete(working, spec)
	stopped := working.Err() != nil
	stop(nil)
	polling.Wait()
	if err == nil {
		return stored, nil
	}
	if found == nil {
		found = a.lookOnce(ctx)
	}
	if found != nil {
		if !stopped {
			a.logf("another worker has stored the result, and this one failed: %v", err)
		}
		err = nil
	}
	return found, err
}

// poll returns the result once it is in the store, or nil once ctx has ended.
func (a *attempt) poll(ctx context.Context) *store.Result {
	for started := time.Now(); delay.Sleep(ctx, min(max(time.Since(started)/pollsPerAge, minPollInterval), maxPollInterval)); {
		if result := a.look(ctx); result != nil {
			return result
		}
	}
	return nil
}

// look returns the result, or nil if the store does not give one.
func (a *attempt) look(ctx context.Context) *store.Result {
	if result, err := a.store.Read(ctx, a.key); err == nil && a.isFinished(result) {
		return result
	}
	return nil
}

// lookOnce is look with a short time of its own, so that it also works in a process that is stopping.
func (a *attempt) lookOnce(ctx context.Context) *store.Result {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	return a.look(ctx)
}

// awaitTurn waits until this worker may upload its own result, and returns another's if that is stored by then.
// Worker 0 has the first turn, 1 the second, 2 and 3 the third, and so on in doubling groups. So few upload at
// once, and a worker waits at most eight turns for others that may not exist.
func (a *attempt) awaitTurn(ctx context.Context, own *store.Result) *store.Result {
	turn := closedTurn
	if own.Status == store.TimeLimit || own.Status == store.MemoryLimit {
		turn = min(max(time.Duration(own.Seconds*float64(time.Second))/turnsPerSolve, minLimitTurn), maxLimitTurn)
	}
	delay.Sleep(ctx, turn*time.Duration(bits.Len(uint(a.task.Worker))))
	return a.lookOnce(ctx)
}

// warn logs a problem with a search state, unless the cause may be that another worker has finished and removed it.
func (a *attempt) warn(ctx context.Context, err error) {
	if !a.shared() || !errors.Is(err, fs.ErrNotExist) || a.lookOnce(ctx) == nil {
		a.logf("%v", err)
	}
}
