package solver_test

// The checker against changed proofs. These tests are here because only low thresholds give small
// problems proofs with every rule.

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/float"
)

// mutator changes one thing in a proof.
type mutator struct {
	*rand.Rand
	proofs.Parts
}

var (
	ruleNames    = []string{"Leaf", "Fix", "Force", "DropRows", "DropDominated", "BranchOnColumn", "BranchOnPair"}
	boxRuleNames = []string{"Close", "Raise", "Split", "Tail"}
)

// mutate returns the kind of the part that it changed. It draws the kind first, since some are rare.
func (m *mutator) mutate() string {
	if len(m.Nogoods) == 0 || m.IntN(4) == 0 {
		return m.mutateBoxStep()
	}
	n := &m.Nogoods[m.IntN(len(m.Nogoods))]
	rule := format.Rule(m.IntN(len(ruleNames)))
	order := m.Perm(len(n.Steps))
	k := slices.IndexFunc(order, func(k int) bool { return n.Steps[k].Rule == rule })
	if k < 0 {
		return m.mutateLevel(&n.Model[m.IntN(len(n.Model))])
	}
	k = order[k]
	switch s := &n.Steps[k]; {
	case m.IntN(5) == 0:
		n.Steps = slices.Delete(n.Steps, k, k+1)
	case rule == format.Leaf || rule == format.Fix:
		numbers := [][]int{s.Multipliers, s.Thresholds}[m.IntN(2)]
		if len(numbers) > 0 {
			number := &numbers[m.IntN(len(numbers))]
			*number = min([]int{0, *number / 2, *number + 1, 2 * *number}[m.IntN(4)], format.MaxNumber)
		}
	case rule == format.DropRows:
		s.Rows = m.withOneMore(s.Rows)
	case rule == format.DropDominated:
		s.Columns = m.withOneMore(s.Columns)
	case rule == format.BranchOnColumn:
		s.Columns[0] = m.near(s.Columns[0])
	default:
		row := &s.Rows[m.IntN(len(s.Rows))]
		*row = m.near(*row)
	}
	return ruleNames[rule]
}

func (m *mutator) near(number int) int { return max(0, number+[]int{-2, -1, 1, 2}[m.IntN(4)]) }

func (m *mutator) withOneMore(set []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(append(set, m.IntN(slices.Max(set)+3)))))
}

func (m *mutator) otherRadius(radius float64) float64 {
	return []float64{float.Above(radius), float.Below(radius), radius + 1, radius / 2, math.Inf(1)}[m.IntN(5)]
}

func (m *mutator) mutateLevel(level *format.Level) string {
	switch kind := m.IntN(4); {
	case kind == 0 && len(level.Customers) > 0:
		level.Customers[m.IntN(len(level.Customers))] = m.IntN(m.Header.Customers + 1)
		return "row"
	case kind == 1 && len(level.Sites) > 0:
		level.Sites[m.IntN(len(level.Sites))] = m.IntN(m.Header.Sites + 1)
		return "column"
	case kind == 2:
		level.Stage = m.near(level.Stage)
		return "stage"
	}
	level.Radius = m.otherRadius(level.Radius)
	return "radius"
}

func (m *mutator) mutateBoxStep() string {
	rule := format.BoxRule(m.IntN(len(boxRuleNames)))
	order := m.Perm(len(m.BoxSteps))
	k := order[max(0, slices.IndexFunc(order, func(k int) bool { return m.BoxSteps[k].Rule == rule }))]
	s, kind := &m.BoxSteps[k], boxRuleNames[m.BoxSteps[k].Rule]
	switch {
	case s.Rule == format.Close || m.IntN(3) == 0:
		m.BoxSteps = slices.Delete(m.BoxSteps, k, k+1)
	case m.IntN(2) == 0:
		s.Stage = m.near(s.Stage)
	case s.Rule == format.Raise:
		s.Nogood = m.near(s.Nogood)
	default:
		s.Radius = m.otherRadius(s.Radius)
	}
	return kind
}

// proven solves a problem at low thresholds, and returns its proof.
func proven(t *testing.T, problem pcenter.Problem, seed uint64) (*solver.Result, []byte) {
	t.Helper()
	result, err := solver.SolveWith(t.Context(), problem, solver.Options{Proof: true}, lowWithRoomForProof(seed))
	if err != nil {
		t.Fatal(err)
	}
	proof, err := proofs.Bytes(t.Context(), result)
	if err != nil {
		t.Fatal(err)
	}
	return result, proof
}

