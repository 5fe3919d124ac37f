package solverpod

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/synctest"

	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// uploadWith uploads an Optimal result with a proof, and returns what the store then has. A real proof takes
// too long to reach these cases.
func uploadWith(ctx context.Context, t *testing.T, writeProof func(context.Context, io.Writer) error) (stored *store.Result, log string, err error) {
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	w := &worker{store: s, stderr: &stderr}
	if w.announcer, err = newAnnouncer(io.Discard, ""); err != nil {
		t.Fatal(err)
	}
	defer w.announcer.close()
	a := &attempt{worker: w, key: "results/a/a.json"}
	_, err = a.upload(ctx, &unstored{Result: &store.Result{SchemaVersion: store.SchemaVersion, Status: store.Optimal}, writeProof: writeProof})
	stored, readErr := s.Read(t.Context(), a.key)
	if readErr != nil && !errors.Is(readErr, fs.ErrNotExist) {
		t.Fatal(readErr)
	}
	return stored, stderr.String(), err
}

func TestResultStandsWhenItsProofIsGivenUp(t *testing.T) {
	neverEnds := func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	}
	for name, test := range map[string]struct {
		// from is the first call that fails. The first call of all gives the hash.
		from int
		fail func(context.Context) error
		want string
	}{
		"too large":               {1, func(context.Context) error { return solver.ErrProofTooLarge }, solver.ErrProofTooLarge.Error()},
		"stopped while hashing":   {1, neverEnds, "the process had to stop"},
		"stopped while uploading": {2, neverEnds, "the process had to stop"},
		"parts not given":         {1, func(context.Context) error { return storageUnavailable(errors.New("slow down")) }, "slow down"},
		"refused":                 {2, func(context.Context) error { return errors.New("over the quota") }, "storage did not take it"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				stopped, stop := context.WithCancel(t.Context())
				stop()
				calls := 0
				stored, log, err := uploadWith(stopped, t, func(ctx context.Context, w io.Writer) error {
					if calls++; calls >= test.from {
						return test.fail(ctx)
					}
					_, err := io.WriteString(w, "a proof")
					return err
				})
				if err != nil || stored.Proof.Written() || !strings.Contains(stored.Proof.Message, test.want) || !strings.Contains(log, test.want) {
					t.Errorf("it stored %+v and logged %q: %v", stored, log, err)
				}
			})
		})
	}
}

func TestNoResultIsStoredWhoseBoundTheSolverCannotProve(t *testing.T) {
	fault := errors.New("internal error")
	if stored, _, err := uploadWith(t.Context(), t, func(context.Context, io.Writer) error { return fault }); stored != nil || !errors.Is(err, fault) {
		t.Errorf("it stored %+v: %v", stored, err)
	}
}
