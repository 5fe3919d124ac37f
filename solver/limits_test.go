package solver

import (
	"context"
	"math"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

func TestAGapLimitEndsTheContextAtTheImprovementThatReachesIt(t *testing.T) {
	// The value is 2.
	for bound, want := range map[float64]Status{1.5: GapLimit, 1.9: GapLimit, 2: Optimal, 3: ""} {
		result, err := solveBy(t.Context(), t, Options{GapLimit: 0.25}, func(ctx context.Context, run *search.Run, _ search.Evaluated) error {
			_, err := run.Offer(pcenter.Plan{1})
			if run.RaiseBound(1.499); err != nil || ctx.Err() != nil {
				t.Errorf("above the limit there are the errors %v and %v", err, ctx.Err())
			}
			run.RaiseBound(bound)
			return ctx.Err()
		})
		if (err == nil) != (want != "") || err == nil && result.Status != want {
			t.Errorf("with the bound %v the result is %+v and the error %v, want %q", bound, result, err, want)
		}
	}
}

func TestAnInfiniteValueIsNeverWithinAGapLimit(t *testing.T) {
	for _, bound := range []float64{0, math.Inf(1)} {
		ctx, gap := withGapLimit(t.Context(), 0.99)
		if gap.check(math.Inf(1), bound); gap.reached || ctx.Err() != nil {
			t.Errorf("it stops with the bound %v", bound)
		}
	}
}

func TestAGapOfZeroIsNotOptimalWhileARelativeRegretIsAnUpperBound(t *testing.T) {
	distances, err := pcenter.NewMatrix(1, 1, []float64{4})
	if err != nil {
		t.Fatal(err)
	}
	problem := pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1}, Objective: pcenter.MaxRelativeRegret}
	// Only the recorder is tested, so the bound need not be true.
	result, err := method{solve: func(ctx context.Context, run *search.Run, first search.Evaluated) error {
		run.Keep(first)
		run.RaiseOwnBound(0, 2)
		run.RaiseBound(1)
		return ctx.Err()
	}}.run(t.Context(), problem, Options{GapLimit: 0.01}, tuning.Default())
	if err != nil || result.Status != GapLimit || result.Gap() != 0 || !result.ValueIsUpperBound {
		t.Errorf("the result is %+v and the error %v", result, err)
	}
}
