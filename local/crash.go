package local

// This file finds out why a child process ended unexpectedly.

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	maxLogBytes   = 64 << 10
	reasonCrashed = "Crashed"
)

// exitMatchesSummary reports whether a child exited normally, with a last summary that agrees with its
// exit code.
func exitMatchesSummary(exit int, last v1.Summary) bool {
	switch exit {
	case solverpod.ExitStored:
		return last.Outcome.HasResult()
	case solverpod.ExitGiveUp, solverpod.ExitRetry:
		return last.Outcome == v1.Failed
	}
	return exit == solverpod.ExitStorage || exit == solverpod.ExitInterrupted
}

// crashSummary adds to the last known summary why a child ended without storing a result or giving a
// reason. oomKillsBefore is the count of [machine.OOMKills] from before the attempt.
func crashSummary(end attemptOutput, overdue bool, oomKillsBefore int64) v1.Summary {
	last := end.last.Summary
	last.Outcome, last.Reason, last.Key = v1.Failed, reasonCrashed, ""
	switch {
	case overdue:
		last.Reason, last.Message = batch.ReasonOverdue, batch.MessageOverdue
	case endedBy(end.state, syscall.SIGKILL) && machine.OOMKills() > oomKillsBefore:
		last.Outcome, last.Reason = v1.OOMKilled, string(v1.OOMKilled)
		last.Message = "the system ran out of memory and killed the solver: lower limits.memory or the parallelism"
	default:
		last.Message = strings.TrimSuffix(fmt.Sprintf("the solver ended unexpectedly (%v): %s", cmp.Or(end.err, io.ErrUnexpectedEOF), crashLine(end.log)), ": ")
	}
	return last
}

// headBuffer keeps the beginning of what is written to it, where a crash names its cause.
type headBuffer struct{ text bytes.Buffer }

func (b *headBuffer) Write(p []byte) (int, error) {
	b.text.Write(p[:min(len(p), maxLogBytes-b.text.Len())])
	return len(p), nil
}

// crashLine returns the line of a crashed child's log that most likely names the cause.
func crashLine(log string) string {
	var chosen string
	for line := range strings.Lines(strings.TrimSpace(log)) {
		chosen = strings.TrimSpace(line)
		if strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ") || strings.HasPrefix(line, "SIG") {
			break
		}
	}
	return fmt.Sprintf("%.500s", chosen)
}

func endedBy(state *os.ProcessState, signal syscall.Signal) bool {
	if state == nil {
		return false
	}
	status, ok := state.Sys().(syscall.WaitStatus)
	return ok && status.Signaled() && status.Signal() == signal
}
