package state

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

func ids(nogoods []Nogood) (all []prooflog.ID) {
	for _, n := range nogoods {
		all = append(all, n.ID)
	}
	return all
}

func TestSignaturesChangeNoOutcomeOfAMerge(t *testing.T) {
	contradictions, dropped, merges := 0, 0, 0
	for seed := range uint64(200) {
		rng, schedule := rand.New(rand.NewPCG(seed, 2)), make([]int, []int{1, 3, 13, 70}[seed%4])
		for stage := range schedule {
			schedule[stage] = stage + 1
		}
		// Vectors differ in few stages, so that some are below others.
		draw := func(values ...float64) []float64 {
			vector := slices.Repeat([]float64{values[0]}, len(schedule))
			for range 3 {
				vector[rng.IntN(min(len(vector), 4))*len(vector)/4] = values[rng.IntN(len(values))]
			}
			return vector
		}
		got, want := newState(t, schedule...), newState(t, schedule...)
		got.AddSolution(nil, draw(2, 1, 3, 4, 5))
		for range 6 {
			var fresh []Nogood
			for range rng.IntN(12) {
				if n := (Nogood{Entries: draw(3, 1, 2, 4, math.Inf(1), math.NaN()), ID: got.NewNogood().ID}); got.validNogood(n) {
					fresh = append(fresh, n)
				}
			}
			contradicted := false
			for _, n := range fresh {
				contradicted = contradicted || n.excludes(got.solutions[0].Radii)
				if !slices.ContainsFunc(want.nogoods, func(old Nogood) bool { return old.implies(n) }) {
					want.AddNogood(n)
				}
			}
			before := len(got.nogoods)
			got.mergeNogoods(fresh)
			if !slices.Equal(ids(got.nogoods), ids(want.nogoods)) || !slices.Equal(got.Run.OwnBounds(), want.Run.OwnBounds()) || got.excludeASolution(fresh) != contradicted {
				t.Fatalf("seed %d: %v merge to %v, want %v; a solution is excluded: %v", seed, fresh, got.nogoods, want.nogoods, contradicted)
			}
			if merges, dropped = merges+1, dropped+before+len(fresh)-len(got.nogoods); contradicted {
				contradictions++
			}
		}
	}
	if dropped == 0 || contradictions == 0 || contradictions == merges {
		t.Errorf("%d merges dropped %d nogoods, and %d were contradicted", merges, dropped, contradictions)
	}
}

func TestTheOwnSitesOfASingleStageAreMergedAsAPlan(t *testing.T) {
	s := newState(t, 2)
	if _, err := s.Merge(t.Context(), &Facts{Own: []search.Own{{Open: []int{0, 1}}}}); err != nil || len(s.Solutions()) != 1 || s.Run.Value() != 0 {
		t.Errorf("the solutions are %v and the value is %v: %v", s.Solutions(), s.Run.Value(), err)
	}
}

func TestASnapshotHoldsOneSetOfRowsForTheSameRadii(t *testing.T) {
	s := newState(t, 2)
	s.Team.Size = 4
	rows := []Row{{Customer: 1}}
	add := func(radius float64, work int64) *Search {
		added := &Search{SearchFacts: SearchFacts{Radii: []float64{radius}, Nogood: s.NewNogood(), Rows: rows, Work: work}}
		s.AddSearch(added)
		return added
	}
	check := func(when string, want map[*Search]int) {
		t.Helper()
		stored := s.Snapshot().Facts.Searches
		for search, rows := range want {
			if !slices.ContainsFunc(stored, func(got StoredSearch) bool { return got.Nogood.ID == search.Nogood.ID && len(got.Rows) == rows }) || len(stored) != len(want) {
				t.Errorf("%s, the snapshot holds %v; want %d searches, and %d rows for %v", when, stored, len(want), rows, search.Nogood.ID)
			}
		}
	}
	long, short := add(5, 10*establishedWork), add(5, s.Run.Cover.SharedWork)
	brief := add(6, s.Run.Cover.SharedWork-1)
	check("at first", map[*Search]int{long: 1})
	s.AbandonSearch(long, func() []Row { return rows })
	check("with a search to go on with", map[*Search]int{long: 0, short: 1})
	s.AbandonSearch(short, func() []Row { return rows })
	check("with both abandoned", map[*Search]int{long: 0, short: 1})
	s.Team.Size = 1
	check("for one worker", map[*Search]int{long: 0, short: 1, brief: 1})
}

// Each of the two nogoods decides the other's search too.
func TestNogoodsThatAreMergedTogetherKeepTheirRecords(t *testing.T) {
	s := newState(t, 1, 2)
	s.Run.Log = prooflog.New(t.Context(), 1<<20, 100)
	nogoods := []Nogood{{Entries: []float64{9, 5}, ID: 1}, {Entries: []float64{8, 6}, ID: 2}}
	for _, n := range nogoods {
		s.AddSearch(&Search{SearchFacts: SearchFacts{Radii: []float64{7, 4}, Nogood: n}})
		s.Run.Log.Add(n.ID, []byte("records"))
	}
	s.mergeNogoods(nogoods)
	if kept := s.Run.Log.Contents().Refutations; len(kept) != len(nogoods) || len(s.Searches()) > 0 {
		t.Errorf("the log holds %v, and %d searches are left", kept, len(s.Searches()))
	}
}
