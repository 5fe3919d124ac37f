package checkpoint

// The nogoods that a worker's checkpoint holds. Many periods give tens of thousands. If every worker wrote them all,
// decoding them would take much of the time, and the intervals would be long. So a worker relays each one for a few
// intervals, in which the others read it, and after that only one worker keeps it stored.
//
// That loses no bound, since the boxes and the stages have theirs stored. A proof needs the nogoods behind those
// bounds, so with one, every worker keeps all.

import (
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
)

// relay counts the stored checkpoints that were made since each nogood came.
type relay map[prooflog.ID]int

// choose returns the nogoods that the worker with that place among several stores next, and the counts once it has.
// The last of the list, as many as always, are stored in any case.
func (r relay) choose(nogoods []state.Nogood, place, workers, always int) (chosen []state.Nogood, next relay) {
	next = make(relay, len(nogoods))
	for k, n := range nogoods {
		if next[n.ID] = r[n.ID] + 1; r[n.ID] < relayIntervals || k >= len(nogoods)-always || uint64(n.ID)%uint64(workers) == uint64(place) {
			chosen = append(chosen, n)
		}
	}
	return chosen, next
}

// placeAmongLive returns how many of the workers at work have a lower number than this one, and how many there are.
func (x *Exchange) placeAmongLive() (place, workers int) {
	numbers := []int{x.Worker}
	for _, p := range x.live() {
		numbers = append(numbers, p.Worker)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	return slices.Index(numbers, x.Worker), len(numbers)
}
