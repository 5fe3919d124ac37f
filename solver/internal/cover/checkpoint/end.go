package checkpoint

// The end of a process: what its result says of the other processes, and the refutations of all of them, which a
// proof needs and so does a state that is to stand by itself.

import (
	"context"
	"slices"
	"sync"
	"time"

	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// Others adds up the other processes. solver.Others and solver.Stats describe the fields.
type Others struct {
	Processes, Workers      int
	Resumed                 bool
	CPU                     time.Duration
	PeakMemory, Nodes, Cuts int64
}

// Others returns the totals of the other processes whose facts have been merged.
func (x *Exchange) Others() Others {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	total, workers := Others{Processes: len(x.others)}, map[int]bool{x.Worker: true}
	for _, p := range x.others {
		if total.Resumed = total.Resumed || p.Continued || workers[p.Worker]; !p.Continued {
			workers[p.Worker] = true
		}
		total.CPU, total.PeakMemory = total.CPU+p.CPU, max(total.PeakMemory, p.PeakMemory)
		total.Nodes, total.Cuts = total.Nodes+p.Nodes, total.Cuts+p.Cuts
	}
	total.Workers = len(workers) - 1
	return total
}

// gathering holds the outcome of the first gathering that succeeded.
type gathering struct {
	mutex sync.Mutex
	done  *prooflog.Gathered
}

// Gather returns all that any process has recorded for the facts.
func (c *Captured) Gather(ctx context.Context) (prooflog.Gathered, error) {
	c.gathered.mutex.Lock()
	defer c.gathered.mutex.Unlock()
	if c.gathered.done != nil {
		return *c.gathered.done, nil
	}
	x, wanted := c.exchange, c.checkpoint.Facts.Refutations()
	gathered := prooflog.Gathered{Refutations: prooflog.Refutations{}}
	if x.Proof && x.Workers > 1 {
		// This process's own segments count too, since it may have dropped a search that others went on with.
		var err error
		if gathered, err = x.objects.gather(ctx, append(slices.Clone(c.checkpoint.Processes), x.withSegments(c.self)), wanted, x.MaxProofBytes); err != nil {
			return gathered, err
		}
	}
	for id, records := range c.log.Refutations {
		if wanted[id] {
			gathered.Refutations[id] = append(gathered.Refutations[id], records...)
		}
	}
	c.gathered.done = &gathered
	return gathered, nil
}

// Whole returns the state as an object that needs no store.
func (c *Captured) Whole(ctx context.Context) (Object, error) {
	gathered, err := c.Gather(ctx)
	checkpoint := c.checkpoint
	checkpoint.Processes = withoutSegments(append(slices.Clone(checkpoint.Processes), c.self))
	for k := range checkpoint.Processes {
		checkpoint.Processes[k].Continued = true
	}
	return Object{Checkpoint: &checkpoint, Refutations: gathered.Refutations}, err
}
