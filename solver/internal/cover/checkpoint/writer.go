package checkpoint

// Writing this worker's checkpoint. A goroutine takes a snapshot in each interval, stores the new refutations,
// and only then the state that rests on them.

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"nestsolve.dev/nestsolve/internal/base/checkpointinterval"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

type writer struct {
	// mutex is held for a whole checkpoint. It guards saved, pending and relay.
	mutex sync.Mutex
	saved prooflog.Saved
	// pending holds the segments that are counted as saved and are not stored yet. Each is written until that
	// succeeds, so a name only ever has one content.
	pending []prooflog.Refutations
	relay   relay
	// size is that of the last checkpoint.
	size atomic.Int64
}

// Elapsed returns the wall-clock time of the solve, over all processes.
func (x *Exchange) Elapsed() time.Duration { return x.earlier + x.Lag() + time.Since(x.started) }

// Lag returns how much further the solve had come at this process's start than the states that it read then showed.
func (x *Exchange) Lag() time.Duration { return time.Duration(x.lag.Load()) }

// Start keeps writing and reading checkpoints, if there is a store. history returns the solve's history so far.
// Once stop has returned, no more requests are made.
func (x *Exchange) Start(ctx context.Context, history func() []Improvement) (stop func()) {
	if x.Store == nil {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	if x.Workers > 1 {
		x.reader.inbox, x.reader.read = map[string]received{}, make(chan struct{}, 1)
		running.Go(func() { x.keepReading(ctx) })
	}
	running.Go(func() { x.keepWriting(ctx, history) })
	return func() {
		cancel()
		running.Wait()
	}
}

// interval returns the time from one checkpoint to the next.
func (x *Exchange) interval() time.Duration {
	if x.Workers <= 1 {
		return checkpointinterval.At(time.Since(x.started))
	}
	read := min(peers, x.Workers-1)
	byRequests := time.Duration(read+2) * time.Second / requestsPerSecond
	byBytes := time.Duration(int64(read) * x.writer.size.Load() * int64(time.Second) / bytesPerSecond)
	return max(min(x.Elapsed()/intervalDivisor, longestSharedInterval), byRequests, byBytes)
}

// awaitTurn waits until the next write is due, given when the last began, and reports false if ctx ends first. Several
// workers write right after they have read, which passes news on soonest, or after two intervals if that read hangs.
func (x *Exchange) awaitTurn(ctx context.Context, last time.Time, interval time.Duration) bool {
	if x.Workers > 1 {
		interval *= 2
	}
	select {
	case <-x.reader.read:
	case <-time.After(time.Until(last.Add(interval))):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

func (x *Exchange) keepWriting(ctx context.Context, history func() []Improvement) {
	failing := false
	for last, interval := time.Now(), x.interval(); x.awaitTurn(ctx, last, interval); {
		last, interval = time.Now(), x.interval()
		err := x.Capture(history()).Save(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			x.Warn(fmt.Errorf("the search state was not stored, and solving continues: %w", err))
		}
		failing = err != nil
	}
}

// Captured is the state of this process at one moment.
type Captured struct {
	exchange *Exchange
	// checkpoint lists the other processes, and not yet this one.
	checkpoint Checkpoint
	self       Process
	log        prooflog.Contents
	gathered   gathering
}

// Capture returns the state as it is now, with a history that is no newer. Any goroutine may call it.
func (x *Exchange) Capture(history []Improvement) *Captured {
	snapshot := x.known.Snapshot()
	timeline := x.timeline
	timeline.History = history
	if math.IsNaN(timeline.RootBound) {
		timeline.Preprocessing, timeline.RootBound = x.earlier+snapshot.Stats.Preprocessing, snapshot.Stats.RootBound
	}
	x.mutex.Lock()
	defer x.mutex.Unlock()
	x.self.Version++
	self := x.self
	self.Elapsed, self.CPU, self.PeakMemory = x.Elapsed(), machine.CPUTime(), machine.PeakMemory()
	self.Nodes, self.Cuts, self.Position = snapshot.Stats.Nodes, snapshot.Stats.Cuts, snapshot.Hints.Position
	return &Captured{exchange: x, self: self, log: snapshot.Log, checkpoint: Checkpoint{
		Facts: snapshot.Facts, Worker: x.Worker, Hints: snapshot.Hints, Coarse: snapshot.Coarse,
		Refuted: x.Proof, Processes: slices.Clone(x.others), Timeline: timeline,
	}}
}

// Facts returns the facts; do not change them.
func (c *Captured) Facts() state.Facts { return c.checkpoint.Facts }

// Elapsed returns the wall-clock time of the solve.
func (c *Captured) Elapsed() time.Duration { return c.self.Elapsed }

// Save stores the state as this worker's checkpoint, if there is a store.
func (c *Captured) Save(ctx context.Context) error {
	x, w := c.exchange, &c.exchange.writer
	if x.Store == nil {
		return nil
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	// An earlier checkpoint may have left some.
	if err := x.saveSegments(ctx); err != nil {
		return err
	}
	added, saved := c.log.Since(w.saved)
	w.saved = saved
	if x.storedBytes() < storedProofFactor*x.MaxProofBytes {
		w.pending = segments(added)
	}
	if err := x.saveSegments(ctx); err != nil {
		return err
	}
	checkpoint := c.checkpoint
	checkpoint.Processes = append(slices.Clone(checkpoint.Processes), x.withSegments(c.self))
	var relayed relay
	if !x.Proof && x.Workers > 1 {
		place, workers := x.placeAmongLive()
		checkpoint.Facts.Nogoods, relayed = w.relay.choose(checkpoint.Facts.Nogoods, place, workers, x.known.Run.Cover.StoredNogoods)
	}
	size, err := x.objects.put(ctx, workerName(x.Worker), Object{Checkpoint: &checkpoint})
	if err == nil {
		w.relay = relayed
	}
	w.size.Store(int64(size))
	return err
}

func (x *Exchange) saveSegments(ctx context.Context) error {
	for w := &x.writer; len(w.pending) > 0; w.pending = w.pending[1:] {
		self := x.withSegments(Process{})
		size, err := x.objects.put(ctx, segmentName(self.ID, self.Segments), Object{Refutations: w.pending[0]})
		if err != nil {
			return err
		}
		x.mutex.Lock()
		x.self.Segments, x.self.SegmentBytes = x.self.Segments+1, x.self.SegmentBytes+int64(size)
		x.mutex.Unlock()
	}
	return nil
}

// withSegments returns a description of this process, with the segments that it has stored by now.
func (x *Exchange) withSegments(self Process) Process {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	self.ID, self.Segments, self.SegmentBytes = x.self.ID, x.self.Segments, x.self.SegmentBytes
	return self
}

// storedBytes returns the size of all known segments.
func (x *Exchange) storedBytes() int64 {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	total := x.self.SegmentBytes
	for _, p := range x.others {
		total += p.SegmentBytes
	}
	return total
}
