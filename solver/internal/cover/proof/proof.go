// Package proof writes the proof of a run's bounds, from the facts and the log of its search.
//
// It chooses the nogoods that the bounds need: one for each own bound, and those that close the boxes.
// Only their refutations are written. Nothing here has to be trusted, since package check checks it all.
package proof

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// ErrTooLarge says that a bound needs a refutation that was given up.
var ErrTooLarge = errors.New("the proof was given up")

var errUnproven = errors.New("internal error: the recorded nogoods do not prove the bound")

// Proof is the proof of the bounds that a run had at one moment. It is safe for concurrent use.
type Proof struct {
	header    format.Header
	objective pcenter.Objective
	stages    state.Stages
	own       []search.Own
	bound     float64
	facts     state.Facts
	gather    Gather
	maxBytes  int64

	mutex     sync.Mutex
	assembled *assembly
}

// Gather returns all that any process has recorded of the nogoods.
type Gather func(context.Context) (prooflog.Gathered, error)

// New returns the proof of a run's own bounds, and of a bound on its value, from facts that are no older. The run has a log.
func New(run *search.Run, bound float64, facts state.Facts, gather Gather) *Proof {
	d := run.Problem.Instance.Distances
	p := &Proof{
		header:    format.Header{Customers: d.Customers(), Sites: d.Sites()},
		objective: run.Problem.Objective, stages: state.StagesOf(run.Problem.Schedule), bound: bound,
		facts: facts, gather: gather, maxBytes: run.Log.MaxBytes(),
	}
	for _, stage := range p.stages {
		p.header.Stages, p.own = append(p.header.Stages, stage.Sites), append(p.own, run.Own(stage.Period))
	}
	return p
}

// Unreachable returns the proof that no plan reaches a customer whom no site does. The run has a log.
func Unreachable(run *search.Run, customer int) *Proof {
	n := state.New(run).NewNogood()
	last := len(n.Entries) - 1
	n.Entries[last] = math.Inf(1)
	model := format.Model{{Stage: last, Radius: math.Inf(1), Customers: []int{customer}}}
	leaf := format.Step{Rule: format.Leaf, Rows: []int{0}, Multipliers: []int{1}, Thresholds: []int{0}}
	records := prooflog.AppendRecord(prooflog.AppendRecord(nil, prooflog.Model, 0, model.Append(nil)), prooflog.Root, 0, leaf.Append(nil))
	return New(run, math.Inf(1), state.Facts{Nogoods: []state.Nogood{n}}, func(context.Context) (prooflog.Gathered, error) {
		return prooflog.Gathered{Refutations: prooflog.Refutations{n.ID: {records}}}, nil
	})
}

// Write writes the proof. If that cannot be assembled, it writes nothing.
func (p *Proof) Write(ctx context.Context, w io.Writer) error {
	a, err := p.assemble(ctx)
	if err != nil {
		return err
	}
	// The compressor writes a few hundred bytes at a time.
	buffered := bufio.NewWriterSize(w, 64<<10)
	out, err := gzip.NewWriterLevel(cancellable{ctx, buffered}, gzip.BestSpeed)
	if err != nil {
		return err
	}
	header := p.header
	header.Nogoods = len(a.used)
	if _, err := out.Write(header.Append(nil)); err != nil {
		return err
	}
	for _, refutation := range a.used {
		if err := refutation.Write(out); err != nil {
			return err
		}
	}
	if _, err := out.Write(a.boxSteps); err != nil {
		return err
	}
	if err := out.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

type cancellable struct {
	ctx context.Context
	io.Writer
}

func (c cancellable) Write(b []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Writer.Write(b)
}

// assembly is a proof without its header.
type assembly struct {
	used     []prooflog.Refutation
	boxSteps []byte
}

// nogood is a recorded nogood, with only the stages that it constrains.
type nogood struct {
	refutation prooflog.Refutation
	entries    []entry
	// used says that it is in the proof, at that index.
	used  bool
	index int
}

type entry struct {
	stage  int
	radius float64
}

// use puts a nogood in the proof, and returns its index.
func (a *assembly) use(n *nogood) int {
	if !n.used {
		n.used, n.index, a.used = true, len(a.used), append(a.used, n.refutation)
	}
	return n.index
}

func (p *Proof) assemble(ctx context.Context) (*assembly, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.assembled != nil {
		return p.assembled, nil
	}
	gathered, err := p.gather(ctx)
	if err != nil {
		return nil, err
	}
	refutations := gathered.Refutations
	refuted := slices.DeleteFunc(slices.Clone(p.facts.Nogoods), func(n state.Nogood) bool {
		return ctx.Err() != nil || refutations[n.ID].Write(io.Discard) != nil
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if p.assembled, err = p.assembleFrom(ctx, refuted, refutations); !errors.Is(err, errUnproven) {
		return p.assembled, err
	}
	// Unless the missing refutations would have been enough, the fault is the solver's.
	if _, err := p.assembleFrom(ctx, p.facts.Nogoods, refutations); err != nil {
		return nil, err
	}
	if gathered.Lost != nil {
		return nil, fmt.Errorf("%w, because %w", ErrTooLarge, gathered.Lost)
	}
	return nil, fmt.Errorf("%w, because recording it would take more than %.4g MiB, or than the solve left free: raise the memory limit, of which it may take a quarter",
		ErrTooLarge, float64(p.maxBytes)/(1<<20))
}

func (p *Proof) assembleFrom(ctx context.Context, known []state.Nogood, refutations prooflog.Refutations) (*assembly, error) {
	// The latest nogoods come first, since they are the strongest.
	var nogoods []*nogood
	for _, from := range slices.Backward(known) {
		n := &nogood{refutation: refutations[from.ID]}
		for stage, radius := range from.Entries {
			if !math.IsNaN(radius) {
				n.entries = append(n.entries, entry{stage, radius})
			}
		}
		nogoods = append(nogoods, n)
	}
	a := &assembly{}
	if err := p.useOwnNogoods(a, nogoods); err != nil {
		return nil, err
	}
	if err := p.closeBoxes(ctx, a, nogoods); err != nil {
		return nil, err
	}
	return a, nil
}

// useOwnNogoods uses the nogoods that show the own bounds. That of a later stage may serve for earlier ones too.
func (p *Proof) useOwnNogoods(a *assembly, nogoods []*nogood) error {
	proven := 0.0
	for stage, own := range slices.Backward(p.own) {
		if own.Bound <= proven {
			continue
		}
		k := slices.IndexFunc(nogoods, func(n *nogood) bool {
			return len(n.entries) == 1 && n.entries[0].stage >= stage && n.entries[0].radius >= own.Bound
		})
		if k < 0 {
			return errUnproven
		}
		a.use(nogoods[k])
		proven = nogoods[k].entries[0].radius
	}
	return nil
}
