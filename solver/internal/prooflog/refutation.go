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
	// Nogood is nil until the refutation is finished. It has a radius for each stage, or NaN.
	Nogood []float64

	log   *Log
	model []byte
	// branches holds the pieces of each branch, and the first is the whole tree.
	branches [][]piece
	bytes    int64
	dropped  bool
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
	r.Nogood, r.model = nogood, encoded
	l.unfinished, l.contents.Refutations = without(l.unfinished, r), append(l.contents.Refutations, r)
}

// Write writes the model and the steps of a finished refutation.
func (r *Refutation) Write(w io.Writer) error {
	if _, err := w.Write(r.model); err != nil {
		return err
	}
	return r.writeBranch(w, 0)
}

func (r *Refutation) writeBranch(w io.Writer, branch int) error {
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
	*w = Writer{refutation: &Refutation{log: l, branches: make([][]piece, 1)}, buffer: w.buffer[:0]}
	return w.refutation
}

// Add records a step.
func (w *Writer) Add(s *format.Step) {
	if w.buffer = s.Append(w.buffer); len(w.buffer) >= w.refutation.log.chunkBytes {
		w.Flush(0)
	}
}

// Fork makes a flushed writer record a new branch of w's refutation, and returns that branch.
func (w *Writer) Fork(other *Writer) (branch int) {
	r := w.refutation
	r.log.mutex.Lock()
	defer r.log.mutex.Unlock()
	if branch = len(r.branches); !r.dropped {
		r.branches = append(r.branches, nil)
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
		r.branches[w.branch] = append(r.branches[w.branch], piece{slices.Clone(w.buffer), next})
	}
	w.buffer = w.buffer[:0]
}
