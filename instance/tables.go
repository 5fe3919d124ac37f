package instance

import (
	"context"
	"errors"
)

func loadTables(context.Context, Spec) (*Loaded, error) {
	return nil, errors.New("planners' tables cannot be read yet")
}