func TestTheCheckerRejectsExactlyTheMutationsThatMakeAProofInvalid(t *testing.T) {
	t.Parallel()
	invalid, valid := map[string]int{}, 0
	eachSeed(120, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 60, Sites: 20, Open: 6, Periods: 4}, objectives[seed%4/3])
		result, proof := proven(t, problem, seed)
		claim, rng := proofs.ClaimOf(result), rand.New(rand.NewPCG(seed, 4))
		for range 30 {
			parts, err := proofs.Parse(proof)
			if err != nil {
				t.Fatal(err)
			}
			m := mutator{rng, parts}
			kind := m.mutate()
			want := validByReference(problem, claim, m.Parts)
			if _, err := check.Proof(t.Context(), bytes.NewReader(m.Bytes()), problem, claim); (err == nil) != want {
				t.Fatalf("seed %d, a changed %s: valid is %v, and the checker says %v", seed, kind, want, err)
			}
			if want {
				valid++
			} else {
				invalid[kind]++
			}
		}
	})
	for _, kind := range slices.Concat(ruleNames, boxRuleNames, []string{"row", "column", "stage", "radius"}) {
		if invalid[kind] < 5 {
			t.Errorf("only %d changes of a %s made a proof invalid", invalid[kind], kind)
		}
	}
	if t.Log(invalid, valid); valid == 0 {
		t.Error("no change left a proof valid")
	}
}

func TestAProofShowsNoMoreThanIsTrue(t *testing.T) {
	t.Parallel()
	worsePlans := 0
	eachSeed(400, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Small, objectives[seed%2])
		result, proof := proven(t, problem, seed)
		if result.Status != solver.Optimal {
			return
		}
		mustReject := func(what string, change func(*check.Claim)) {
			claim := proofs.ClaimOf(result)
			change(&claim)
			if _, err := check.Proof(t.Context(), bytes.NewReader(proof), problem, claim); err == nil {
				t.Fatalf("seed %d: the checker accepts %s, %+v", seed, what, claim)
			}
		}
		mustReject("a bound just above the optimum", func(c *check.Claim) { c.Bound = float.Above(c.Bound) })
		mustReject("Infeasible", func(c *check.Claim) { c.Bound = math.Inf(1) })
		for h := range problem.Schedule {
			mustReject("an own bound just above the own optimum", func(c *check.Claim) { c.OwnBounds[h] = float.Above(c.OwnBounds[h]) })
		}
		other, err := pcenter.Evaluate(problem, randomStart(problem, 3*seed))
		if err != nil {
			t.Fatal(err)
		}
		if value := problem.Objective.Value(other.Radii, proofs.ClaimOf(result).OwnRadii); value > result.Value {
			worsePlans++
			mustReject("a worse plan as optimal", func(c *check.Claim) { c.Bound = value })
		}
	})
	if worsePlans < 50 {
		t.Errorf("only %d plans were worse", worsePlans)
	}
}

// shortened is an instance with one distance set to 0.
type shortened struct {
	pcenter.Distances
	customer, site int
}

func (s shortened) At(customer, site int) float64 {
	if customer == s.customer && site == s.site {
		return 0
	}
	return s.Distances.At(customer, site)
}

func TestTheCheckerRejectsAProofOfAnotherInstance(t *testing.T) {
	t.Parallel()
	easier := 0
	eachSeed(400, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Small, objectives[0])
		result, proof := proven(t, problem, seed)
		if result.Status != solver.Optimal {
			return
		}
		// The instance has the same size, and differs in one distance.
		other, period := *problem.Instance, result.Periods[0]
		other.Distances = shortened{other.Distances, period.Worst, period.Open[0]}
		if problem.Instance = &other; bruteforce.Solve(problem).Value == result.Value {
			return
		}
		easier++
		if _, err := check.Proof(t.Context(), bytes.NewReader(proof), problem, proofs.ClaimOf(result)); err == nil {
			t.Fatalf("seed %d: the checker accepts the proof for an instance with a lower optimum", seed)
		}
	})
	if easier < 50 {
		t.Errorf("only %d instances had a lower optimum", easier)
	}
}
