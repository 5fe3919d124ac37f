//go:build unix

package launcher

// This file turns a solver's output into events.

import (
	"bytes"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

const (
	chunkBytes = 32 << 10
	// drainTimeout ends a read from a pipe that some process outside the solver's tree still holds open.
	drainTimeout = 2 * time.Second
)

// output copies the two streams of a solver.
type output struct {
	streams []*os.File
	// flooded is closed when the output has passed MaxOutputBytes. The rest is not read.
	flooded chan struct{}
	bytes   atomic.Int64
	// ended is the solver's run time, once it is known.
	ended   atomic.Int64
	copying sync.WaitGroup
}

func copyOutput(p *processes, events chan<- Event, log io.Writer) *output {
	o := &output{streams: []*os.File{p.stdout, p.stderr}, flooded: make(chan struct{})}
	flood := sync.OnceFunc(func() { close(o.flooded) })
	for _, stream := range o.streams {
		o.copying.Go(func() {
			for buffer := make([]byte, chunkBytes); ; {
				if o.ended.Load() > 0 {
					_ = stream.SetReadDeadline(time.Now().Add(drainTimeout))
				}
				n, err := stream.Read(buffer)
				elapsed := time.Since(p.started)
				if ended := o.ended.Load(); ended > 0 {
					elapsed = time.Duration(ended)
				}
				if o.bytes.Add(int64(n)); o.exceeded() {
					flood()
				} else if n > 0 {
					events <- Event{Elapsed: elapsed, Output: bytes.Clone(buffer[:n]), Stderr: stream == p.stderr}
					_, _ = log.Write(buffer[:n])
				}
				if err != nil || o.exceeded() {
					return
				}
			}
		})
	}
	return o
}

func (o *output) exceeded() bool { return o.bytes.Load() > MaxOutputBytes }

// finish returns once all that the solver wrote before it ended has been sent.
func (o *output) finish(ended time.Duration) {
	o.ended.Store(int64(ended))
	for _, stream := range o.streams {
		_ = stream.SetReadDeadline(time.Now().Add(drainTimeout))
	}
	o.copying.Wait()
}
