package setcover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// randomSubproblem returns a subproblem that is near the boundary of feasibility. Its sites are
// discs in the plane or arbitrary sets.
func randomSubproblem(rng *rand.Rand, sites, rows int) Subproblem {
	sub := Subproblem{Sites: 1 + sites/2 + rng.IntN(sites/2)}
	x, y := make([]float64, sub.Sites), make([]float64, sub.Sites)
	for site := range x {
		x[site], y[site] = float64(site)/float64(sub.Sites), rng.Float64()
	}
	planar, ease, open := rng.IntN(2) == 0, 0.9+0.5*rng.Float64(), 0
	levels := 1 + rng.IntN(3)
	for level := range levels {
		sub.Capacity = append(sub.Capacity, rng.IntN(2+4/levels))
		open += sub.Capacity[level]
		for range rows * min(open, 1) / levels {
			row := &Row{Level: level, Sites: bitset.Set(nil).Empty(sub.Sites)}
			cx, cy := rng.Float64(), rng.Float64()
			for site := range x {
				if planar && math.Hypot(x[site]-cx, y[site]-cy) < 0.66*ease/math.Sqrt(float64(open)) ||
					!planar && rng.Float64() < 1-math.Pow(0.15, ease/float64(open)) {
					row.Sites.Add(site)
				}
			}
			sub.Rows = append(sub.Rows, row)
		}
	}
	return sub
}

// enumerate tries every way to cover the first row that is still missed, with no rule that
// the solver uses.
func enumerate(rows []*Row, capacity []int) bool {
	if len(rows) == 0 {
		return true
	}
	for level := range rows[0].Level + 1 {
		if capacity[level] == 0 {
			continue
		}
		capacity[level]--
		for site := range rows[0].Sites.All() {
			covered := func(row *Row) bool { return row.Level >= level && row.Sites.Has(site) }
			if slices.Max(capacity) == 0 && slices.ContainsFunc(rows, func(row *Row) bool { return !covered(row) }) {
				continue
			}
			if enumerate(slices.DeleteFunc(slices.Clone(rows), covered), capacity) {
				return true
			}
		}
		capacity[level]++
	}
	return false
}

func checkCover(t *testing.T, sub Subproblem, cover []Choice) {
	t.Helper()
	room := slices.Clone(sub.Capacity)
	for _, c := range cover {
		if room[c.Level]--; room[c.Level] < 0 {
			t.Fatalf("the cover %v exceeds the capacity %v", cover, sub.Capacity)
		}
	}
	for k, row := range sub.Rows {
		if !slices.ContainsFunc(cover, func(c Choice) bool { return c.Level <= row.Level && row.Sites.Has(c.Site) }) {
			t.Fatalf("the cover %v misses row %d", cover, k)
		}
	}
}

// treeAlone decides a subproblem without the local search, which would hide a wrong prune by
// finding the cover first. It suspends the search after every few nodes.
func treeAlone(s *Solver, sub Subproblem) (Status, []Choice) {
	s.presolver.build(&s.presolved, sub)
	status := s.prepareRoot(sub)
	if status != Undecided {
		return status, s.forced
	}
	for status == Undecided {
		steps := 0
		status = s.workers.run(func() bool { steps++; return steps > 3 })
	}
	if status == Feasible {
		return Feasible, s.workers.finder.chosen
	}
	return status, nil
}

func newTestSolver(threads int) *Solver { return newSolverWith(threads, tuning.Default()) }

func newSolverWith(threads int, thresholds tuning.Thresholds) *Solver {
	return NewSolver(work.NewMeter(context.Background()), rand.New(rand.NewPCG(1, 1)), threads, thresholds.SetCover)
}

