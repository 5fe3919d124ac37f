package solver

import (
	"context"
	"errors"
	"testing"

	"nestsolve.dev/nestsolve/internal/base/abandoned"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

func TestAnAbandonedMethodIsCounted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := solveBy(ctx, t, Options{}, func(context.Context, *search.Run, search.Evaluated) error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) || !abandoned.Any() {
		t.Errorf("the error is %v, and a method is counted: %v", err, abandoned.Any())
	}
}
