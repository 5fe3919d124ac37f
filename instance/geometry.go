package instance

import "context"

func (s *sheet) findGeometry(context.Context, map[string]string) error { return nil }
