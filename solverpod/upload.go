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

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/store"
)

const (
	// gracePeriod is how long a process that was told to stop may spend saving its work. Kubernetes
	// kills it after 30 s, unless the pod says otherwise.
	gracePeriod = 20 * time.Second
	// largeObjectGracePeriod is the part of it that a proof and a search state may take. The rest is for the result.
	largeObjectGracePeriod = gracePeriod - 5*time.Second
	// cleanUpTimeout bounds the writes that may fail without harm.
	cleanUpTimeout = 3 * time.Second
)

var errUnstored = errors.New("the solve finished, but its result could not be stored")

// unstored is a finished result that is not in storage yet.
type unstored struct {
	*store.Result
	// text is the encoded result, or nil.
	text []byte
	// writeProof gives the bytes of the result's proof. It is nil if there is none.
	writeProof func(context.Context, io.Writer) error
	// proofStored says that the store has it, and refusals counts the times that it took only other objects.
	proofStored bool
	refusals    int
	// writeState gives the bytes of the search state. It is nil unless that is still to be kept.
	writeState func(context.Context, io.Writer) error
}

// withGrace returns a context that ends some time after ctx does, and with its cause. Once another worker has
// stored the result there is nothing to save, and it ends at once.
func withGrace(ctx context.Context, period time.Duration) (context.Context, context.CancelFunc) {
	extended, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		if !storedByAnother(ctx) {
			delay.Sleep(extended, period)
		}
		cancel(context.Cause(ctx))
	})
	return extended, func() {
		stop()
		cancel(nil)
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
	case !a.isFinished(result):
		a.logf("replacing %s, which is not a finished result of this solve", from.Locate(a.key))
		return nil, nil
	}
	return result, nil
}

func (a *attempt) isFinished(record *store.Result) bool {
	return record.Status.Finished() && record.Instance.Hash == a.instance.Hash
}

// upload stores a result after its proof and its search state, and returns the one that is kept, which is
// another pod's if that finished first. The result comes last because whoever sees it removes the checkpoints,
// from which the other two are gathered.
func (a *attempt) upload(ctx context.Context, result *unstored) (*store.Result, error) {
	result.Key = a.key
	forLarge, cancel := withGrace(ctx, largeObjectGracePeriod)
	defer cancel()
	ctx, cancel = withGrace(ctx, gracePeriod)
	defer cancel()
	// Until it is stored, the summary has no outcome.
	pending := result.Summary()
	pending.Outcome, pending.Key, pending.Message = "", "", ""
	a.announcer.announce(pending)

	var kept *store.Result
	err := retryWrite(ctx, cmp.Or(a.task.Patience, defaultUploadTimeout), func() (err error) {
		if err := a.storeProof(forLarge, result); err != nil {
			return err
		}
		if err := a.keepState(forLarge, result); err != nil {
			return err
		}
		kept, err = a.storeResult(ctx, result)
		return err
	}, func(err error) {
		pending.Reason, pending.Message = ReasonStorageUnavailable, "the result waits to be stored: "+err.Error()
		a.announcer.announce(pending)
	})
	if _, permanent := errors.AsType[*backoff.PermanentError](err); err == nil || permanent || storedByAnother(ctx) {
		return kept, err
	}
	return nil, storageUnavailable(fmt.Errorf("%w (%s): %w", errUnstored, a.saveUnstored(context.WithoutCancel(ctx), result), err))
}

// storeResult makes one try at storing a result, and returns the one that is kept.
func (a *attempt) storeResult(ctx context.Context, result *unstored) (*store.Result, error) {
	if result.text == nil {
		text, err := result.Encode()
		if err != nil {
			return nil, backoff.Permanent(err)
		}
		result.text = text
	}
	createErr := a.store.Create(ctx, a.key, result.text)
	if createErr == nil {
		return result.Result, nil
	}
	// A server may refuse the second writer by closing the connection, so look for a result after any error.
	first, err := a.finished(ctx, a.store)
	switch {
	case first != nil:
		return first, nil
	case !errors.Is(createErr, fs.ErrExist):
		return nil, createErr
	case err != nil:
		return nil, err
	}
	return result.Result, a.store.Put(ctx, a.key, result.text) // The stored object is damaged.
}

// saveUnstored keeps a result that could not be uploaded, and says where.
func (a *attempt) saveUnstored(ctx context.Context, result *unstored) string {
	if result.text = nil; result.writeState != nil {
		a.logf("%s: storage was unavailable", stateNotKept)
	}
	if result.writeProof != nil && result.Proof == nil {
		a.giveUpProof(result, "the proof was given up, because storage was unavailable and holds parts of it")
	}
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
	line, _ := json.Marshal(result.Result) // Its figures are finite.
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
