package allot

import (
	"math/rand/v2"
	"testing"
)

func TestWorkersAreSpreadInProportionToTheWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for workers := 4; workers <= 256; workers *= 2 {
		// The parts have a quarter, none, a quarter and a half of the work.
		var counts [4]int
		for worker := range workers {
			d := New(worker, workers, rng)
			if d.Choose(1, 3) == 0 {
				counts[d.Choose(5, 0)]++
			} else {
				counts[2+d.Choose(1, 2)]++
			}
		}
		for part, want := range []int{workers / 4, 0, workers / 4, workers / 2} {
			if leeway := min(want, 3); counts[part] < want-leeway || counts[part] > want+leeway {
				t.Errorf("%d workers are spread as %v", workers, counts)
			}
		}
	}
}

func TestADescentEndsCrowdedOnlyWhileSeveralWorkersFit(t *testing.T) {
	d, halvings := New(3, 16, rand.New(rand.NewPCG(1, 1))), 0
	for ; d.Crowded(); halvings++ {
		d.Choose(1, 1)
	}
	if alone := (Descent{}); halvings != 4 || alone.Crowded() || alone.Choose(0, 1) != 1 {
		t.Errorf("16 workers were apart after %d halvings", halvings)
	}
}

func TestOnlyAWorkerThatIsAloneTakesAllAtOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for workers, want := range map[int]int{1: 0, 2: 3, 16: 6} {
		d, halvings := New(1, workers, rng), 0
		for ; !d.Within(0.25); halvings++ {
			d.Choose(1, 1)
		}
		if halvings != want {
			t.Errorf("one of %d workers is within a quarter of its share after %d halvings, want %d", workers, halvings, want)
		}
	}
}
