package solverpod

// A result that names a proof must have it. So the proof is always stored first, under a key that holds its
// hash, and is never deleted from the store. An attempt that loses a race, or is killed between the two
// writes, may leave a proof that no result names.

import (
	"context"
	"io"

	"nestsolve.dev/nestsolve/store"
)

// unstored is a finished result that is not in storage yet.
type unstored struct {
	*store.Result
	// writeProof gives the bytes of the proof that the result names, if it names one.
	writeProof func(context.Context, io.Writer) error
}

// withProof records a solve's proof in its result, or why that was given up. write is that of a solver.Proof.
func (a *attempt) withProof(ctx context.Context, result *store.Result, write func(context.Context, io.Writer) error) (*unstored, error) {
	ctx, cancel := withGracePeriod(ctx)
	defer cancel()
	recorded, err := store.NewProof(func(w io.Writer) error { return write(ctx, w) })
	switch {
	case err == nil:
		recorded.Key, result.Proof = store.ProofKey(a.key, recorded.SHA256), recorded
		return &unstored{Result: result, writeProof: write}, nil
	case ctx.Err() != nil:
		return nil, err
	}
	a.logf("the result has no proof: %v", err)
	result.Proof = &store.Proof{Message: err.Error()}
	return &unstored{Result: result}, nil
}

// putProof stores the proof that the result names, if it names one.
func (u *unstored) putProof(ctx context.Context, to *store.Store) error {
	if !u.Proof.Written() {
		return nil
	}
	return to.PutStream(ctx, u.Proof.Key, u.Proof.Bytes, func(w io.Writer) error { return u.writeProof(ctx, w) })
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
