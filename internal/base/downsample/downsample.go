// Package downsample keeps the history of a solve short.
package downsample

// MaxHistory is the most entries that a history keeps.
const MaxHistory = 512

// History drops every other entry until a history fits. It keeps the first and the last.
func History[T any](history []T) []T {
	for n := len(history); n > MaxHistory; n = len(history) {
		for k := range n / 2 {
			history[k] = history[2*k]
		}
		history = append(history[:n/2], history[n-1])
	}
	return history
}
