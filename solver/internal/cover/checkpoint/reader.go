package checkpoint

// Reading the other workers' checkpoints. A goroutine fetches a few in each interval, and the search merges them
// between two of its steps. Each state holds what its worker has merged, so news spreads like a rumour, and the
// requests of one worker do not grow with the number of workers.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

type reader struct {
	// inbox holds the latest checkpoint of each name that is not merged yet, and merged is closed once they are.
	// Both are guarded by the exchange's mutex.
	inbox  map[string]received
	merged chan struct{}
	news   atomic.Bool
	// read tells the writer that the reads of an interval have ended.
	read chan struct{}
	// due is the total work from which the inbox is merged again.
	due int64
	// turn is the number of the worker that was last asked for in turn.
	turn int
	// warned holds the warnings that were given, each of which is given once.
	warned sync.Map
}

// readAll reads some checkpoints at once, and returns those that it got in their order.
func (x *Exchange) readAll(ctx context.Context, names []string) (found []received, errs []error) {
	found, errs = make([]received, len(names)), make([]error, len(names))
	var group sync.WaitGroup
	for k, name := range names {
		group.Go(func() { found[k], errs[k] = x.objects.getCheckpoint(ctx, name) })
	}
	group.Wait()
	return slices.DeleteFunc(found, func(c received) bool { return c.Checkpoint == nil }), slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func (x *Exchange) keepReading(ctx context.Context) {
	x.reader.turn = x.Worker
	for next := time.Now().Add(x.interval()); delay.Sleep(ctx, time.Until(next)); {
		next = time.Now().Add(x.interval())
		x.readPeers(ctx)
		select {
		case x.reader.read <- struct{}{}:
		default:
		}
	}
}

// readPeers reads some checkpoints, and gives the search a short time to merge them.
func (x *Exchange) readPeers(ctx context.Context) {
	found, errs := x.readAll(ctx, x.choosePeers())
	for _, err := range errs {
		if !errors.Is(err, fs.ErrNotExist) && ctx.Err() == nil {
			x.warnOnce(fmt.Errorf("another worker's checkpoint is not used: %w", err))
		}
	}
	if len(found) == 0 {
		return
	}
	merged := make(chan struct{})
	x.mutex.Lock()
	for _, c := range found {
		x.reader.inbox[c.name] = c
		x.lag.Add(int64(max(c.Elapsed()-x.Elapsed(), 0)))
	}
	x.reader.merged = merged
	x.reader.news.Store(true)
	x.mutex.Unlock()
	select {
	case <-merged:
	case <-time.After(x.interval() / mergeWaitDivisor):
	case <-ctx.Done():
	}
}

func (x *Exchange) warnOnce(err error) {
	if _, given := x.reader.warned.LoadOrStore(err.Error(), true); !given {
		x.Warn(err)
	}
}

// choosePeers returns the names to read: at random those of workers that are at work, and at least one other in
// turn, which finds workers that have just come and what is left of those that are gone.
func (x *Exchange) choosePeers() (names []string) {
	live := x.live()
	for _, k := range rand.Perm(len(live)) {
		if name := workerName(live[k].Worker); len(names) < peers-1 && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for range x.Workers {
		if len(names) >= min(peers, x.Workers-1) {
			break
		}
		x.reader.turn = (x.reader.turn + 1) % x.Workers
		if name := workerName(x.reader.turn); x.reader.turn != x.Worker && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// live returns the other processes that were lately seen at work.
func (x *Exchange) live() []Process {
	since := x.Elapsed() - liveIntervals*x.interval()
	x.mutex.Lock()
	defer x.mutex.Unlock()
	return slices.DeleteFunc(slices.Clone(x.others), func(p Process) bool { return p.Elapsed < since || p.Continued || p.Worker == x.Worker })
}

// Receive merges the checkpoints that have been read since its last call, and reports whether there were any.
// The search calls it between two steps.
func (x *Exchange) Receive(ctx context.Context, meter *work.Meter) bool {
	before := meter.Spent
	if !x.reader.news.Load() || before < x.reader.due {
		return false
	}
	x.mutex.Lock()
	inbox := x.reader.inbox
	defer close(x.reader.merged)
	x.reader.inbox = map[string]received{}
	x.reader.news.Store(false)
	x.mutex.Unlock()
	for _, c := range inbox {
		spent, err := x.merge(ctx, x.usable(c))
		if meter.Spend(spent); errors.Is(err, ErrUnusable) {
			x.warnOnce(fmt.Errorf("setting aside %w", err))
		}
	}
	x.noteOthers()
	x.reader.due = meter.Spent + searchPerMerge*(meter.Spent-before)
	return true
}

// usable returns what this process can use of a checkpoint.
func (x *Exchange) usable(c received) received {
	if x.Proof && !c.Refuted {
		return x.onlyPlans(c, errors.New("it was made without a proof"))
	}
	return c
}

// onlyPlans returns a checkpoint without anything that was proven, and warns of that.
func (x *Exchange) onlyPlans(c received, why error) received {
	x.warnOnce(fmt.Errorf("only the plans of %s are used, because %w", c.name, why))
	return received{name: c.name, Checkpoint: &Checkpoint{
		Facts: c.Facts.Plans(), Processes: withoutSegments(c.Processes), Timeline: Timeline{RootBound: math.NaN(), Continued: c.Timeline.Continued},
	}}
}

// merge takes the processes before the facts, so that a snapshot names the segments of all that it holds.
func (x *Exchange) merge(ctx context.Context, c received) (spent int, err error) {
	x.mutex.Lock()
	x.others = slices.DeleteFunc(mergeProcesses(x.others, c.Processes), func(p Process) bool { return p.ID == x.self.ID })
	x.mutex.Unlock()
	if spent, err = x.known.Merge(ctx, &c.Facts); errors.Is(err, state.ErrInconsistent) {
		err = fmt.Errorf("%s: %w", c.name, unusable("%w", err))
	}
	return spent, err
}

func (x *Exchange) noteOthers() {
	var positions []state.Position
	if x.Workers > 1 {
		for _, p := range x.live() {
			positions = append(positions, p.Position)
		}
	}
	x.known.SetOthers(positions)
}
