package state

// The unfinished set-cover searches. Each holds the rows that it started from and its open subtrees, which
// is all that any process needs to go on with it. Dropping one loses only work.

import (
	"cmp"
	"math/bits"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/subtree"
)

// Search is an unfinished search for a plan within some radii.
type Search struct {
	SearchFacts
	Subtrees subtree.Tree

	// Joined says that this process has worked on the search, and has yet to learn from its end.
	Joined bool
	// shared says that a snapshot has held the search, and dropped that the state no longer does.
	shared, dropped bool
}

// SearchFacts is a search without its subtrees.
type SearchFacts struct {
	Radii []float64
	// Nogood holds if the rows have no cover. Its ID is the search's.
	Nogood Nogood
	Rows   []Row
	// Presolved is the fingerprint of the matrix that those rows gave the process that began the search.
	Presolved uint64
	// Provisional says that the search will be started again with more rows, if its tree turns out large.
	Provisional bool
	// Abandoned says that the search is of no more use, mostly because its rows have a cover. Rows then
	// holds better ones to start from, if there are any.
	Abandoned bool
	// Work is about the most that one worker has spent on it, and Used says how lately one has.
	Work int64
	Used uint64
}

// Row is the constraint that a customer is covered in a stage, with the multiplier that it starts from.
type Row struct {
	Stage, Customer int
	Multiplier      float32
}

// Open reports whether the search is worth going on with.
func (s *Search) Open() bool { return !s.dropped && !s.Abandoned && !s.Subtrees.Diverged() }

// before orders the searches of the same radii, so that workers who began several agree on one. Their figures
// for the work differ, so only a large difference counts.
func (s *Search) before(other *Search) bool {
	if s.Provisional != other.Provisional {
		return other.Provisional
	}
	rank := func(s *Search) int { return bits.Len64(uint64(s.Work/establishedWork)) / 2 }
	return cmp.Or(rank(other)-rank(s), cmp.Compare(s.Nogood.ID, other.Nogood.ID)) < 0
}

// Searches returns the unfinished searches, abandoned ones too; do not change the list.
func (s *State) Searches() []*Search { return s.searches }

// SearchFor returns the search to go on with for some radii, or nil.
func (s *State) SearchFor(radii []float64) (best *Search) {
	for _, open := range s.searches {
		if slices.Equal(open.Radii, radii) && open.Open() && (best == nil || open.before(best)) {
			best = open
		}
	}
	return best
}

// storedSearches returns the searches that a snapshot holds. Rows take most of its room, so for the same radii
// it has only those of the search to go on with, or else those of the one that was abandoned last.
func (s *State) storedSearches() (all []StoredSearch) {
	for _, open := range s.searches {
		stored, next := StoredSearch{SearchFacts: open.SearchFacts, Subtrees: subtree.Marks{subtree.Open}}, s.SearchFor(open.Radii)
		switch {
		case s.Team.Size > 1 && !open.shared && open.Work < s.Run.Cover.SharedWork:
			continue
		case open == next:
			stored.Subtrees = open.Subtrees.Marks()
		case !open.Abandoned:
			continue
		case next != nil || slices.ContainsFunc(s.searches, open.abandonedBefore):
			stored.Rows = nil
		}
		open.shared, all = true, append(all, stored)
	}
	return all
}

func (s *Search) abandonedBefore(other *Search) bool {
	return other.Abandoned && other.Rows != nil && slices.Equal(s.Radii, other.Radii) &&
		cmp.Or(cmp.Compare(s.Used, other.Used), cmp.Compare(s.Nogood.ID, other.Nogood.ID)) < 0
}

// AddSearch adds a search that has reached its tree.
func (s *State) AddSearch(added *Search) {
	s.write(func() {
		s.uses++
		added.Used, s.searches = s.uses, append(s.searches, added)
		s.dropUnusedSearches()
	})
}

// UseSearch notes work on a search, which keeps it from being dropped.
func (s *State) UseSearch(used *Search, work int64) {
	s.write(func() {
		s.uses++
		used.Used, used.Work = s.uses, used.Work+work
	})
}

// ConfirmSearch notes that a search is no longer provisional.
func (s *State) ConfirmSearch(confirmed *Search) { s.write(func() { confirmed.Provisional = false }) }

// AbandonSearch ends a search. If other processes may have it, it stays in the state to tell them so, with the
// rows that better returns.
func (s *State) AbandonSearch(ended *Search, better func() []Row) {
	s.write(func() {
		ended.Abandoned, ended.Joined = true, false
		if ended.shared {
			ended.Rows = better()
		} else {
			s.dropSearches(func(open *Search) bool { return open == ended })
		}
	})
	s.Release(ended.Nogood)
}

// Release frees what the log holds for a nogood, unless that has been added.
func (s *State) Release(n Nogood) {
	if s.Run.Log != nil && !slices.ContainsFunc(s.nogoods, func(added Nogood) bool { return added.ID == n.ID }) {
		s.Run.Log.Drop(n.ID)
	}
}

// dropUnusedSearches keeps as many as the threshold allows: the open ones first, and those most lately used.
func (s *State) dropUnusedSearches() {
	limit := s.Run.Cover.Searches + searchesPerWorker*max(s.Team.Size-1, 0)
	for _, abandoned := range []bool{false, true} {
		some := slices.DeleteFunc(slices.Clone(s.searches), func(open *Search) bool { return open.Abandoned != abandoned })
		if len(some) > limit {
			slices.SortFunc(some, func(a, b *Search) int {
				return cmp.Or(cmp.Compare(b.Used, a.Used), cmp.Compare(a.Nogood.ID, b.Nogood.ID))
			})
			s.dropSearches(func(open *Search) bool { return slices.Contains(some[limit:], open) })
		}
	}
}

func (s *State) dropSearches(drop func(*Search) bool) {
	s.searches = slices.DeleteFunc(s.searches, func(open *Search) bool {
		if open.dropped = drop(open); open.dropped {
			s.Release(open.Nogood)
		}
		if open.dropped && open.Abandoned && open.shared {
			s.ended[open.Nogood.ID] = true
		}
		return open.dropped
	})
}
