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
	"time"

	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

const (
	// proofGracePeriod is the part of the grace period that a proof may take. The rest is for the result.
	proofGracePeriod = gracePeriod - 5*time.Second
	// maxProofRefusals is how often storage may fail to take a proof while it takes another object.
	maxProofRefusals = 3
)

// unstored is a finished result that is not in storage yet.
type unstored struct {
	*store.Result
	// writeProof gives the bytes of the result's proof. It is nil if there is none.
	writeProof func(context.Context, io.Writer) error
	// proofStored says that the store has it, and refusals counts the times that it took only other objects.
	proofStored bool
	refusals    int
}

// recordProof gives a new result the size, hash and key of its proof, or the reason why it has none. An
// error is a fault of the solver, whose bound is then not to be trusted.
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
	case ctx.Err() != nil:
		a.giveUpProof(u, stoppedBeforeProof)
	default:
		return err
	}
	return nil
}

const stoppedBeforeProof = "the proof was given up, because the process had to stop before it was stored"

// storeProof returns nil once the result names no proof that the store lacks.
func (a *attempt) storeProof(ctx context.Context, u *unstored) error {
	if u.proofStored {
		return nil
	}
	switch err := u.putProof(ctx, a.store); {
	case err == nil:
		u.proofStored = true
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
	u.Proof, u.writeProof = &store.Proof{Message: message}, nil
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
