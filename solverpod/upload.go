package solverpod

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/cenkalti/backoff/v5"

	"nestsolve.dev/nestsolve/store"
)

const (
	// gracePeriod is how long a process that was told to stop may spend saving its work. Kubernetes
	// kills it after 30 s, unless the pod says otherwise.
	gracePeriod = 20 * time.Second
	// cleanUpTimeout bounds the writes that may fail without harm.
	cleanUpTimeout = 3 * time.Second
)

var errUnstored = errors.New("the solve finished, but its result could not be stored")

// withGrace returns a context that ends some time after ctx does.
func withGrace(ctx context.Context, period time.Duration) (context.Context, context.CancelFunc) {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		sleep(extended, period)
		cancel()
	})
	return extended, func() {
		stop()
		cancel()
	}
}

// retryWrite repeats a write with exponential back-off, and returns the last error that storage gave.
func retryWrite(ctx context.Context, timeout time.Duration, write func() error, waiting func(error)) error {
	pauses := backoff.NewExponentialBackOff()
	pauses.MaxInterval = 10 * time.Second
	var last error
	_, err := backoff.Retry(ctx, func() (struct{}, error) {
		err := write()
		if last == nil || ctx.Err() == nil {
			last = err
		}
		return struct{}{}, err
	}, backoff.WithBackOff(pauses), backoff.WithMaxElapsedTime(timeout),
		backoff.WithNotify(func(err error, _ time.Duration) { waiting(err) }))
	if err != nil {
		return cmp.Or(last, err)
	}
	return nil
}

// finished returns the result under the solve's key in a store, or nil if that must be solved.
func (a *attempt) finished(ctx context.Context, from *store.Store) (*store.Result, error) {
	result, err := from.Read(ctx, a.key)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case errors.Is(err, store.ErrDamaged):
		a.logf("replacing a result: %v", err)
		return nil, nil
	case err != nil:
		return nil, err
	case !result.Status.Finished() || result.Instance.Hash != a.instance.Hash:
		a.logf("replacing %s, which is not a finished result of this solve", from.Locate(a.key))
		return nil, nil
	}
	return result, nil
}

// upload stores a result after its proof, and returns the one that is kept, which is another pod's if that
// finished first.
func (a *attempt) upload(ctx context.Context, result *unstored) (*store.Result, error) {
	result.Key = a.key
	forProof, cancel := withGrace(ctx, proofGracePeriod)
	defer cancel()
	ctx, cancel = withGrace(ctx, gracePeriod)
	defer cancel()
	if err := a.recordProof(forProof, result); err != nil {
		return nil, err
	}
	if _, err := result.WriteTo(io.Discard); err != nil {
		return nil, err
	}
	// Until it is stored, the summary has no outcome.
	pending := result.Summary()
	pending.Outcome, pending.Key, pending.Message = "", "", ""
	a.announcer.announce(pending)

	kept := result.Result
	err := retryWrite(ctx, cmp.Or(a.task.Patience, defaultUploadTimeout), func() error {
		if err := a.storeProof(forProof, result); err != nil {
			return err
		}
		data, _ := result.Encode() // It has been encoded before.
		createErr := a.store.Create(ctx, a.key, data)
		if createErr == nil {
			return nil
		}
		// A server may refuse the second writer by closing the connection, so look for a result after any error.
		first, err := a.finished(ctx, a.store)
		switch {
		case first != nil:
			kept = first
			return nil
		case !errors.Is(createErr, fs.ErrExist):
			return createErr
		case err != nil:
			return err
		}
		return a.store.Put(ctx, a.key, data) // The stored object is damaged.
	}, func(err error) {
		pending.Reason, pending.Message = ReasonStorageUnavailable, "the result waits to be stored: "+err.Error()
		a.announcer.announce(pending)
	})
	if err != nil {
		return nil, storageUnavailable(fmt.Errorf("%w (%s): %w", errUnstored, a.saveUnstored(context.WithoutCancel(ctx), result), err))
	}
	return kept, nil
}

// saveUnstored keeps a result that could not be uploaded, and says where.
func (a *attempt) saveUnstored(ctx context.Context, result *unstored) string {
	if folder, err := store.Open(a.task.Rescue); err == nil {
		if err := result.putProof(ctx, folder); err != nil {
			a.giveUpProof(result, "the proof was given up, because storage was unavailable and it could not be kept: "+err.Error())
		}
		if folder.Write(ctx, a.key, result.Result) == nil {
			return "the next run stores it from " + folder.Locate(a.key)
		}
	}
	if result.Proof.Written() {
		a.giveUpProof(result, "the proof was given up, because storage was unavailable and a log cannot hold it")
	}
	line, _ := json.Marshal(result.Result) // It has been encoded before.
	a.logf("unstored result %s: %s", a.key, line)
	return "it is in the log"
}

// loadUnstored returns the result that an earlier attempt could not store, or nil.
func (a *attempt) loadUnstored(ctx context.Context) *unstored {
	folder, err := store.Open(a.task.Rescue)
	if err != nil {
		return nil
	}
	result, _ := a.finished(ctx, folder) // What cannot be read is solved again.
	if result == nil {
		return nil
	}
	return withKeptProof(ctx, result, folder)
}

// cleanUp removes what a finished result makes obsolete.
func (a *attempt) cleanUp(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	err := errors.Join(a.store.Delete(ctx, store.CheckpointKey(a.key)), a.store.Delete(ctx, failureKey(a.task.Solve)))
	if folder, openErr := store.Open(a.task.Rescue); openErr == nil {
		if rescued, readErr := folder.Read(ctx, a.key); readErr == nil && rescued.Proof.Written() {
			err = errors.Join(err, folder.Delete(ctx, store.ProofKey(a.key, rescued.Proof.SHA256)))
		}
		err = errors.Join(err, folder.Delete(ctx, a.key))
	}
	if err != nil {
		a.logf("the result is stored, but cleaning up failed: %v", err)
	}
}
