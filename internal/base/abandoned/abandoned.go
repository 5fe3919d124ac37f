// Package abandoned counts the goroutines that still work although nothing waits for them. They take
// processor time and memory from whatever the process does next.
package abandoned

import "sync/atomic"

var running atomic.Int64

// Add counts a goroutine until it sends on finished.
func Add[T any](finished <-chan T) {
	running.Add(1)
	go func() {
		<-finished
		running.Add(-1)
	}()
}

// Any reports whether one is still running.
func Any() bool { return running.Load() > 0 }
