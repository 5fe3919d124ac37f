package solverpod

// The removal of what a finished result makes obsolete.

import (
	"context"
	"errors"
	"strings"
	"time"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/store"
)

// removalTimeout bounds the removal of checkpoints. With proofs, a long solve has thousands of objects.
const removalTimeout = time.Minute

// cleanUp removes a finished solve's checkpoints, its record of a failure, and its copy in the Rescue folder.
func (a *attempt) cleanUp(ctx context.Context) {
	quick, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	err := a.store.Delete(quick, failureKey(a.task.Solve))
	if folder, openErr := store.Open(a.task.Rescue); openErr == nil {
		if rescued, readErr := folder.Read(quick, a.key); readErr == nil && rescued.Proof.Written() {
			err = errors.Join(err, folder.Delete(quick, store.ProofKey(a.key, rescued.Proof.SHA256)))
		}
		err = errors.Join(err, folder.Delete(quick, a.key))
	}
	// With one worker, there is no search state without the JSON checkpoint.
	found := a.shared() || a.hasCheckpoint.Load()
	if !found {
		var hasErr error
		found, hasErr = a.store.Has(quick, store.CheckpointKey(a.key))
		err = errors.Join(err, hasErr)
	}
	if found {
		ctx, cancel := withGrace(ctx, cleanUpTimeout)
		defer cancel()
		err = errors.Join(err, removeCheckpoints(ctx, a.store, a.key))
	}
	if err != nil {
		a.logf("the result is stored, but cleaning up failed: %v", err)
	}
}

func removeCheckpoints(ctx context.Context, from *store.Store, resultKey string) error {
	ctx, cancel := context.WithTimeout(ctx, removalTimeout)
	defer cancel()
	if err := from.DeleteFolder(ctx, storelayout.FolderFor(storelayout.Checkpoints, resultKey)); err != nil {
		return err
	}
	return from.Delete(ctx, store.CheckpointKey(resultKey))
}

// RemoveCheckpoints removes the checkpoints of the solves that have a result. A solver process does that itself,
// unless it is killed between a write and its clean-up.
func RemoveCheckpoints(ctx context.Context, from *store.Store, entries []campaign.Entry) error {
	keys, err := from.List(ctx, storelayout.Checkpoints)
	if err != nil || len(keys) == 0 {
		return err
	}
	// Both the JSON checkpoint and the folder beside it are checkpoints/INSTANCE/NAME.
	const folderParts = 3
	left := map[string]bool{}
	for _, key := range keys {
		if parts := strings.Split(strings.TrimSuffix(key, ".json"), "/"); len(parts) >= folderParts {
			left[strings.Join(parts[:folderParts], "/")+"/"] = true
		}
	}
	for _, entry := range entries {
		if s := entry.Summary; s.Outcome.HasResult() && left[storelayout.FolderFor(storelayout.Checkpoints, s.Key)] {
			if err := removeCheckpoints(ctx, from, s.Key); err != nil {
				return err
			}
		}
	}
	return nil
}
