// Package joint makes the figures of a solve from those of its workers.
package joint

import (
	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/pcenter"
)

// Best returns a worker's summary with the lower value, the higher bound and the longer time of
// its own and another's. Each worker's figures hold for the whole solve, but may lag behind the others'.
func Best(s, other v1.Summary) v1.Summary {
	if s.Problem != "" && other.Problem != "" && s.Problem != other.Problem {
		return s // The instance's file has changed.
	}
	if other.Value != nil && (s.Value == nil || *other.Value < *s.Value || *other.Value == *s.Value && !other.ValueIsUpperBound) {
		s.Value, s.ValueIsUpperBound = other.Value, other.ValueIsUpperBound
	}
	if other.Bound != nil && (s.Bound == nil || *other.Bound > *s.Bound) {
		s.Bound = other.Bound
	}
	if s.Value != nil && s.Bound != nil {
		s.Gap = new(pcenter.Gap(*s.Value, min(*s.Bound, *s.Value)))
	}
	s.Seconds, s.Resumed = max(s.Seconds, other.Seconds), s.Resumed || other.Resumed
	return s
}
