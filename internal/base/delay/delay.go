// Package delay waits within a context, and lets work outlast one.
package delay

import (
	"context"
	"time"
)

// Sleep waits, and reports whether ctx is still live.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// WithGrace returns a context that is cancelled some time after ctx ends. It has no deadline.
func WithGrace(ctx context.Context, grace time.Duration) (graced context.Context, stop func()) {
	graced, cancel := context.WithCancel(context.WithoutCancel(ctx))
	unhook := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return graced, func() {
		unhook()
		cancel()
	}
}
