// Package cover is the default method.
package cover

import (
	"context"
	"errors"

	"nestsolve.dev/nestsolve/solver/internal/search"
)

// Solve runs the method.
func Solve(context.Context, *search.Run) error { return errors.New("the search is not written yet") }
