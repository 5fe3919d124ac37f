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

// Emphasis says what a probe spends most of its budget on. Either may end with either outcome.
type Emphasis int

const (
	// Infeasibility favours the tree, which alone can prove infeasibility. If the budget ends, the search is
	// suspended, and the next probe of the same radii resumes it if it is still cached.
	Infeasibility Emphasis = iota
	// Feasibility favours the local search, which finds covers sooner.
	Feasibility
)

// Result is the outcome of a probe. It has a Solution if it is Feasible.
type Result struct {
	Status setcover.Status
	state.Solution
}

// Prober runs the probes of one search state. They share its rows and its suspended searches.
type Prober struct {
	// BeforeSearch, if set, is called before each probe that the search state does not decide.
	BeforeSearch func()

	known      *state.State
	meter      *work.Meter
	index      *spatialindex.Index
	rows       *rowPools
	separator  separator
	fractional fractionalSeparator
	stabiliser stabiliser
	completer  completer
	suspended  suspendedSearches
	searches   int
}

// New returns a prober that adds what it finds to known, and counts its work on the meter. The
// state must have a solution before the first probe. New fails only at a limit.
func New(ctx context.Context, known *state.State, meter *work.Meter, rng *rand.Rand) (*Prober, error) {
	run, thresholds := known.Run, known.Run.Cover
	index, err := spatialindex.New(ctx, run.Problem.Instance, known.Integral, thresholds.CachedSites)
	if err != nil {
		return nil, err
	}
	rows := &rowPools{index: index, meter: meter, maxAge: thresholds.MaxRowAge, cachedSites: thresholds.CachedSites, stages: make([]rowPool, len(known.Stages))}
	return &Prober{
		known: known, meter: meter, index: index, rows: rows,
		separator:  separator{index: index, rows: rows, meter: meter, blockCustomers: thresholds.BlockCustomers},
		fractional: fractionalSeparator{index: index, rows: rows, meter: meter, rng: rng, sample: thresholds.SeparationSample},
		stabiliser: stabiliser{index: index, meter: meter, samples: thresholds.CentralSamples},
		completer:  completer{ctx: ctx, stages: known.Stages, farthest: heuristic.NewFarthestFirst(run), meter: meter},
		suspended: suspendedSearches{
			maxCount: thresholds.Suspended, maxBytes: thresholds.SuspendedBytes,
			newSolver: func() *setcover.Solver {
				solver := setcover.NewSolver(meter, rng, run.Threads, run.SetCover)
				solver.Record(run.Log)
				return solver
			},
		},
	}, nil
}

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
	// Radii with the same meaning are made equal, so that a resumed search has the same levels.
	if radii = slices.Clone(radii); p.known.Integral {
		for stage, radius := range radii {
			radii[stage] = math.Floor(radius)
		}
	}
	p.meter.Spend(100 + 2*(len(p.known.Solutions())+len(p.known.Nogoods())))
	if solution, found := p.known.SolutionWithin(radii); found {
		return Result{setcover.Feasible, solution}
	}
	if p.known.Excluded(radii) {
		return Result{Status: setcover.Infeasible}
	}
	if p.searches++; p.BeforeSearch != nil {
		p.BeforeSearch()
	}
	return p.generateRows(radii, emphasis, roundBudget)
}

// generateRows alternates between the set-cover search and separation.
func (p *Prober) generateRows(radii []float64, emphasis Emphasis, roundBudget int64) Result {
	sub := newSubproblem(p.known, p.index, radii, emphasis)
	p.rows.dropAged(sub.levels)
	s, resumed := p.suspended.take(radii, emphasis)
	for fractionalRounds := 0; !p.meter.Exhausted(); resumed = false {
		var status setcover.Status
		var cover []setcover.Choice
		if nogood := p.rows.load(sub); resumed {
			status, cover = s.solver.Resume()
		} else {
			if s.nogood = nogood; p.known.Run.Log != nil {
				s.model = sub.model(nogood)
			}
			p.meter.Within(roundBudget, func() { status, cover = s.solver.Solve(sub.Subproblem) })
		}
		if status == setcover.Undecided && s.solver.AtNodeLimit() {
			// The tree is large, so stronger rows are worth a restart. If some were added, the next
			// restart comes right after the root.
			if fractionalRounds++; fractionalRounds <= p.known.Run.Cover.SeparationRounds && p.separateFractional(sub, s.solver.Relaxation()) {
				sub.NodeLimit = 1
				s.solver.Discard()
				continue
			}
			sub.NodeLimit = 0
			status, cover = s.solver.Resume()
		}
		p.known.Count(s.solver.TakeNodes(), 0)
		switch status {
		case setcover.Undecided:
			return Result{}
		case setcover.Infeasible:
			p.known.AddNogood(s.nogood, s.takeRefutation(p.index))
			return Result{Status: setcover.Infeasible}
		case setcover.Feasible:
			sub.Start = p.stabiliser.stabilise(sub, cover)
		}
		added := p.separator.separate(sub.levels, sub.Start)
		if p.known.Count(0, int64(added)); added == 0 && p.meter.Err() == nil {
			return p.accept(radii, sub.levels, sub.Start)
		}
	}
	return Result{}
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
