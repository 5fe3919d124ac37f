package errata

import (
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// optimal returns a result whose history has the given bounds, and then its value as the last.
func optimal(release string, value float64, bounds ...float64) *store.Result {
	r := &store.Result{
		Key: release + ".json", Problem: "one", Status: store.Optimal, Objective: pcenter.MaxRelativeRegret,
		Value: &value, Bound: &value, Versions: map[string]string{"nestsolve": release},
	}
	for _, bound := range append(bounds, value) {
		r.History = append(r.History, store.Improvement{Bound: &bound})
	}
	return r
}

func infeasible(optima ...*float64) *store.Result {
	r := optimal("v0.1.0", 0)
	r.Status, r.Value, r.Bound, r.History = store.Infeasible, nil, nil, nil
	for _, optimum := range optima {
		r.Periods = append(r.Periods, store.Period{Optimum: optimum})
	}
	return r
}

func changed(r *store.Result, change func(*store.Result)) *store.Result {
	change(r)
	return r
}

func wantNote(t *testing.T, name, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("%s: got %q, want %q", name, got, want)
	}
}

func TestWhichResultsAreDoubted(t *testing.T) {
	for name, c := range map[string]struct {
		result *store.Result
		want   string
	}{
		"the bound rises last":   {optimal("v0.1.0", 9, 1, 2), "The optimum is at least 2. Solve it again."},
		"the value falls last":   {optimal("v0.1.0", 9, 1, 9), ""},
		"no regret":              {optimal("v0.1.0", 0), ""},
		"a later release":        {optimal("v0.2.0", 9, 2), ""},
		"the sum":                {changed(optimal("v0.1.0", 9, 2), func(r *store.Result) { r.Objective = pcenter.SumAbsoluteRegret }), ""},
		"a time limit":           {changed(optimal("v0.1.0", 9), func(r *store.Result) { r.Status, r.Bound = store.TimeLimit, new(2.0) }), ""},
		"no history":             {changed(optimal("v0.1.0", 9), func(r *store.Result) { r.History = nil }), "at least 0"},
		"an infinite regret":     {infeasible(new(5.0), new(0.0)), "a wrong Infeasible"},
		"a period with no cover": {infeasible(nil, new(0.0)), ""},
	} {
		wantNote(t, name, ClaimOf(c.result).Doubt(), c.want)
	}
}

func TestOtherResultsConfirmOrRefuteADoubtedOne(t *testing.T) {
	for name, c := range map[string]struct {
		other *store.Result
		want  string
	}{
		"a better plan":   {optimal("v0.2.0", 2), "v0.1.0.json: this Optimal of v0.1.0 is wrong, since v0.2.0.json has a plan of value 2."},
		"the same value":  {optimal("v0.2.0", 9), ""},
		"the same doubt":  {optimal("v0.1.0", 9, 3), "at least 2"},
		"a lower bound":   {changed(optimal("v0.2.0", 9), func(r *store.Result) { r.Status, r.Bound = store.TimeLimit, new(8.0) }), "not to be trusted"},
		"a claimed bound": {changed(optimal("v0.2.0", 9), func(r *store.Result) { r.BoundIsClaimed = true }), "not to be trusted"},
		"another problem": {changed(optimal("v0.2.0", 2), func(r *store.Result) { r.Problem = "two" }), "not to be trusted"},
	} {
		notes := Review([]Claim{ClaimOf(optimal("v0.1.0", 9, 2)), ClaimOf(c.other)})
		wantNote(t, name, strings.Join(notes, "\n"), c.want)
	}
}
