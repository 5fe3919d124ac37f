// Package probe decides the method's subproblem: is some plan within a given radius for each stage?
//
// That is a nested set-cover problem with a row for each customer and stage. The probe solves it by
// row generation. Package setcover works on a few hundred rows. If those have no cover, neither have
// all rows, and the subproblem is infeasible. Otherwise separation checks the cover against all
// customers, and either adds rows that it violates or accepts it. An accepted cover becomes a plan,
// which must pass the evaluator. Both outcomes are added to the search state.
package probe

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/spatialindex"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/heuristic"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// Emphasis says what a probe spends most of its budget on.
type Emphasis int

const (
	// Infeasibility favours the tree, which alone can prove infeasibility. If the budget ends, the search state
	// keeps the search, and the next probe of the same radii goes on with it.
	Infeasibility Emphasis = iota
	// Feasibility favours the local search, which finds covers sooner. Of many sites it takes a sample, and then cannot end infeasible.
	Feasibility
)

// Result is the outcome of a probe. It has a Solution if it is Feasible.
type Result struct {
	Status setcover.Status
	state.Solution
}

// Prober runs the probes of one search state. They share its rows and its solvers.
type Prober struct {
	// BeforeSearch, if set, is called before each probe that the search state does not decide.
	BeforeSearch func()
	// Needless, if set, is asked during a probe whenever other workers' facts have been added. If it reports
	// true, the probe ends undecided.
	Needless func() bool

	known      *state.State
	meter      *work.Meter
	index      *spatialindex.Index
	rows       *rowPools
	separator  separator
	fractional fractionalSeparator
	stabiliser stabiliser
	completer  completer
	rng        *rand.Rand
	searches   int
	// solvers is in the order of their last use. It includes finished ones, whose memory is reused.
	solvers []*coverSearch
	// current is the search whose tree is under way, or nil. Its work is known to the state up to the total counted.
	current *coverSearch
	counted int64
}

// New returns a prober that adds what it finds to known, and counts its work on the meter. The
// state must have a solution before the first probe. New fails only at a limit.
func New(ctx context.Context, known *state.State, meter *work.Meter, rng *rand.Rand) (*Prober, error) {
	run, thresholds := known.Run, known.Run.Cover
	index, err := spatialindex.New(ctx, run.Problem.Instance, known.Integral(), thresholds.CachedSites)
	if err != nil {
		return nil, err
	}
	rows := &rowPools{index: index, meter: meter, maxAge: thresholds.MaxRowAge, cachedSites: thresholds.CachedSites, stages: make([]rowPool, len(known.Stages))}
	rows.addMissing(known.Hints.Rows)
	return &Prober{
		known: known, meter: meter, index: index, rows: rows, rng: rng,
		separator:  separator{index: index, rows: rows, meter: meter, blockCustomers: thresholds.BlockCustomers},
		fractional: fractionalSeparator{index: index, rows: rows, meter: meter, rng: rng, sample: thresholds.SeparationSample},
		stabiliser: stabiliser{index: index, meter: meter, samples: thresholds.CentralSamples},
		completer:  completer{ctx: ctx, stages: known.Stages, farthest: heuristic.NewFarthestFirst(run), meter: meter},
	}, nil
}

// Places returns the numbers of customers and of sites, counting those at one place as one.
func (p *Prober) Places() (customers, sites int) { return p.index.Customers(), p.index.Sites() }

// Searches counts the probes that the search state did not decide.
func (p *Prober) Searches() int { return p.searches }

// Probe decides whether some plan is within the radii, until the meter is exhausted. An infinite
// radius leaves its stage unconstrained.
func (p *Prober) Probe(radii []float64, emphasis Emphasis) Result {
	return p.ProbeLimited(radii, emphasis, work.Unlimited)
}

// ProbeLimited is Probe with a budget for each round of row generation. So it may take many rounds,
// as long as each is easy.
func (p *Prober) ProbeLimited(radii []float64, emphasis Emphasis, roundBudget int64) Result {
	radii = p.normalised(radii)
	p.meter.Yield()
	p.meter.Spend(100 + 2*(len(p.known.Solutions())+len(p.known.Nogoods())))
	if result, decided := p.decided(radii); decided {
		return result
	}
	if p.searches++; p.BeforeSearch != nil {
		p.BeforeSearch()
	}
	return p.generateRows(newSubproblem(p.known, p.index, radii, emphasis), roundBudget)
}

// normalised makes radii with the same meaning equal, so that a resumed search has the same levels.
func (p *Prober) normalised(radii []float64) []float64 {
	if radii = slices.Clone(radii); p.known.Integral() {
		for stage, radius := range radii {
			radii[stage] = math.Floor(radius)
		}
	}
	return radii
}

