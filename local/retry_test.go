package local_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	clocktesting "k8s.io/utils/clock/testing"

	"nestsolve.dev/nestsolve/local"
	"nestsolve.dev/nestsolve/solverpod"
)

// pauseClock is a fake clock that records each pause. Unless onPause is set, the pause ends at once.
type pauseClock struct {
	*clocktesting.FakeClock
	mu      sync.Mutex
	pauses  []time.Duration
	onPause func()
}

func (c *pauseClock) After(pause time.Duration) <-chan time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pauses = append(c.pauses, pause)
	ended := c.FakeClock.After(pause)
	if c.onPause != nil {
		c.onPause()
	} else {
		c.Step(pause)
	}
	return ended
}

// planExits makes the first child processes exit with the given codes, and installs a fake clock.
func (env *testEnvironment) planExits(codes ...int) *pauseClock {
	dir := env.TempDir()
	for k, code := range codes {
		must(env.T, os.WriteFile(filepath.Join(dir, strconv.Itoa(k)), []byte(strconv.Itoa(code)), 0o600))
	}
	env.Setenv(exitsVariable, dir)
	clock := &pauseClock{FakeClock: clocktesting.NewFakeClock(time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC))}
	env.options.SetClock(clock)
	return clock
}

const oneRetry = `retries: 1, instances: [{uri: a.txt, facilities: ["1,2"]}]`

func TestRetriesFollowTheSharedPolicy(t *testing.T) {
	const interrupted, outage = solverpod.ExitInterrupted, solverpod.ExitStorage
	for name, c := range map[string]struct {
		exits  []int
		pauses []time.Duration
		output []string
	}{
		"only crashes use up retries": {
			[]int{interrupted, exitPanic, outage, earlySignal},
			[]time.Duration{time.Second, 2 * time.Second, 4 * time.Second, 8 * time.Second},
			[]string{"again", "1 run now"},
		},
		"no retry is left": {
			[]int{exitPanic, exitPanic}, []time.Duration{time.Second}, []string{"1 of 1 solve failed", "panic: a planned crash"},
		},
		"the third outage stops the run": {
			[]int{outage, outage, outage}, []time.Duration{time.Second, 2 * time.Second}, []string{"stopped, because storage is unavailable"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t, map[string]string{"a.txt": path})
			clock := env.planExits(c.exits...)
			_ = env.run(env.manifest(oneRetry), c.output...)
			if !slices.Equal(clock.pauses, c.pauses) {
				t.Errorf("the pauses were %v, want %v", clock.pauses, c.pauses)
			}
		})
	}
}

func TestAFailedSolveRunsAgainInTheNextRun(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	env.planExits(exitPanic, exitPanic, exitPanic)
	_ = env.run(env.manifest(oneRetry), "1 of 1 solve failed")
	env.wantRows("a Failed")
	must(t, env.run(env.manifest(oneRetry), "again"))
	env.wantRows("a Optimal 10")
}

func TestInterruptingARunEndsItsPause(t *testing.T) {
	env := newEnvironment(t, map[string]string{"a.txt": path})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	env.planExits(exitPanic).onPause = cancel
	if err := env.expect(ctx, local.Run, env.manifest(oneRetry), "1 unfinished"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
