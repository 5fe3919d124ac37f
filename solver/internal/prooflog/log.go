// Package prooflog holds what a solve records for its proof: the steps of each set-cover search. Only at the
// end is it known which of them the bound needs, so they stay in memory.
//
// That memory has a limit. To keep within it, the largest unfinished refutation is given up, since a
// search that takes so long may well never end. The search itself goes on. If it does end, its nogood has
// no refutation, and no proof can use it.
package prooflog

import (
	"context"
	"slices"
	"sync"

	"nestsolve.dev/nestsolve/internal/base/memory"
)

// ID names one set-cover search, and its refutation, among those of all processes of a solve.
type ID uint64

// Log is the record of one process. It is safe for concurrent use. A nil log holds nothing.
type Log struct {
	ctx        context.Context
	maxBytes   int64
	chunkBytes int

	// mutex guards the fields below, and those of the entries.
	mutex   sync.Mutex
	held    int64
	entries map[ID]*entry
}

type entry struct {
	// Records are only appended, so a copy of the list of chunks stays as it is.
	records           Refutation
	bytes             int64
	finished, givenUp bool
}

// New returns a log that holds at most maxBytes, and no more than the memory limit of ctx has room for. It
// keeps records in chunks of about chunkBytes.
func New(ctx context.Context, maxBytes int64, chunkBytes int) *Log {
	return &Log{ctx: ctx, maxBytes: maxBytes, chunkBytes: chunkBytes, entries: map[ID]*entry{}}
}

// MaxBytes returns the limit on what the log holds.
func (l *Log) MaxBytes() int64 { return l.maxBytes }

// Add adds whole records to a refutation.
func (l *Log) Add(id ID, records []byte) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	e := l.entries[id]
	if e == nil {
		e = &entry{}
		l.entries[id] = e
	}
	if !l.makeRoom(e, int64(len(records))) {
		return
	}
	if last := len(e.records) - 1; last >= 0 && len(e.records[last])+len(records) <= l.chunkBytes {
		e.records[last] = append(e.records[last], records...)
	} else {
		e.records = append(e.records, slices.Clone(records))
	}
}

// AddAll adds the records of several refutations.
func (l *Log) AddAll(refutations Refutations) {
	for id, records := range refutations {
		for _, chunk := range records {
			l.Add(id, chunk)
		}
	}
}

// makeRoom counts more bytes for an entry, and gives up the largest unfinished ones until they fit. It
// reports false if e is among those.
func (l *Log) makeRoom(e *entry, bytes int64) bool {
	if e.givenUp {
		return false
	}
	e.bytes, l.held = e.bytes+bytes, l.held+bytes
	for !e.givenUp && (l.held > l.maxBytes || !memory.Fits(l.ctx, bytes)) {
		largest := e
		for _, other := range l.entries {
			if !other.finished && other.bytes > largest.bytes {
				largest = other
			}
		}
		l.held -= largest.bytes
		*largest = entry{givenUp: true}
	}
	return !e.givenUp
}

// Finish notes that a refutation has given a nogood, so that it is not given up for another's sake.
func (l *Log) Finish(id ID) {
	if l == nil {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if e := l.entries[id]; e != nil {
		e.finished = true
	}
}

// Drop frees a refutation that is no longer needed.
func (l *Log) Drop(id ID) {
	if l == nil {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if e := l.entries[id]; e != nil {
		l.held -= e.bytes
		delete(l.entries, id)
	}
}

// Refutations holds the records of some searches.
type Refutations map[ID]Refutation

// Add adds the records of others.
func (r Refutations) Add(others Refutations) {
	for id, records := range others {
		r[id] = append(r[id], records...)
	}
}

// Gathered holds the records of all processes of a solve. If some could not be had, Lost says why.
type Gathered struct {
	Refutations Refutations
	Lost        error
}

// Contents is what a log held at one moment.
type Contents struct {
	Refutations Refutations
	// entries tells a refutation from one that was dropped and begun again.
	entries map[ID]*entry
}

// Contents returns what the log holds now, while the solve may go on.
func (l *Log) Contents() Contents {
	if l == nil {
		return Contents{}
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	c := Contents{Refutations: make(Refutations, len(l.entries)), entries: make(map[ID]*entry, len(l.entries))}
	for id, e := range l.entries {
		c.Refutations[id], c.entries[id] = slices.Clone(e.records), e
	}
	return c
}

// Saved notes how much of a log has been stored. The zero value stands for nothing.
type Saved map[*entry]int

// Since returns the records that are not yet saved, and what is saved once they are.
func (c Contents) Since(saved Saved) (added Refutations, then Saved) {
	added, then = Refutations{}, make(Saved, len(c.entries))
	for id, e := range c.entries {
		skip := saved[e]
		for _, chunk := range c.Refutations[id] {
			if skip < len(chunk) {
				added[id] = append(added[id], chunk[skip:])
			}
			skip, then[e] = max(skip-len(chunk), 0), then[e]+len(chunk)
		}
	}
	return added, then
}
