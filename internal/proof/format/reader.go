package format

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"nestsolve.dev/nestsolve/pcenter"
)

// MaxNumber bounds every number of a proof, and MaxEntries the rows and columns of one model together.
const (
	MaxNumber  = 1<<31 - 1
	MaxEntries = 1 << 25
)

// Reader reads the parts of a proof from untrusted input. The caller asks for them in their order.
// All numbers that it returns are from 0 to MaxNumber, and all radii from 0 to +Inf. No list is longer than
// the parts before it allow, which bounds its memory.
type Reader struct {
	in *bufio.Reader
	// stages counts those of the header, and the others the parts of the last model.
	stages, levels, rows, columns int
	// err is the first error. After it, every number reads as 0.
	err error
}

// NewReader reads the header.
func NewReader(compressed io.Reader) (*Reader, Header, error) {
	r := &Reader{}
	r.fail(r.open(bufio.NewReader(compressed)))
	if version := r.number(); r.err == nil && version != Version {
		return nil, Header{}, fmt.Errorf("the proof has version %d, and this release reads version %d", version, Version)
	}
	header := Header{Customers: r.number(), Sites: r.number(), Stages: r.list(nil, pcenter.MaxPeriods), Nogoods: r.number()}
	r.stages = len(header.Stages)
	return r, header, r.err
}

// open reads up to the end of the magic.
func (r *Reader) open(compressed *bufio.Reader) error {
	errForeign := errors.New("the file is not a nestsolve proof")
	if start, err := compressed.Peek(2); err != nil && !errors.Is(err, io.EOF) {
		return err
	} else if string(start) != "\x1f\x8b" {
		return errForeign
	}
	in, err := gzip.NewReader(compressed)
	if err != nil {
		return err
	}
	r.in = bufio.NewReader(in)
	magic := make([]byte, len(Magic))
	if _, err := io.ReadFull(r.in, magic); err != nil {
		return err
	}
	if string(magic) != Magic {
		return errForeign
	}
	return nil
}

// Model reads the start of a nogood, unless it has more than most rows and columns together, or than MaxEntries.
func (r *Reader) Model(most int) (Model, error) {
	var model Model
	most = min(most, MaxEntries)
	r.levels, r.rows, r.columns = r.length(r.stages), 0, 0
	for len(model) < r.levels && r.err == nil {
		level := Level{Stage: r.number(), Radius: r.radius(), Customers: r.list(nil, most-r.rows-r.columns)}
		r.rows += len(level.Customers)
		level.Sites = r.list(nil, most-r.rows-r.columns)
		r.columns += len(level.Sites)
		model = append(model, level)
	}
	return model, r.err
}

// Step reads a step of a refutation into s, whose memory it reuses.
func (r *Reader) Step(s *Step) error {
	*s = Step{Rule: Rule(r.number()), Rows: s.Rows[:0], Columns: s.Columns[:0], Multipliers: s.Multipliers[:0], Thresholds: s.Thresholds[:0]}
	switch s.Rule {
	case Leaf, Fix:
		s.Rows = r.set(s.Rows, r.rows)
		s.Multipliers = r.numbers(s.Multipliers, len(s.Rows))
		s.Thresholds = r.list(s.Thresholds, r.levels)
	case Force:
		s.Rows = r.numbers(s.Rows, 1)
	case DropRows:
		s.Rows = r.set(s.Rows, r.rows)
	case DropDominated:
		s.Columns = r.set(s.Columns, r.columns)
	case BranchOnColumn:
		s.Columns = r.numbers(s.Columns, 1)
	case BranchOnPair:
		s.Rows = r.numbers(s.Rows, 2)
	default:
		r.fail(fmt.Errorf("there is no rule %d", s.Rule))
	}
	return r.err
}

// BoxStep reads a step of the tree of boxes.
func (r *Reader) BoxStep() (BoxStep, error) {
	s := BoxStep{Rule: BoxRule(r.number())}
	switch s.Rule {
	case Close:
	case Raise:
		s.Nogood, s.Stage = r.number(), r.number()
	case Split, Tail:
		s.Stage, s.Radius = r.number(), r.radius()
	default:
		r.fail(fmt.Errorf("there is no rule %d", s.Rule))
	}
	return s, r.err
}

// End reports an error unless the stream ends here, with the right checksum.
func (r *Reader) End() error {
	switch _, err := r.in.ReadByte(); {
	case err == nil:
		r.fail(errors.New("there is data after the end of the proof"))
	case !errors.Is(err, io.EOF):
		r.fail(err)
	}
	return r.err
}

func (r *Reader) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the proof is cut short")
	}
	if r.err == nil {
		r.err = err
	}
}

func (r *Reader) number() int {
	if r.err != nil {
		return 0
	}
	n, err := binary.ReadUvarint(r.in)
	if err == nil && n > MaxNumber {
		err = fmt.Errorf("the number %d is above the limit of %d", n, MaxNumber)
	}
	if err != nil {
		r.fail(err)
		return 0
	}
	return int(n)
}

func (r *Reader) length(most int) int {
	n := r.number()
	if n > most {
		r.fail(fmt.Errorf("a list has %d entries, and at most %d are allowed", n, most))
	}
	return n
}

// numbers allocates for the numbers that are there, and not for the count.
func (r *Reader) numbers(to []int, count int) []int {
	for len(to) < count && r.err == nil {
		to = append(to, r.number())
	}
	return to
}

func (r *Reader) list(to []int, most int) []int { return r.numbers(to, r.length(most)) }

// set reads rising numbers, each stored as the count of those that it skips.
func (r *Reader) set(to []int, most int) []int {
	to = r.list(to, most)
	for k := 1; k < len(to) && r.err == nil; k++ {
		if to[k] >= MaxNumber-to[k-1] {
			r.fail(fmt.Errorf("a set has a number above the limit of %d", MaxNumber))
		}
		to[k] += to[k-1] + 1
	}
	return to
}

func (r *Reader) radius() float64 {
	var b [8]byte
	if r.err == nil {
		_, err := io.ReadFull(r.in, b[:])
		r.fail(err)
	}
	radius := math.Float64frombits(binary.LittleEndian.Uint64(b[:]))
	if math.IsNaN(radius) || radius < 0 {
		r.fail(fmt.Errorf("%v is not a radius", radius))
	}
	return radius
}
