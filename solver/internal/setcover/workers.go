package setcover

// The parallel search of one subproblem: a pool of workers, each with a depth-first tree on a
// goroutine of its own. A worker that runs out of nodes is given the highest unsearched branch of
// another. When all are idle, each branch that they were given is closed or left to another process.

import (
	"sync"
	"sync/atomic"
)

type workerPool struct {
	trees []*tree

	mutex sync.Mutex
	wake  sync.Cond
	// idle lists the trees that wait for a branch, and anyIdle says without the mutex that there are some.
	idle    []*tree
	anyIdle atomic.Bool
	// stopped ends the search, with status. If that is Feasible, finder holds the cover.
	stopped atomic.Bool
	status  Status
	finder  *tree
}

// run searches until a cover is found, all trees are idle, which it reports as Infeasible, or suspend reports true.
// It calls suspend before each
// node of the first tree, and stops the other trees when their own meters are exhausted.
func (p *workerPool) run(suspend func() bool) Status {
	p.wake.L, p.idle, p.status = &p.mutex, p.idle[:0], Undecided
	p.anyIdle.Store(false)
	p.stopped.Store(false)
	first := p.trees[0]
	var others sync.WaitGroup
	for _, t := range p.trees[1:] {
		*t.meter = *first.meter
		others.Go(func() { p.search(t, t.meter.Exhausted) })
	}
	p.search(first, suspend)
	others.Wait()
	// The search has taken as long as its busiest tree.
	for _, t := range p.trees[1:] {
		first.meter.Spent = max(first.meter.Spent, t.meter.Spent)
		first.meter.Fail(t.meter.Err())
	}
	return p.status
}

func (p *workerPool) search(t *tree, suspend func() bool) {
	for !p.stopped.Load() {
		if suspend() {
			p.stop(Undecided, t)
			return
		}
		switch status := t.step(); {
		case status == Feasible:
			p.stop(Feasible, t)
		case status == Infeasible:
			p.waitForBranch(t)
		case p.anyIdle.Load():
			p.donateBranch(t)
		}
	}
}

func (p *workerPool) stop(status Status, t *tree) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.status == Undecided {
		p.status, p.finder = status, t
	}
	p.stopped.Store(true)
	p.wake.Broadcast()
}

// waitForBranch waits until an empty tree is given a branch, or the search ends.
func (p *workerPool) waitForBranch(t *tree) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.idle = append(p.idle, t); len(p.idle) == len(p.trees) {
		p.status = Infeasible
		p.stopped.Store(true)
		p.wake.Broadcast()
	}
	p.anyIdle.Store(true)
	for t.depth == 0 && !p.stopped.Load() {
		p.wake.Wait()
	}
}

func (p *workerPool) donateBranch(t *tree) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.idle) - 1; last >= 0 && !p.stopped.Load() && t.donate(p.idle[last]) {
		p.idle = p.idle[:last]
		p.anyIdle.Store(last > 0)
		p.wake.Broadcast()
	}
}
