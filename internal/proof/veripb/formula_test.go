package veripb

import (
	"bufio"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
)

// tiny is a size whose formulas have at most 15 variables.
var tiny = bruteforce.Size{Customers: 8, Sites: 5, Open: 4, Periods: 3}

// With a row for every customer, the formula is exact.
func TestFormulaIsSatisfiableExactlyIfAPlanMeetsItsLevels(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(2000) {
		problem := bruteforce.Problem(seed, tiny, pcenter.SumAbsoluteRegret)
		f := randomFormula(seed, problem)
		var text strings.Builder
		out := bufio.NewWriter(&text)
		if err := f.write(t.Context(), out); err != nil || out.Flush() != nil {
			t.Fatal(err)
		}
		want := extendsToAPlan(t, problem, f, problem.Instance.Existing)
		if got := satisfiable(t, text.String()); got != want {
			t.Fatalf("seed %d: a plan meets the levels: %t; the formula is satisfiable: %t\n%s", seed, want, got, &text)
		}
		seen[want]++
	}
	if seen[true] < 400 || seen[false] < 400 {
		t.Errorf("%d formulas are satisfiable and %d are not, want 400 of each", seen[true], seen[false])
	}
}

// randomFormula constrains some stages. Its radii are distances of the instance, so that ties occur, or +Inf.
func randomFormula(seed uint64, problem pcenter.Problem) formula {
	rng, d := rand.New(rand.NewPCG(seed, 1)), problem.Instance.Distances
	distance := func() float64 { return problem.Instance.Distance(rng.IntN(d.Customers()), rng.IntN(d.Sites())) }
	f := formula{instance: problem.Instance, stages: check.Stages(problem.Schedule)}
	for stage := range f.stages {
		level := format.Level{Stage: stage, Radius: max(distance(), distance()), Customers: rng.Perm(d.Customers())}
		if rng.IntN(10) == 0 {
			level.Radius = math.Inf(1)
		}
		if stage == len(f.stages)-1 && len(f.model) == 0 || rng.IntN(4) > 0 {
			f.model = append(f.model, level)
		}
	}
	return f
}

// extendsToAPlan reports whether a plan that starts with these sites has a radius below that of each level.
func extendsToAPlan(t *testing.T, problem pcenter.Problem, f formula, start []int) bool {
	if len(start) < problem.Schedule.Largest() {
		for site := range problem.Instance.Distances.Sites() {
			if !slices.Contains(start, site) && extendsToAPlan(t, problem, f, append(slices.Clip(start), site)) {
				return true
			}
		}
		return false
	}
	evaluation, err := pcenter.Evaluate(problem, start)
	if err != nil {
		t.Fatal(err)
	}
	return !slices.ContainsFunc(f.model, func(level format.Level) bool {
		return evaluation.Radii[slices.Index(problem.Schedule, f.stages[level.Stage])] >= level.Radius
	})
}

// constraint has a bit for each variable with the coefficient 1, and for each with -1.
type constraint struct {
	plus, minus uint
	least       int
}

// satisfiable reads a formula, and tries every assignment.
func satisfiable(t *testing.T, text string) bool {
	t.Helper()
	var variables, count int
	if _, err := fmt.Sscanf(text, "* #variable= %d #constraint= %d", &variables, &count); err != nil {
		t.Fatal(err)
	}
	var constraints []constraint
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, "*") {
			constraints = append(constraints, parseConstraint(t, line, variables))
		}
	}
	if len(constraints) != count {
		t.Fatalf("the formula has %d constraints, and its header says %d", len(constraints), count)
	}
	for ones := range uint(1) << variables {
		violated := func(c constraint) bool { return bits.OnesCount(ones&c.plus)-bits.OnesCount(ones&c.minus) < c.least }
		if !slices.ContainsFunc(constraints, violated) {
			return true
		}
	}
	return false
}

func parseConstraint(t *testing.T, line string, variables int) (c constraint) {
	t.Helper()
	terms, least, _ := strings.Cut(line, ">=")
	if _, err := fmt.Sscanf(least, " %d ;\n", &c.least); err != nil {
		t.Fatalf("%q: %v", line, err)
	}
	for term := range slices.Chunk(strings.Fields(terms), 2) {
		var coefficient, variable int
		_, err := fmt.Sscanf(strings.Join(term, " "), "%d x%d", &coefficient, &variable)
		switch {
		case err != nil || variable < 1 || variable > variables || coefficient*coefficient != 1:
			t.Fatalf("%q has the term %q", line, term)
		case coefficient == 1:
			c.plus |= 1 << (variable - 1)
		default:
			c.minus |= 1 << (variable - 1)
		}
	}
	return c
}
