package solverpod

import (
	"encoding/json"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
)

// maxTerminationMessage is the most bytes that Kubernetes keeps of a termination message.
const maxTerminationMessage = 4096

// LastSummary returns the last complete summary in a termination message or in the tail of a log.
// In the log of a batch, that may be an earlier solve's.
func LastSummary(text string) (v1.Summary, bool) {
	for _, line := range slices.Backward(strings.Split(text, "\n")) {
		var summary v1.Summary
		if json.Unmarshal([]byte(line), &summary) == nil && summary != (v1.Summary{}) {
			return summary, true
		}
	}
	return v1.Summary{}, false
}

// encodeLine returns one line of JSON that fits a termination message and a status.
func encodeLine(summary batch.Line) []byte {
	message := []rune(summary.Message)
	for limit := v1.MaxMessageLength; ; limit /= 2 {
		if len(message) > limit {
			// Cut the middle: a message begins with where the error is, and ends with its cause.
			summary.Message = string(message[:limit/2]) + "…" + string(message[len(message)-max(limit/2-1, 0):])
		}
		line, _ := json.Marshal(summary) // Its figures are finite, so it always encodes.
		if len(line) < maxTerminationMessage || limit == 0 {
			return append(line, '\n')
		}
	}
}
