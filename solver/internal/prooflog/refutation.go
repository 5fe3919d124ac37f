package prooflog

// A refutation, as the encoded steps of its tree in preorder. Threads search its branches at the same
// time, so each records into a branch of its own, and the thread that gave a branch away notes where that belongs.

import (
	"io"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// pieceBytes is about the memory of a piece beside its steps.
const pieceBytes = 64

// Refutation is the record of one set-cover search.
type Refutation struct {
	log *Log
	// record has only branches until the refutation is finished.
	record  Finished
	bytes   int64
	dropped bool
}

// Finished is a nogood with its whole refutation. It does not change.
type Finished struct {
	// Nogood has a radius for each stage, or NaN.
	Nogood []float64
	model  []byte
	// branches holds the pieces of each branch, and the first is the whole tree.
	branches [][]piece
}

// piece is some steps, followed by all those of another branch, unless that is 0.
type piece struct {
	steps  []byte
	branch int
}

// Drop frees a refutation that is no longer needed. It may be nil.
func (r *Refutation) Drop() {
	if r != nil {
		r.log.mutex.Lock()
		defer r.log.mutex.Unlock()
		r.log.drop(r)
	}
}

// Finish makes a refutation part of the log's contents, unless it was given up. Each of its writers must
// have been flushed.
func (r *Refutation) Finish(nogood []float64, model format.Model) {
	l, encoded := r.log, model.Append(nil)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if !l.grow(r, len(encoded)+pieceBytes) {
		l.contents.GivenUp = true
		return
	}
	r.record.Nogood, r.record.model = nogood, encoded
	l.unfinished, l.finished = without(l.unfinished, r), append(l.finished, r)
}

// Write writes the model and the steps.
func (r *Finished) Write(w io.Writer) error {
	if _, err := w.Write(r.model); err != nil {
		return err
	}
	return r.writeBranch(w, 0)
}

func (r *Finished) writeBranch(w io.Writer, branch int) error {
	for _, p := range r.branches[branch] {
		_, err := w.Write(p.steps)
		if err == nil && p.branch != 0 {
			err = r.writeBranch(w, p.branch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Writer records the steps of one thread. It keeps them in a buffer, so that the many short searches which
// find a cover allocate nothing.
type Writer struct {
	refutation *Refutation
	branch     int
	buffer     []byte
}

// Start begins a refutation, whose root the writer records.
func (w *Writer) Start(l *Log) *Refutation {
	*w = Writer{refutation: &Refutation{log: l, record: Finished{branches: make([][]piece, 1)}}, buffer: w.buffer[:0]}
	return w.refutation
}

// Add records a step.
func (w *Writer) Add(s *format.Step) {
	if w.buffer = s.Append(w.buffer); len(w.buffer) >= w.refutation.log.chunkBytes {
		w.Flush(0)
	}
}

// Fork makes another writer, which is idle, record a new branch of w's refutation. It returns that branch.
func (w *Writer) Fork(other *Writer) (branch int) {
	r := w.refutation
	r.log.mutex.Lock()
	defer r.log.mutex.Unlock()
	if branch = len(r.record.branches); !r.dropped {
		r.record.branches = append(r.record.branches, nil)
	}
	*other = Writer{refutation: r, branch: branch, buffer: other.buffer[:0]}
	return branch
}

// Flush moves the buffered steps to the refutation. Unless next is 0, the steps of that branch follow them.
func (w *Writer) Flush(next int) {
	r := w.refutation
	r.log.mutex.Lock()
	defer r.log.mutex.Unlock()
	if r.log.grow(r, len(w.buffer)+pieceBytes) {
		r.record.branches[w.branch] = append(r.record.branches[w.branch], piece{slices.Clone(w.buffer), next})
	}
	w.buffer = w.buffer[:0]
}
