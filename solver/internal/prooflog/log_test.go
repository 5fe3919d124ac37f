package prooflog

import (
	"bytes"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// record adds steps of about that many bytes.
func record(w *Writer, size int) {
	w.Add(&format.Step{Rule: format.Leaf, Thresholds: make([]int, size)})
	w.Flush(0)
}

func TestTheLargestUnfinishedRefutationIsGivenUp(t *testing.T) {
	log := New(t.Context(), 10_000, 100)
	var large, small Writer
	long, short := large.Start(log), small.Start(log)
	record(&large, 9000)
	record(&small, 2000)
	short.Finish([]float64{1}, nil)
	if c := log.Contents(); len(c.Refutations) != 1 || c.GivenUp || long.record.branches != nil {
		t.Fatalf("the log has %+v, and the long search %d branches", c, len(long.record.branches))
	}
	large.Fork(&small)
	record(&small, 10)
	long.Finish([]float64{2}, nil)
	if c := log.Contents(); len(c.Refutations) != 1 || !c.GivenUp {
		t.Errorf("once the long search has ended, the log has %+v", c)
	}
}

func TestADroppedRefutationMakesRoomAndStaysInEarlierContents(t *testing.T) {
	log := New(t.Context(), 10_000, 100)
	var w Writer
	var earlier []Contents
	for range 3 {
		r := w.Start(log)
		record(&w, 9000)
		r.Finish([]float64{1}, nil)
		earlier = append(earlier, log.Contents())
		r.Drop()
	}
	for k, c := range earlier {
		var written bytes.Buffer
		if len(c.Refutations) != 1 || c.Refutations[0].Write(&written) != nil || written.Len() < 9000 {
			t.Errorf("refutation %d has %d bytes, in %+v", k, written.Len(), c)
		}
	}
	if log.held != 0 {
		t.Errorf("the log still counts %d bytes", log.held)
	}
}
