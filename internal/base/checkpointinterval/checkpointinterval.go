// Package checkpointinterval says when a solve with one worker writes its checkpoints.
package checkpointinterval

import "time"

const shortest, longest = 2 * time.Second, 30 * time.Second

// At returns the time until the next checkpoint, for a process that has run for that long. The intervals double,
// so a short solve needs no checkpoint, and a killed process loses no more than half of its time.
func At(age time.Duration) time.Duration { return min(max(age, shortest), longest) }
