package solverpod

import (
	"bytes"
	"io"
	"os"
	"sync"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
)

// announcer writes summaries to standard output and to the termination log. Neither may
// stop a solve, so their errors are dropped. It is safe for concurrent use.
type announcer struct {
	mu   sync.Mutex
	out  io.Writer
	log  *os.File
	size int
	// line is the latest that was announced.
	line batch.Line
}

// newAnnouncer returns a working announcer even if it also returns an error from creating the log.
func newAnnouncer(out io.Writer, terminationLog string) (a *announcer, err error) {
	a = &announcer{out: out}
	if terminationLog != "" {
		a.log, err = os.Create(terminationLog)
	}
	return a, err
}

// begin names the solve that the next lines are about. It announces each but the first, which a runner
// assumes, so that a crash is charged to this solve from now on.
func (a *announcer) begin(name string, index int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.line = (batch.Line{Solve: name, Index: index}); index > 0 {
		a.write()
	}
}

func (a *announcer) announce(summary v1.Summary) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.line.Summary = summary
	a.write()
}

// giveBack announces that no solve follows the one at index, unless that has ended.
func (a *announcer) giveBack(index int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.line.Index == index && a.line.Exit == nil && !a.line.Last {
		a.line.Last = true
		a.write()
	}
}

func (a *announcer) gaveBack() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.line.Last
}

// end announces how a solve of a batch ended. It reports whether another follows, which it does only if
// more is set and the rest has not been given back.
func (a *announcer) end(summary v1.Summary, exit int, more bool) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.line.Summary, a.line.Exit, a.line.Last = summary, &exit, a.line.Last || !more
	a.write()
	return !a.line.Last
}

// write announces a.line. The caller holds the lock.
func (a *announcer) write() {
	text := encodeLine(a.line)
	if a.log != nil {
		// Each write is padded to cover the previous one, so a kill at any moment leaves a complete summary.
		a.size = max(a.size, len(text))
		_, _ = a.log.WriteAt(append(bytes.Clone(text), bytes.Repeat([]byte(" "), a.size-len(text))...), 0)
		_ = a.log.Truncate(int64(len(text)))
	}
	_, _ = a.out.Write(text)
}

// print writes a summary to standard output alone, so that it is not taken for the cause of a later crash.
func (a *announcer) print(summary v1.Summary) {
	a.mu.Lock()
	defer a.mu.Unlock()
	line := a.line
	line.Summary = summary
	_, _ = a.out.Write(encodeLine(line))
}

func (a *announcer) latest() v1.Summary {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.line.Summary
}

func (a *announcer) close() {
	if a.log != nil {
		_ = a.log.Close()
	}
}
