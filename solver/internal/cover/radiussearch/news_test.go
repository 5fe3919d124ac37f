package radiussearch_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/cover/probe"
	"nestsolve.dev/nestsolve/solver/internal/cover/radiussearch"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// solveWithNews merges news at one of the search's yields, and returns the state and the number of yields.
func solveWithNews(t *testing.T, problem pcenter.Problem, thresholds tuning.Thresholds, news *state.Facts, at int) (known *state.State, yields int) {
	t.Helper()
	known = state.New(search.NewRun(t.Context(), problem, search.Settings{Threads: 1, Thresholds: thresholds}))
	known.Team.Size = 2
	meter, rng := work.NewMeter(t.Context()), rand.New(rand.NewPCG(1, 1))
	in := problem.Instance
	for range 30 {
		others := slices.DeleteFunc(rng.Perm(in.Distances.Sites()), func(site int) bool { return slices.Contains(in.Existing, site) })
		known.Offer(slices.Concat(in.Existing, others)[:problem.Schedule.Largest()], meter)
	}
	// The own searches have had their turn in the first round, and stayed undecided.
	known.Hints.Objectives = make([]state.ObjectiveHints, len(known.Stages)+1)
	for stage := range known.Stages {
		known.Hints.Objectives[stage].Rounds = 1
	}
	prober, err := probe.New(t.Context(), known, meter, rng)
	if err != nil {
		t.Fatal(err)
	}
	meter.OnYield = func() bool {
		if yields++; yields == at {
			_, err := known.Merge(t.Context(), news)
			meter.Fail(err)
		}
		return yields == at
	}
	if !radiussearch.Solve(known, prober, meter, rng, radiussearch.Options{}) {
		t.Fatal(meter.Err())
	}
	return known, yields
}

// News that lowers and proves the own radii, during a probe of the relative objective, makes that probe's radii stale.
func TestNewsOfTheOwnOptimaDoesNotEndTheRelativeSearch(t *testing.T) {
	thresholds := tuning.Default()
	for seed := range uint64(150) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 30, Sites: 12, Open: 6, Periods: 4}, pcenter.MaxRelativeRegret)
		if slices.Sort(problem.Schedule); len(problem.Instance.Unreachable()) > 0 {
			continue
		}
		other, yields := solveWithNews(t, problem, thresholds, nil, 0)
		// The other worker has proven the own optima, and nothing else.
		news := state.Facts{Own: other.Snapshot().Facts.Own}
		if len(other.Stages) == 1 || math.IsInf(news.Own[0].Radius, 1) {
			continue
		}
		for at := 1; at <= min(yields, 120); at++ {
			if known, _ := solveWithNews(t, problem, thresholds, &news, at); known.Run.CheckClosed() != nil {
				t.Errorf("seed %d, news at yield %d: %v", seed, at, known.Run.CheckClosed())
			}
		}
	}
}
