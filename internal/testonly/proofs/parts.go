package proofs

import (
	"bytes"
	"compress/gzip"
	"sync"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// Parts is a whole proof in memory, for a test to write or change.
type Parts struct {
	// Header's count of nogoods is ignored.
	Header   format.Header
	Nogoods  []Nogood
	BoxSteps []format.BoxStep
}

// Nogood is a nogood with its refutation.
type Nogood struct {
	Model format.Model
	Steps []format.Step
}

// Parse reads a proof whose trees are whole.
func Parse(proof []byte) (p Parts, err error) {
	var in *format.Reader
	if in, p.Header, err = format.NewReader(bytes.NewReader(proof)); err != nil {
		return p, err
	}
	for range p.Header.Nogoods {
		var n Nogood
		if n.Model, err = in.Model(format.MaxEntries); err != nil {
			return p, err
		}
		for open := 1; open > 0; {
			var step format.Step
			if err := in.Step(&step); err != nil {
				return p, err
			}
			n.Steps, open = append(n.Steps, step), open+branchesAdded[step.Rule]
		}
		p.Nogoods = append(p.Nogoods, n)
	}
	for open := 1; open > 0; {
		step, err := in.BoxStep()
		if err != nil {
			return p, err
		}
		p.BoxSteps, open = append(p.BoxSteps, step), open+boxesAdded[step.Rule]
	}
	return p, in.End()
}

var (
	branchesAdded = map[format.Rule]int{format.Leaf: -1, format.BranchOnColumn: 1, format.BranchOnPair: 1}
	boxesAdded    = map[format.BoxRule]int{format.Close: -1, format.Split: 1, format.Tail: 1}
)

// Uncompressed returns the proof's bytes before compression.
func (p Parts) Uncompressed() []byte {
	p.Header.Nogoods = len(p.Nogoods)
	b := p.Header.Append(nil)
	for _, n := range p.Nogoods {
		b = n.Model.Append(b)
		for _, step := range n.Steps {
			b = step.Append(b)
		}
	}
	for _, step := range p.BoxSteps {
		b = step.Append(b)
	}
	return b
}

// Bytes returns the proof as a file.
func (p Parts) Bytes() []byte { return Compress(p.Uncompressed()) }

// compressors are reused, since making one takes far longer than checking a small proof.
var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.NoCompression) // The level is valid.
	return w
}}

// Compress wraps bytes in the gzip format.
func Compress(uncompressed []byte) []byte {
	var file bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&file)
	// A buffer takes every write.
	_, _ = w.Write(uncompressed)
	_ = w.Close()
	return file.Bytes()
}
