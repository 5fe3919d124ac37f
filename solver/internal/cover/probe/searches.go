package probe

// The set-cover searches of the probes. The search state holds each unfinished one of an Infeasibility probe, and
// a later probe of the same radii goes on with it, in this process or in another. Its tree still refutes the
// rows that it started with, whatever the pools hold by then.
//
// A cache keeps the solvers of the latest searches, unless a matrix exceeds tuning.Cover.SuspendedBytes. For any
// other search, a solver is started from its rows, and finds its way to the open subtrees.

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/allot"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// coverSearch is a set-cover solver with the search that it worked on last.
type coverSearch struct {
	solver *setcover.Solver
	*state.Search
	// kept says that the search state has been given the search.
	kept bool
}

func (s *coverSearch) resumable() bool { return s.kept && s.Open() && s.solver.Suspended() }

// start returns the search to work on. Unless that is suspended, it has been decided at its root, or the budget has ended.
func (p *Prober) start(sub *subproblem) (s *coverSearch, status setcover.Status, cover []setcover.Choice) {
	stored := p.searchFor(sub)
	if s = p.takeSolver(stored); stored != nil && s.Search == stored {
		return s, setcover.Undecided, nil
	}
	if stored != nil {
		s.Search, s.kept, stored.Joined = stored, true, true
		status, cover = s.solver.Start(p.rows.restore(sub, stored, p.poolRows(stored)))
		if s.solver.Suspended() && p.known.Team.Size > 1 {
			s.solver.Join(p.known.Team.Descend(p.rng))
		}
		return s, status, cover
	}

	p.adoptRows(sub)
	s.Search, s.kept = &state.Search{SearchFacts: state.SearchFacts{Radii: sub.radii, Nogood: p.known.NewNogood(), Provisional: sub.NodeLimit > 0}}, false
	p.rows.load(sub, s.Nogood)
	sub.sample(p.known.Run.Cover.SampledSites, p.rng)
	sub.Subtrees, sub.ID = &s.Subtrees, s.Nogood.ID
	status, cover = s.solver.Start(sub.Subproblem)
	if p.known.Run.Log != nil && (status == setcover.Infeasible || s.solver.Suspended()) {
		s.solver.RecordModel(sub.model(s.Nogood), p.index.Site)
	}
	if s.kept = s.solver.Suspended() && sub.emphasis == Infeasibility; s.kept {
		s.Rows, s.Presolved, s.Joined = slices.Clone(sub.initial), s.solver.Presolved(), true
		p.known.AddSearch(s.Search)
	}
	return s, status, cover
}

// searchFor returns the stored search that a probe goes on with, or nil. Once it has added rows by fractional
// separation, it has no use for a provisional one.
func (p *Prober) searchFor(sub *subproblem) *state.Search {
	if stored := p.known.SearchFor(sub.radii); stored != nil && sub.emphasis == Infeasibility && (sub.fractionalRounds == 0 || !stored.Provisional) {
		return stored
	}
	return nil
}

// poolRows puts the rows of a stored search into the pools. One of several workers gives up its own for them.
func (p *Prober) poolRows(stored *state.Search) []*row {
	if p.known.Team.Size > 1 {
		return p.rows.takeOver(stored.Rows)
	}
	return p.rows.addMissing(stored.Rows)
}

// adoptRows takes over the rows with which another worker has abandoned a search that this one was in.
func (p *Prober) adoptRows(sub *subproblem) {
	for _, ended := range p.known.Searches() {
		if ended.Abandoned && ended.Joined && slices.Equal(ended.Radii, sub.radii) {
			ended.Joined = false
			p.poolRows(ended)
		}
	}
}

// takeSolver returns the solver that has a stored search suspended, or else one whose Search is nil.
func (p *Prober) takeSolver(stored *state.Search) (s *coverSearch) {
	thresholds := p.known.Run.Cover
	// A solver keeps the memory of its largest subproblem, so one that has had a large one is dropped, unless it is to go on.
	p.solvers = slices.DeleteFunc(p.solvers, func(s *coverSearch) bool { return s.solver.Bytes() > thresholds.SuspendedBytes && s.Search != stored })
	k := slices.IndexFunc(p.solvers, func(s *coverSearch) bool { return s.Search == stored && s.resumable() })
	resumed := k >= 0
	if !resumed {
		k = slices.IndexFunc(p.solvers, func(s *coverSearch) bool { return !s.resumable() })
	}
	if k < 0 && len(p.solvers) < thresholds.Suspended {
		s = p.newSolver()
	} else {
		k = max(k, 0)
		s = p.solvers[k]
		p.solvers = slices.Delete(p.solvers, k, k+1)
	}
	p.solvers = append(p.solvers, s)
	if !resumed {
		s.Search = nil
	}
	return s
}

func (p *Prober) newSolver() *coverSearch {
	run := p.known.Run
	s := &coverSearch{solver: setcover.NewSolver(p.meter, p.rng, run.Threads, run.SetCover)}
	s.solver.Record(run.Log)
	if p.known.Team.Size > 1 {
		s.solver.Descend = func() allot.Descent { return p.known.Team.DescendIn(s.Search, p.rng) }
	}
	return s
}

// resume goes on with a suspended search, until it is decided or suspended again.
func (p *Prober) resume(s *coverSearch, sub *subproblem) (setcover.Status, []setcover.Choice) {
	s.solver.Overtaken = func() bool {
		_, over := p.overtaken(sub)
		better := p.searchFor(sub)
		return over || s.kept && (!s.Open() || better != nil && better != s.Search)
	}
	p.current, p.counted = s, p.meter.Spent
	defer func() {
		p.noteWork()
		p.current = nil
	}()
	return s.solver.Resume()
}

// noteWork brings the search state up to date with the search that is under way.
func (p *Prober) noteWork() {
	if s := p.current; s != nil {
		p.known.Count(s.solver.TakeNodes(), 0)
		if s.kept {
			p.known.UseSearch(s.Search, p.meter.Spent-p.counted)
		}
		p.counted = p.meter.Spent
	}
}

// KeepHints brings the hints that a snapshot has up to date, if enough work has been done since they were.
func (p *Prober) KeepHints() {
	h := &p.known.Hints
	if p.meter.Spent < h.Work+p.known.Run.Cover.HintWork {
		return
	}
	h.Work = p.meter.Spent
	p.noteWork()
	h.Rows, h.Position.Search, h.Position.Node = p.rows.list(nil), 0, nil
	if s := p.current; s != nil && s.kept {
		h.Position.Search, h.Position.Node = s.Nogood.ID, s.Subtrees.Position()
	}
	p.known.KeepHints()
}

// abandon ends a search that will give no nogood. Other workers get the rows that the pools have for its levels.
func (p *Prober) abandon(s *coverSearch, sub *subproblem) {
	if s.kept {
		p.known.AbandonSearch(s.Search, func() []state.Row { return p.rows.list(sub.levels) })
	} else {
		p.known.Release(s.Nogood)
	}
}

// Abandon ends the unfinished search of some radii, unless one of the next probes will go on with it.
func (p *Prober) Abandon(radii []float64, next [][]float64) {
	stored := p.known.SearchFor(p.normalised(radii))
	if stored != nil && !slices.ContainsFunc(next, func(radii []float64) bool { return slices.Equal(p.normalised(radii), stored.Radii) }) {
		p.known.AbandonSearch(stored, func() []state.Row { return nil })
	}
}
