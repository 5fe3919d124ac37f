package checkpoint

import (
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

func TestEachNogoodIsRelayedByAllAndThenKeptByOne(t *testing.T) {
	const workers, always, perInterval, intervals = 5, 3, 10, 8
	relays, nogoods := make([]relay, workers), []state.Nogood(nil)
	for interval := range intervals {
		for range perInterval * min(intervals/2-interval, 1) {
			nogoods = append(nogoods, state.Nogood{ID: prooflog.ID(1<<63 + uint64(len(nogoods)))})
		}
		copies := make([]int, len(nogoods))
		for worker := range relays {
			var chosen []state.Nogood
			chosen, relays[worker] = relays[worker].choose(nogoods, worker, workers, always)
			for _, n := range chosen {
				copies[n.ID-1<<63]++
			}
		}
		want := slices.Repeat([]int{1}, len(nogoods))
		for k := range want {
			if interval-k/perInterval < relayIntervals || k >= len(want)-always {
				want[k] = workers
			}
		}
		if !slices.Equal(copies, want) {
			t.Errorf("in interval %d the nogoods are stored %v times, want %v", interval, copies, want)
		}
	}
}
