//go:build veripb

package veripb

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/pcenter"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the first seed of the random problems")
	effort    = flag.Uint64("effort", 1, "multiplies the number of random problems")
)

func TestRandomProblemsAreAccepted(t *testing.T) {
	for _, batch := range []struct {
		size  bruteforce.Size
		seeds uint64
	}{
		{bruteforce.Small, 100},
		{bruteforce.Size{Customers: 60, Sites: 40, Open: 10, Periods: 4}, 30},
	} {
		t.Run(fmt.Sprint(batch.size.Sites, " sites"), func(t *testing.T) {
			t.Parallel()
			refutations, objectives := 0, pcenter.Objectives()
			for k := range batch.seeds * *effort {
				seed := *firstSeed + k
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					problem := bruteforce.Problem(seed, batch.size, objectives[seed%uint64(len(objectives))])
					stems := export(t, prove(t, problem), problem)
					wantAccepted(t, stems)
					refutations += len(stems)
				})
			}
			t.Logf("%d refutations", refutations)
			if refutations == 0 {
				t.Error("no problem has a nogood")
			}
		})
	}
}

// hardProblem has random distances and few sites open. On points in a plane the solver seldom branches on a column.
func hardProblem(t *testing.T) pcenter.Problem {
	const size = 45
	rng, values := rand.New(rand.NewPCG(1, 1)), make([]float64, size*size)
	for k := range values {
		values[k] = float64(rng.IntN(100))
	}
	distances, err := pcenter.NewMatrix(size, size, values)
	if err != nil {
		t.Fatal(err)
	}
	return pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{3, 4, 6}}
}

func TestEveryRuleIsAccepted(t *testing.T) {
	t.Parallel()
	problem := hardProblem(t)
	proof := prove(t, problem)
	steps := map[format.Rule]int{}
	for _, nogood := range nogoodsOf(t, proof) {
		for _, step := range nogood.Steps {
			steps[step.Rule]++
		}
	}
	t.Logf("steps by rule: %v", steps)
	for rule := format.Leaf; rule <= format.BranchOnPair; rule++ {
		if steps[rule] == 0 {
			t.Errorf("no step has rule %d: the test needs another problem", rule)
		}
	}
	wantAccepted(t, export(t, proof, problem))
}