func TestStatusesAgreeWithEnumeration(t *testing.T) {
	complete, alone, shared := newTestSolver(1), newTestSolver(1), newTestSolver(3)
	counts := map[bool]int{}
	for seed := range uint64(700) {
		sub := randomSubproblem(rand.New(rand.NewPCG(seed, 1)), 36, 70)
		want := enumerate(sub.Rows, slices.Clone(sub.Capacity))
		counts[want]++
		for name, solve := range map[string]func(Subproblem) (Status, []Choice){
			"complete":       complete.Solve,
			"tree alone":     func(sub Subproblem) (Status, []Choice) { return treeAlone(alone, sub) },
			"low thresholds": newSolverWith(1, tuning.Low(seed)).Solve,
			"tree alone at low thresholds": func(sub Subproblem) (Status, []Choice) {
				return treeAlone(newSolverWith(1+int(seed%2), tuning.Low(seed)), sub)
			},
			"threads": func(sub Subproblem) (Status, []Choice) { return treeAlone(shared, sub) },
		} {
			status, cover := solve(sub)
			if status == Undecided || status == Feasible != want {
				t.Fatalf("seed %d, %s: the status is %d, and enumeration finds a cover: %v", seed, name, status, want)
			}
			if want {
				checkCover(t, sub, cover)
			}
		}
	}
	if nodes := alone.TakeNodes(); counts[true] < 150 || counts[false] < 150 || nodes < 1000 {
		t.Errorf("the subproblems are too easy: %v, %d nodes", counts, nodes)
	}
}

// plant makes random sites a cover.
func plant(rng *rand.Rand, sub Subproblem) {
	var cover []Choice
	for level, capacity := range sub.Capacity {
		for range capacity {
			cover = append(cover, Choice{Site: rng.IntN(sub.Sites), Level: level})
		}
	}
	for _, row := range sub.Rows {
		usable := slices.DeleteFunc(slices.Clone(cover), func(c Choice) bool { return c.Level > row.Level })
		if !slices.ContainsFunc(usable, func(c Choice) bool { return row.Sites.Has(c.Site) }) {
			row.Sites.Add(usable[rng.IntN(len(usable))].Site)
		}
	}
}

// Subproblems too large to enumerate fill several windows of columns, and have deep trees.
func TestPlantedCoversAreFound(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		sub := randomSubproblem(rng, []int{200, 3000}[seed%2], 150)
		for _, row := range sub.Rows {
			for site := range row.Sites.All() {
				if rng.IntN(2) == 0 {
					row.Sites.Remove(site)
				}
			}
		}
		plant(rng, sub)
		status, cover := treeAlone(newTestSolver(1+int(seed%3)), sub)
		if status != Feasible {
			t.Fatalf("seed %d: the status is %d, but there is a cover", seed, status)
		}
		checkCover(t, sub, cover)
	}
}

func TestSuspendedSearchesKeepTheirStatus(t *testing.T) {
	suspensions := 0
	for seed := range uint64(60) {
		sub := randomSubproblem(rand.New(rand.NewPCG(seed, 3)), 120, 120)
		want, _ := newTestSolver(1).Solve(sub)
		s := newTestSolver(1 + int(seed%2))
		s.meter.Limit = 200_000
		status, cover := s.Solve(sub)
		for status == Undecided {
			if s.meter.Limit = s.meter.Spent + s.meter.Limit/4; s.Suspended() {
				suspensions++
				status, cover = s.Resume()
			} else {
				status, cover = s.Solve(sub)
			}
		}
		if status != want {
			t.Fatalf("seed %d: the status is %d with suspensions and %d without", seed, status, want)
		}
		if status == Feasible {
			checkCover(t, sub, cover)
		}
	}
	if suspensions < 20 {
		t.Errorf("only %d suspensions", suspensions)
	}
}

func TestLargestSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 500 {
		sums := make([]int32, 192)
		for k := range sums {
			sums[k] = rng.Int32N(300) * rng.Int32N(2)
		}
		lo, hi, k := rng.IntN(96), 96+rng.IntN(97), 1+rng.IntN(40)
		sorted := append(slices.Clone(sums[lo:hi]), make([]int32, k)...)
		slices.SortFunc(sorted, func(a, b int32) int { return int(b - a) })
		keys, least := largestSums(nil, sums, lo, hi, k, rng.Int32N(400))
		var missing int32
		for _, sum := range sorted[:k] {
			missing += sum
		}
		for _, key := range keys {
			missing -= sums[int32(key)]
		}
		if missing != 0 || least != sorted[k-1] || len(keys) > k {
			t.Fatalf("the %d largest of %v are given as %x, the least being %d", k, sums[lo:hi], keys, least)
		}
	}
}
