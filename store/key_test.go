package store

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func baseSolve() v1.Solve {
	solve := v1.Solve{Facilities: "4,5,6", Objective: v1.SumAbsoluteRegret, Method: "cover", Seed: 1}
	solve.Limits.Time.Duration, solve.Limits.Memory = time.Hour, resource.MustParse("8Gi")
	return solve
}

func TestKeyFollowsWhatAffectsTheAnswer(t *testing.T) {
	base := ResultKey("eil51", "hash", baseSolve())
	if ResultKey("eil51", "other", baseSolve()) == base {
		t.Error("the instance's bytes do not change the key")
	}
	for name, test := range map[string]struct {
		change func(*v1.Solve)
		same   bool
	}{
		"facilities": {change: func(s *v1.Solve) { s.Facilities = "4,5,7" }},
		"objective":  {change: func(s *v1.Solve) { s.Objective = v1.MaxRelativeRegret }},
		"method":     {change: func(s *v1.Solve) { s.Method = "A3-PH" }},
		"seed":       {change: func(s *v1.Solve) { s.Seed = 2 }},
		"time":       {change: func(s *v1.Solve) { s.Limits.Time.Duration++ }},
		"memory":     {change: func(s *v1.Solve) { s.Limits.Memory = resource.MustParse("8G") }},
		"proofs":     {change: func(s *v1.Solve) { s.Proofs = true }},
		"pods":       {change: func(s *v1.Solve) { s.PodsPerSolve = 2 }},
		"continued":  {change: func(s *v1.Solve) { s.ContinueFromLimit = true }},
		"gap":        {change: func(s *v1.Solve) { s.Limits.Gap = "1%" }},
		"no gap":     {change: func(s *v1.Solve) { s.Limits.Gap = "0.0%" }, same: true},
		"one pod":    {change: func(s *v1.Solve) { s.PodsPerSolve = 1 }, same: true},
		"spaces":     {change: func(s *v1.Solve) { s.Facilities = "4, 5, 6" }, same: true},
		"units":      {change: func(s *v1.Solve) { s.Limits.Memory = resource.MustParse("8192Mi") }, same: true},
		"uri":        {change: func(s *v1.Solve) { s.Instance.URI = "moved/eil51.tsp" }, same: true},
	} {
		solve := baseSolve()
		test.change(&solve)
		// Only the hash counts: the readable part is cut short for long settings.
		if key := ResultKey("eil51", "hash", solve); (key[len(key)-37:] == base[len(base)-37:]) != test.same {
			t.Errorf("%s: %s against %s", name, key, base)
		}
	}
}

func TestUnusualNamesGiveSafeDistinctKeys(t *testing.T) {
	safe := regexp.MustCompile(`^results/[\w-]{1,49}/[\w-]{1,200}\.json$`)
	long := strings.Repeat("x", 300)
	seen := map[string]string{}
	for _, name := range []string{"", ".", "..", "../..", "/etc", `a\b`, "a/b", "a b", "A B", "東京", "大阪", "nul", "\x00", long + "1", long + "2"} {
		solve := baseSolve()
		solve.Facilities = v1.Schedule(strings.Repeat("p+1,", 100) + "p+2")
		key := ResultKey(name, "hash", solve)
		if other, taken := seen[strings.ToLower(key)]; taken || !safe.MatchString(key) || strings.Contains(key, "/nul/") {
			t.Errorf("%q has the key %q (also %q)", name, key, other)
		}
		seen[strings.ToLower(key)] = name
	}
}

func TestAllOfAnOutsideSolverIsPartOfTheKey(t *testing.T) {
	keys := map[string]bool{}
	solvers := []v1.Solver{
		{}, {Image: "a"}, {Command: []string{"a", "b"}}, {Command: []string{"a b"}}, {Objectives: []v1.Objective{v1.SumAbsoluteRegret}}, {Formulation: "A2-B"},
		{Env: []v1.Variable{{Name: "A"}}}, {Env: []v1.Variable{{Name: "A", Value: "1"}}}, {SecretRef: &v1.NameRef{Name: "a"}},
	}
	for _, s := range solvers {
		solve := baseSolve()
		s.Name = "mine"
		solve.Method, solve.Solvers = s.Name, []v1.Solver{s}
		key := ResultKey("eil51", "hash", solve)
		keys[key] = true
		if solve.Solvers = append(solve.Solvers, v1.Solver{Name: "other"}); ResultKey("eil51", "hash", solve) != key {
			t.Error("a solver that is not run changes the key")
		}
	}
	if len(keys) != len(solvers) {
		t.Errorf("%d solvers have %d keys", len(solvers), len(keys))
	}
}