// decided returns the outcome that the search state gives, if it gives one.
func (p *Prober) decided(radii []float64) (Result, bool) {
	if solution, found := p.known.SolutionWithin(radii); found {
		return Result{setcover.Feasible, solution}, true
	}
	if p.known.Excluded(radii) {
		return Result{Status: setcover.Infeasible}, true
	}
	return Result{}, false
}

// overtaken reports whether other workers' facts end a probe, and with which outcome.
func (p *Prober) overtaken(sub *subproblem) (Result, bool) {
	result, decided := p.decided(sub.radii)
	return result, decided || p.Needless != nil && p.Needless()
}

// generateRows alternates between the set-cover search and separation.
func (p *Prober) generateRows(sub *subproblem, roundBudget int64) Result {
	p.rows.dropAged(sub.levels)
	for again, rounds := true, 1; again && !p.meter.Exhausted(); rounds++ {
		if rounds%p.known.Run.Cover.SlowRounds == 0 {
			p.known.Count(0, int64(p.rows.addAll(sub.levels)))
		}
		var result Result
		if result, again = p.round(sub, roundBudget); result.Status != setcover.Undecided {
			return result
		}
		if p.meter.Yield(); p.known.Team.Size > 1 {
			if result, over := p.overtaken(sub); over {
				return result
			}
		}
	}
	return Result{}
}

// round searches the rows so far, and separates a cover. Unless that decides the probe, it reports whether
// another round may.
func (p *Prober) round(sub *subproblem, budget int64) (result Result, again bool) {
	var s *coverSearch
	var status setcover.Status
	var cover []setcover.Choice
	p.meter.Within(budget, func() {
		if s, status, cover = p.start(sub); s.solver.Suspended() {
			status, cover = p.resume(s, sub)
		}
		again = !p.meter.Exhausted()
	})
	p.known.Count(s.solver.TakeNodes(), 0)
	switch status {
	case setcover.Undecided:
		if s.solver.AtNodeLimit() {
			p.strengthen(s, sub)
		} else if !s.kept {
			p.known.Release(s.Nogood)
		}
		return Result{}, again
	case setcover.Infeasible:
		if sub.Sample != nil {
			p.known.Release(s.Nogood)
			return Result{}, false // The other sites may have a cover.
		}
		if s.kept && !s.Open() {
			return Result{}, again // News has ended it, and its log may be gone.
		}
		p.known.AddNogood(s.Nogood)
		return Result{Status: setcover.Infeasible}, false
	case setcover.Feasible:
		if sub.ID != s.Nogood.ID { // The search was begun by another probe.
			if p.known.Team.Size > 1 {
				p.rows.takeOver(s.Rows)
			}
			p.rows.load(sub, p.known.NewNogood())
		}
		sub.Start = p.stabiliser.stabilise(sub, cover)
	}
	added := p.separator.separate(sub.levels, sub.Start)
	p.abandon(s, sub)
	if p.known.Count(0, int64(added)); added == 0 && p.meter.Err() == nil {
		return p.accept(sub.radii, sub.levels, sub.Start), false
	}
	return Result{}, true
}

// strengthen is for a tree that has turned out large, so that stronger rows are worth a restart. If some are
// added, the next restart comes right after the root. Otherwise the search goes on to its end.
func (p *Prober) strengthen(s *coverSearch, sub *subproblem) {
	if sub.fractionalRounds++; s.Provisional && sub.fractionalRounds <= p.known.Run.Cover.SeparationRounds && p.separateFractional(sub, s.solver.Relaxation()) {
		sub.NodeLimit = 1
		p.abandon(s, sub)
		return
	}
	sub.NodeLimit = 0
	p.known.ConfirmSearch(s.Search)
}

// separateFractional reports whether it has added a row.
func (p *Prober) separateFractional(sub *subproblem, relaxation []setcover.Fraction) bool {
	added := p.fractional.separate(sub.levels, relaxation)
	p.known.Count(0, int64(added))
	return added > 0
}

// accept completes a cover of all customers to a plan, and has it evaluated.
func (p *Prober) accept(radii []float64, levels []level, cover []setcover.Choice) Result {
	byStage := make([][]int, len(p.known.Stages))
	for _, choice := range cover {
		stage := levels[choice.Level].stage
		byStage[stage] = append(byStage[stage], p.index.Site(choice.Site))
	}
	plan := p.Complete(byStage)
	if plan == nil {
		return Result{}
	}
	solution := p.known.Offer(plan, p.meter)
	if solution.Plan != nil && !search.Within(solution.Radii, radii) {
		p.meter.Fail(errors.New("internal error: the evaluator rejects a plan that the search accepted"))
	}
	if p.meter.Err() != nil {
		return Result{}
	}
	return Result{setcover.Feasible, solution}
}
