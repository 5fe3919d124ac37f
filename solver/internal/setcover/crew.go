package setcover

import (
	"sync"
	"sync/atomic"
)

// crew searches one question with several trees, each on a goroutine of its own. A tree that
// runs out of work is given a waiting branch of another. The question has no cover when all
// have run out.
type crew struct {
	trees []*tree

	mutex sync.Mutex
	wake  sync.Cond
	// idle lists the trees that wait for work, and hungry says that there are some.
	idle   []*tree
	hungry atomic.Bool
	// stopped ends the search, with answer. winner holds the cover of a Yes.
	stopped atomic.Bool
	answer  Answer
	winner  *tree
}

// run searches until there is an answer or pause reports true. It calls pause before each step
// of the first tree, and stops the other trees when their own meters run out.
func (c *crew) run(pause func() bool) Answer {
	c.wake.L, c.idle, c.answer = &c.mutex, c.idle[:0], Unknown
	c.hungry.Store(false)
	c.stopped.Store(false)
	first := c.trees[0]
	var others sync.WaitGroup
	for _, t := range c.trees[1:] {
		*t.meter = *first.meter
		others.Go(func() { c.work(t, t.meter.Out) })
	}
	c.work(first, pause)
	others.Wait()
	// The question has taken as long as its busiest tree.
	for _, t := range c.trees[1:] {
		first.meter.Spent = max(first.meter.Spent, t.meter.Spent)
	}
	return c.answer
}

func (c *crew) work(t *tree, pause func() bool) {
	for !c.stopped.Load() {
		if pause() {
			c.stop(Unknown, t)
			return
		}
		switch answer := t.step(); {
		case answer == Yes:
			c.stop(Yes, t)
		case answer == No:
			c.rest(t)
		case c.hungry.Load():
			c.feed(t)
		}
	}
}

func (c *crew) stop(answer Answer, t *tree) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.answer == Unknown {
		c.answer, c.winner = answer, t
	}
	c.stopped.Store(true)
	c.wake.Broadcast()
}

// rest waits until a tree has work again, or the search ends.
func (c *crew) rest(t *tree) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.idle = append(c.idle, t); len(c.idle) == len(c.trees) {
		c.answer = No
		c.stopped.Store(true)
		c.wake.Broadcast()
	}
	c.hungry.Store(true)
	for t.depth == 0 && !c.stopped.Load() {
		c.wake.Wait()
	}
}

func (c *crew) feed(t *tree) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if last := len(c.idle) - 1; last >= 0 && !c.stopped.Load() && t.share(c.idle[last]) {
		c.idle = c.idle[:last]
		c.hungry.Store(last > 0)
		c.wake.Broadcast()
	}
}
