package controllers

// This file names attempts and their Jobs.

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/types"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func shortHash(parts ...any) string {
	data, _ := json.Marshal(parts) // API types always encode
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:6])
}

// attemptID identifies the current attempt of the task with that owner.
func attemptID(owner types.UID, attempts v1.Attempts) string {
	return fmt.Sprintf("%s-%d", shortHash(owner), attempts.Failures+attempts.Restarts)
}

// jobName names a task's current attempt. Two operators, or one that has restarted, compute the same
// name, so the API server lets only one of them create the Job.
func (t *task) jobName() string {
	var head, tail string
	switch {
	case len(t.members) > 0:
		head, tail = t.members[0].name, "-"+t.members[0].attempt
	case t.role == roleReport:
		head, tail = t.owner.GetName(), "-report-"+attemptID(t.owner.GetUID(), *t.attempts)
	default:
		head, tail = t.owner.GetName(), "-"+attemptID(t.owner.GetUID(), *t.attempts)
	}
	limit := 63
	if t.workers > 0 {
		limit -= len("-255") // A worker's host name is the Job's name and its index.
	}
	head = strings.ReplaceAll(head, ".", "-")
	return strings.TrimRight(head[:min(len(head), limit-len(tail))], "-") + tail
}
