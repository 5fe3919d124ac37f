package local

import (
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/execution/joint"
	"nestsolve.dev/nestsolve/internal/result/measure"
)

func TestAnUnprovenRegretIsMarked(t *testing.T) {
	regret := 0.25
	for want, summary := range map[string]v1.Summary{
		"0.25":   {Value: &regret},
		"<=0.25": {Value: &regret, ValueIsUpperBound: true},
	} {
		if got := value(summary, measure.Scale{}); got != want {
			t.Errorf("the value is shown as %q, want %q", got, want)
		}
	}
}

func TestAValueHasItsUnit(t *testing.T) {
	const want = ", value 7.14 km, gap 0.00%, 0.00 s"
	if got := figures(v1.Summary{Value: new(7136.772883), Gap: new(0.0)}, measure.Scale{Unit: "m", Largest: 7137}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWorkersAreShownWithTheirJointFigures(t *testing.T) {
	var shown v1.Summary
	for _, summary := range []v1.Summary{
		{Value: new(10.0), Bound: new(2.0), Seconds: 7}, {Value: new(12.0), Bound: new(5.0), Seconds: 6}, {Bound: new(0.0)},
	} {
		shown = joint.Best(shown, summary)
	}
	if got, want := figures(shown, measure.Scale{}), ", value 10, gap 50.00%, 7.00 s"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
