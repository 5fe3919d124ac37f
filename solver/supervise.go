package solver

// Keeping the time limit when a method cannot stop at once. Some steps cannot be interrupted, such as the
// LPs in HiGHS's MIP solver or a pass over a matrix of gigabytes. So a method runs on a goroutine of its
// own, and is abandoned if it does not return soon after the limit. It then stops at its next check of
// the context, and nothing that it finds until then is seen.

import (
	"context"
	"time"

	"nestsolve.dev/nestsolve/internal/base/abandoned"
)

// supervise runs a method, and waits for it only briefly once ctx has ended.
//
// The recorder works on the caller's goroutine, while the method waits. Afterwards it has a copy of the run.
func supervise(ctx context.Context, rec *recorder, method func() error) error {
	changed, noted, finished, returned := make(chan struct{}), make(chan struct{}), make(chan error, 1), make(chan struct{})
	rec.run.OnChange(func() {
		select {
		case changed <- struct{}{}:
			select {
			case <-noted:
			case <-returned:
			}
		case <-returned:
		}
	})
	defer func() {
		rec.follow(rec.run.Copy())
		close(returned)
	}()
	go func() { finished <- method() }()

	var giveUp <-chan time.Time
	for stop := ctx.Done(); ; {
		select {
		case <-changed:
			rec.note()
			noted <- struct{}{}
		case <-stop:
			stop, giveUp = nil, time.After(stopGrace)
		case <-giveUp:
			abandoned.Add(finished)
			return ctx.Err()
		case err := <-finished:
			return err
		}
	}
}
