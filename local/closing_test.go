package local

import (
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestAnUnprovenRegretIsMarked(t *testing.T) {
	regret := 0.25
	for want, summary := range map[string]v1.Summary{
		"0.25":   {Value: &regret},
		"<=0.25": {Value: &regret, ValueIsUpperBound: true},
	} {
		if got := value(summary); got != want {
			t.Errorf("the value is shown as %q, want %q", got, want)
		}
	}
}
