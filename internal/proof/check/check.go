// Package check checks a proof of a lower bound against the instance. docs/proof-format.md gives each rule,
// and why it is sound.
//
// A proof lists nogoods, each with a refutation of its opposite. A tree of boxes then shows that no radii
// which satisfy all nogoods have a value below the bound. The checker trusts nothing in the proof: it
// computes coverage from the instance's distances, compares radii without a tolerance, and adds
// multipliers as integers. It searches for nothing, and shares no code with the solver but package
// pcenter, which defines the problem, and package format.
//
// Read the files in this order: check.go, root.go, node.go, multipliers.go, refutation.go, boxes.go, tails.go.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
)

// Claim is what a proof is to show. Its slices have an entry for each period.
type Claim struct {
	// Bound says that no plan has a lower value. +Inf says that none has a finite one.
	Bound float64
	// OwnBounds says that no sites of a period's number have a lower radius.
	OwnBounds []float64
	// OwnRadii is not checked, but assumed: the caller has seen sites of each period's number that
	// have this radius, or it is +Inf. A relative regret is at least that against these.
	OwnRadii []float64
}

// Summary counts the parts of a proof.
type Summary struct {
	// Steps are those of the nogoods' refutations, and Boxes the leaves of the trees of boxes.
	Nogoods, Steps, Boxes int
}

// maxBytes bounds what the checker holds for one proof, so that none can exhaust the machine's memory.
const maxBytes = 4 << 30

// Proof returns nil only if the proof shows all of the claim. It reads the proof as a stream, to its end.
func Proof(ctx context.Context, proof io.Reader, problem pcenter.Problem, claim Claim) (Summary, error) {
	c := checker{ctx: ctx, problem: problem, claim: claim, room: maxBytes}
	err := c.check(proof)
	return c.Summary, err
}

type checker struct {
	Summary
	ctx     context.Context
	problem pcenter.Problem
	claim   Claim
	in      *format.Reader
	// stages holds the schedule's different counts in rising order, and stageOf each period's index in it.
	stages, stageOf []int
	// periods counts those of each stage, and tailBounds holds what is proven of the tail that starts there.
	periods    []int
	tailBounds []float64
	// goal is the tail whose tree of boxes is being checked. It is nil for the tree of the claim.
	goal *tail
	// nogoods holds those whose refutations have passed.
	nogoods []nogood
	// room is the number of bytes that the checker may still take.
	room int64
}

// nogood says that in every plan, one of its stages has at least the radius that is given for it.
type nogood []entry

type entry struct {
	stage  int
	radius float64
}

func (c *checker) check(proof io.Reader) error {
	if err := c.checkInput(); err != nil {
		return err
	}
	nogoods, err := c.readHeader(proof)
	if err != nil {
		return err
	}
	for c.Nogoods < nogoods {
		if err := c.checkNogood(); err != nil {
			return fmt.Errorf("nogood %d: %w", c.Nogoods, err)
		}
		c.Nogoods++
	}
	if err := c.checkOwnBounds(); err != nil {
		return err
	}
	if err := c.checkBoxes(); err != nil {
		return fmt.Errorf("the bound %v is not proven: %w", c.claim.Bound, err)
	}
	return c.in.End()
}

func (c *checker) checkInput() error {
	if err := c.problem.Validate(); err != nil {
		return err
	}
	if c.problem.Instance.Distances.Sites() > format.MaxNumber {
		return errors.New("the instance has too many sites for a proof")
	}
	if periods := len(c.problem.Schedule); len(c.claim.OwnBounds) != periods || len(c.claim.OwnRadii) != periods {
		return fmt.Errorf("the claim does not have %d periods", periods)
	}
	for _, x := range slices.Concat([]float64{c.claim.Bound}, c.claim.OwnBounds, c.claim.OwnRadii) {
		if math.IsNaN(x) || x < 0 {
			return fmt.Errorf("the claim has the figure %v, which is no radius or value", x)
		}
	}
	return nil
}

// readHeader returns the number of nogoods. The header only makes the error clear: the rules would
// refuse a proof that does not hold for this problem.
func (c *checker) readHeader(proof io.Reader) (nogoods int, err error) {
	c.stages = Stages(c.problem.Schedule)
	c.periods, c.tailBounds = make([]int, len(c.stages)), make([]float64, len(c.stages))
	for _, count := range c.problem.Schedule {
		stage := slices.Index(c.stages, count)
		c.stageOf = append(c.stageOf, stage)
		c.periods[stage]++
	}
	var h format.Header
	if c.in, h, err = format.NewReader(proof); err != nil {
		return 0, err
	}
	if d := c.problem.Instance.Distances; h.Customers != d.Customers() || h.Sites != d.Sites() {
		return 0, fmt.Errorf("the proof is for an instance of %d customers and %d sites, and this one has %d and %d", h.Customers, h.Sites, d.Customers(), d.Sites())
	}
	if !slices.Equal(h.Stages, c.stages) {
		return 0, fmt.Errorf("the proof is for another schedule than %s", c.problem.Schedule)
	}
	return h.Nogoods, nil
}

// Stages returns the different counts of a schedule, in rising order. Periods with the same count have the
// same sites open, and a period with a higher count has those of a lower one open too.
func Stages(schedule pcenter.Schedule) []int {
	return slices.Compact(slices.Sorted(slices.Values(schedule)))
}

// checkOwnBounds finds a nogood for each own bound. One with a single entry holds for any sites of that
// stage's number, since they extend to a plan. It holds for fewer sites too.
func (c *checker) checkOwnBounds() error {
	proven := make([]float64, len(c.stages))
	for _, n := range c.nogoods {
		if len(n) == 1 {
			proven[n[0].stage] = max(proven[n[0].stage], n[0].radius)
		}
	}
	for period, bound := range c.claim.OwnBounds {
		if best := slices.Max(proven[c.stageOf[period]:]); best < bound {
			return fmt.Errorf("period %d: its own optimum is claimed to be at least %v, and the proof shows only %v", period+1, bound, best)
		}
	}
	return nil
}

// take counts memory that the checker holds. A negative amount gives it back.
func (c *checker) take(bytes int64) error {
	if c.room -= bytes; c.room < 0 {
		return errors.New("the proof needs more memory than the checker allows")
	}
	return nil
}
