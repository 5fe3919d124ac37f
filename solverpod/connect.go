package solverpod

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"github.com/cenkalti/backoff/v5"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/store"
)

// Connect opens the store that takes the results, and checks that it can be written to. A
// failure other than refused credentials is passed to retrying and tried again, for
// ContactPatience. If that is set, Connect returns within twice that time.
func (p Place) Connect(ctx context.Context, retrying func(error)) (*store.Store, error) {
	opened, err := p.Open()
	if err != nil {
		return nil, err
	}
	if p.ContactPatience <= 0 {
		return opened, opened.Check(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, 2*p.ContactPatience)
	defer cancel()
	return opened, retryWrite(ctx, p.ContactPatience, func() error {
		err := opened.Check(ctx)
		if errors.Is(err, fs.ErrPermission) {
			return backoff.Permanent(err)
		}
		return err
	}, retrying)
}

// connect opens the store, unless an earlier solve has. It prints a summary for each failed try, and one when the wait is over.
func (a *attempt) connect(ctx context.Context) error {
	if a.store != nil {
		return nil
	}
	waited := false
	opened, err := a.task.Connect(ctx, func(err error) {
		waited = true
		a.announcer.print(v1.Summary{Reason: ReasonStorageUnavailable, Message: err.Error()})
	})
	if err != nil {
		return storageUnavailable(err)
	}
	a.store, a.started = opened, time.Now()
	if waited {
		a.announcer.print(v1.Summary{Message: "storage answers"})
	}
	return nil
}
