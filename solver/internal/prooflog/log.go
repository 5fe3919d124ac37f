// Package prooflog holds what a solve records for its proof: the refutation of each nogood, and the
// splits of the boxes. Only at the end is it known which of them the bound needs, so they stay in memory.
//
// That memory has a limit. To keep within it, the largest unfinished refutation is given up, since a
// search that takes so long may well never end. The search itself goes on. If it does end, its nogood has
// no refutation, and no proof can use it.
package prooflog

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"nestsolve.dev/nestsolve/internal/base/memory"
)

// Log is the record of one solve. It is safe for concurrent use.
type Log struct {
	ctx        context.Context
	chunkBytes int

	// mutex guards the fields below, and those of the refutations.
	mutex sync.Mutex
	held  int64
	// contents has no refutations: they are made from finished.
	contents Contents
	// unfinished holds the refutations that take memory and have no nogood yet.
	finished, unfinished []*Refutation
}

// Contents is what a log holds at one moment.
type Contents struct {
	// Refutations holds those that are finished, the latest last.
	Refutations []Finished
	// Boxes is a tree, whose root comes first.
	Boxes []Box
	// MaxBytes is the limit on the refutations, and GivenUp says that a nogood has none because of it.
	MaxBytes int64
	GivenUp  bool
}

// Box is a node of the tree of boxes. If it was split, the radius of Stage is below Radius in the box with the index Parts,
// and is not in the one after that. Otherwise Parts is 0.
type Box struct {
	Stage, Parts int
	Radius       float64
}

// New returns a log that holds at most maxBytes of refutations, and no more than the memory limit
// of ctx has room for. It takes their steps in chunks of about chunkBytes.
func New(ctx context.Context, maxBytes int64, chunkBytes int) *Log {
	return &Log{ctx: ctx, chunkBytes: chunkBytes, contents: Contents{Boxes: []Box{{}}, MaxBytes: maxBytes}}
}

// Contents returns what the log holds now, while the solve may go on. It does not keep the rest of the log in memory.
func (l *Log) Contents() Contents {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	c := l.contents
	c.Boxes = slices.Clone(c.Boxes)
	for _, r := range l.finished {
		c.Refutations = append(c.Refutations, r.record)
	}
	return c
}

// Split records that a box was split, and returns the indexes of its parts. A nil log records nothing.
func (l *Log) Split(box, stage int, radius float64) (lower, upper int) {
	if l == nil {
		return 0, 0
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	lower = len(l.contents.Boxes)
	l.contents.Boxes = append(l.contents.Boxes, Box{}, Box{})
	l.contents.Boxes[box] = Box{Stage: stage, Parts: lower, Radius: radius}
	return lower, lower + 1
}

// grow counts more bytes for an unfinished refutation, and gives up the largest ones until they fit. It
// reports false if r is among those. The mutex is held.
func (l *Log) grow(r *Refutation, bytes int) bool {
	if r.dropped {
		return false
	}
	if r.bytes == 0 {
		l.unfinished = append(l.unfinished, r)
	}
	r.bytes, l.held = r.bytes+int64(bytes), l.held+int64(bytes)
	for !r.dropped && (l.held > l.contents.MaxBytes || !memory.Fits(l.ctx, int64(bytes))) {
		l.drop(slices.MaxFunc(l.unfinished, func(a, b *Refutation) int { return cmp.Compare(a.bytes, b.bytes) }))
	}
	return !r.dropped
}

// drop frees a refutation.
func (l *Log) drop(r *Refutation) {
	if r.dropped {
		return
	}
	r.dropped, l.held = true, l.held-r.bytes
	if r.record.Nogood != nil {
		l.finished = without(l.finished, r)
	} else {
		l.unfinished = without(l.unfinished, r)
	}
	r.record = Finished{}
}

func without(list []*Refutation, r *Refutation) []*Refutation {
	return slices.DeleteFunc(list, func(other *Refutation) bool { return other == r })
}
