package solverpod

import (
	"context"
	"io"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// A real proof takes too long to outgrow the least memory limit.
func TestResultStandsWhenItsProofIsGivenUp(t *testing.T) {
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	w := &worker{store: s, stderr: &log}
	if w.announcer, err = newAnnouncer(io.Discard, ""); err != nil {
		t.Fatal(err)
	}
	defer w.announcer.close()
	a := &attempt{worker: w, key: "results/a/a.json"}
	result, err := a.withProof(t.Context(), &store.Result{SchemaVersion: store.SchemaVersion, Status: store.Optimal},
		func(context.Context, io.Writer) error { return solver.ErrProofTooLarge })
	if err == nil {
		_, err = a.upload(t.Context(), result)
	}
	if err != nil {
		t.Fatal(err)
	}
	stored, err := s.Read(t.Context(), a.key)
	if err != nil {
		t.Fatal(err)
	}
	if want := solver.ErrProofTooLarge.Error(); *stored.Proof != (store.Proof{Message: want}) || !strings.Contains(log.String(), want) {
		t.Errorf("it stored %+v and logged %q", stored.Proof, &log)
	}
}
