package solverpod

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"nestsolve.dev/nestsolve/store"
)

func attemptOnAFolder(t *testing.T) *attempt {
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return &attempt{worker: &worker{store: s}, key: "results/a/a.json"}
}

func TestWorkersUploadInTurns(t *testing.T) {
	for _, c := range []struct {
		worker  int
		status  store.Status
		seconds float64
		want    time.Duration
	}{
		{0, store.TimeLimit, 3600, 0},
		{1, store.TimeLimit, 3, time.Second},
		{3, store.MemoryLimit, 500, 20 * time.Second},
		{255, store.TimeLimit, 86400, 4 * time.Minute},
		{255, store.Optimal, 86400, 800 * time.Millisecond},
	} {
		synctest.Test(t, func(t *testing.T) {
			a, started := attemptOnAFolder(t), time.Now()
			a.task.Worker = c.worker
			if first := a.awaitTurn(t.Context(), &store.Result{Status: c.status, Seconds: c.seconds}); first != nil || time.Since(started) != c.want {
				t.Errorf("%+v: it waits %v on a simulated clock, and finds %v", c, time.Since(started), first)
			}
		})
	}
}

// The next attempt would not look for such a state, and nothing would remove it.
func TestNoSearchStateIsWrittenBeforeTheJSONCheckpoint(t *testing.T) {
	a, refused := attemptOnAFolder(t), errors.New("refused")
	states := stateStore{attempt: a, writeCheckpoint: func(context.Context) error { return refused }}
	err := states.Put(t.Context(), "workers/0", nil)
	if keys, _ := a.store.List(t.Context(), "checkpoints"); !errors.Is(err, refused) || len(keys) > 0 {
		t.Errorf("it wrote %q: %v", keys, err)
	}
}
