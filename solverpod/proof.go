package solverpod

// A result that names a proof must have it. So the proof is always stored first, under a key that holds its
// hash, and is never deleted from the store. An attempt that loses a race, or is killed between the two
// writes, may leave a proof that no result names.
//
// A proof may take gigabytes, and must not cost the result. It is given up if storage takes other objects
// and not the proof, or if the process is told to stop and the grace period is too short for it.

import (
	"context"
	"errors"
	"io"

	"github.com/cenkalti/backoff/v5"

	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// maxProofRefusals is how often storage may fail to take a proof while it takes another object.
const maxProofRefusals = 3

// recordProof gives a new result the size, hash and key of its proof. An error of the store is returned as it is.
// Any other is permanent: it is a fault of the solver, whose bound is then not to be trusted.
func (a *attempt) recordProof(ctx context.Context, u *unstored) error {
	if u.writeProof == nil || u.Proof != nil {
		return nil
	}
	recorded, err := store.NewProof(func(w io.Writer) error { return u.writeProof(ctx, w) })
	switch {
	case err == nil:
		recorded.Key, u.Proof = store.ProofKey(a.key, recorded.SHA256), recorded
	case errors.Is(err, solver.ErrProofTooLarge):
		a.giveUpProof(u, err.Error())
	case ctx.Err() != nil, isStorageError(err):
		return err
	default:
		return backoff.Permanent(err)
	}
	return nil
}

const stoppedBeforeProof = "the proof was given up, because the process had to stop before it was stored"

// storeProof returns nil once the result names no proof that the store lacks.
func (a *attempt) storeProof(ctx context.Context, u *unstored) error {
	if u.proofStored {
		return nil
	}
	err := a.recordProof(ctx, u)
	if err == nil {
		err = u.putProof(ctx, a.store)
	}
	switch _, permanent := errors.AsType[*backoff.PermanentError](err); {
	case err == nil:
		u.proofStored = true
	case permanent, storedByAnother(ctx):
		return err
	case ctx.Err() != nil:
		a.giveUpProof(u, stoppedBeforeProof)
	case a.store.Check(ctx) != nil:
		return err
	default:
		if u.refusals++; u.refusals < maxProofRefusals {
			return err
		}
		a.giveUpProof(u, "the proof was given up, because storage did not take it: "+err.Error())
	}
	return nil
}

func (u *unstored) putProof(ctx context.Context, to *store.Store) error {
	if u.writeProof == nil {
		return nil
	}
	return to.PutStream(ctx, u.Proof.Key, u.Proof.Bytes, func(w io.Writer) error { return u.writeProof(ctx, w) })
}

func (a *attempt) giveUpProof(u *unstored, message string) {
	a.logf("%s", message)
	u.Proof, u.writeProof, u.text = &store.Proof{Message: message}, nil, nil
}

// withKeptProof returns a result of a folder with the proof that is kept beside it, or nil if that is missing or damaged.
func withKeptProof(ctx context.Context, result *store.Result, folder *store.Store) *unstored {
	if !result.Proof.Written() {
		return &unstored{Result: result}
	}
	write := func(ctx context.Context, w io.Writer) error {
		return folder.GetStream(ctx, result.Proof.Key, result.Proof.Bytes, w)
	}
	if intact, _ := result.Proof.Matches(func(w io.Writer) error { return write(ctx, w) }); !intact {
		return nil
	}
	return &unstored{Result: result, writeProof: write}
}
