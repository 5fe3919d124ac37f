package checkpoint

// The start of a process: it reads what earlier processes and other workers have stored, and merges that
// before it searches. From the one that has come furthest it takes the clock and the history.

import (
	"cmp"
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

	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// ErrStore is wrapped by the error of a store that fails at the start. Going on would overwrite what it holds.
var ErrStore = errors.New("the checkpoints cannot be read")

// Settings says what a process starts from, and where it keeps its state.
type Settings struct {
	// Problem returns the problem's identity. It is called only if a state is read or written.
	Problem func() Identity
	// Resume and Store may be nil.
	Resume          *Object
	Store           Store
	Worker, Workers int
	// Keeps says that the state will be stored or returned.
	Keeps bool
	// Proof says that refutations are needed. A process holds at most MaxProofBytes of them.
	Proof         bool
	MaxProofBytes int64
	Warn          func(error)
	// MaxBytes bounds a checkpoint that is written.
	MaxBytes int
}

// Exchange connects the search state of one process with those of the others.
type Exchange struct {
	Settings
	objects objects
	known   *state.State
	// started is when this process began, and earlier the solve's time by then.
	started time.Time
	earlier time.Duration
	lag     atomic.Int64
	// initial holds what was read at the start, until it is merged. Of the refutations that came with it, stored
	// need not be written again, and unstored must be.
	initial          []received
	stored, unstored prooflog.Refutations
	timeline         Timeline

	reader reader
	writer writer

	// mutex guards the fields below.
	mutex sync.Mutex
	self  Process
	// others lists the processes whose facts have been merged.
	others []Process
}

// Open reads the stored states. It fails only if the store does, or ctx ends.
func Open(ctx context.Context, settings Settings) (*Exchange, error) {
	x := &Exchange{
		Settings: settings, started: time.Now(), stored: prooflog.Refutations{},
		self: Process{ID: rand.Uint64(), Worker: settings.Worker}, timeline: Timeline{RootBound: math.NaN()},
		objects: objects{store: settings.Store, problem: settings.Problem, maxBytes: settings.MaxBytes},
	}
	if x.Store != nil {
		if err := x.readStored(ctx); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrStore, err)
		}
	}
	if x.Resume != nil {
		x.addResumed()
	}
	for _, c := range x.initial {
		if c.Elapsed() >= x.earlier {
			x.earlier, x.timeline = c.Elapsed(), c.Timeline
		}
	}
	if x.Resume != nil {
		x.timeline.Continued = x.Resume.Checkpoint.Elapsed()
	}
	return x, nil
}

// addResumed adds the state to resume to those that were stored. Every worker is given it, so only the first
// stores its refutations, and only if no earlier process has.
func (x *Exchange) addResumed() {
	resumed := x.Resume.Checkpoint
	included := slices.ContainsFunc(x.initial, func(c received) bool {
		return c.Refuted && len(mergeProcesses(c.Processes, resumed.Processes)) == len(c.Processes)
	})
	switch {
	case included && x.Workers <= 1:
		return
	case included || x.Worker > 0:
		x.stored.Add(x.Resume.Refutations)
	default:
		x.unstored = x.Resume.Refutations
	}
	x.initial = append(x.initial, x.usable(received{Checkpoint: resumed, name: "the state to resume"}))
}

// readStored reads this worker's own checkpoint and some others'.
func (x *Exchange) readStored(ctx context.Context) error {
	names, err := x.Store.List(ctx, workersFolder)
	if err != nil {
		return err
	}
	// A list may be late, and an unread checkpoint would be overwritten.
	own := workerName(x.Worker)
	names = slices.Insert(slices.DeleteFunc(names, func(name string) bool { return name == own }), 0, own)
	found, errs := x.readAll(ctx, names[:min(len(names), 1+peers)])
	for _, err := range errs {
		if errors.Is(err, ErrUnusable) {
			x.setAside(err)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, c := range found {
		x.initial = append(x.initial, x.usable(c))
	}
	if x.Proof && x.Workers <= 1 {
		return x.readRefutations(ctx)
	}
	return nil
}

// readRefutations is for a worker that is alone. It is the time to find that some are lost, since their
// bounds can still be proven again. Several workers leave them in the store, for the one that ends the solve.
func (x *Exchange) readRefutations(ctx context.Context) error {
	for k, c := range x.initial {
		gathered, err := x.objects.gather(ctx, c.Processes, c.Facts.Refutations(), x.MaxProofBytes)
		if err != nil {
			return err
		}
		if gathered.Lost != nil {
			x.initial[k] = x.onlyPlans(c, gathered.Lost)
			continue
		}
		x.stored.Add(gathered.Refutations)
	}
	return nil
}

func (x *Exchange) setAside(err error) { x.Warn(fmt.Errorf("setting aside %w", err)) }

// Earlier returns the wall-clock time of the solve before this process.
func (x *Exchange) Earlier() time.Duration { return x.earlier }

// Restore merges what Open has read into the state of a search that has not begun, and returns the solve's
// past. No limit stops it, since a state that knew less would replace the stored one.
func (x *Exchange) Restore(known *state.State) Timeline {
	x.known, known.Team = known, state.Team{Worker: x.Worker, Size: x.Workers}
	if log := known.Run.Log; log != nil {
		log.AddAll(x.stored)
		_, x.writer.saved = log.Contents().Since(nil)
		log.AddAll(x.unstored)
	}
	// This worker's own hints are best, and of the others the latest.
	slices.SortStableFunc(x.initial, func(a, b received) int { return cmp.Compare(a.Elapsed(), b.Elapsed()) })
	ownHints := false
	for _, c := range x.initial {
		if _, err := x.merge(context.Background(), c); err != nil {
			x.setAside(err)
			x.timeline.History, x.timeline.RootBound = nil, math.NaN()
		} else if own := c.Worker == x.Worker; (own || !ownHints) && known.ValidRows(c.Hints.Rows) {
			known.Hints, ownHints = c.Hints.Clone(), own
			known.RestoreCoarse(c.Coarse)
		}
	}
	x.initial, x.stored, x.unstored, x.Resume, known.Hints.Position = nil, nil, nil, nil, state.Position{}
	known.KeepHints()
	x.noteOthers()
	return x.timeline
}
