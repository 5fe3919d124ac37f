// Package allot spreads the workers of one solve over a binary tree of open work, with no messages.
//
// The open work is laid out from 0 to 1, each subtree taking its estimated share. Every worker has a point
// of its own on that line, and descends to it. Workers that know the same tree therefore go to different
// parts of it. One that knows less may go where another is, which wastes work and loses none. No part
// belongs to anyone, so the parts of a missing worker need not be taken over: they stay open until others come.
package allot

import (
	"math"
	"math/rand/v2"
)

// crowdedAbove is the expected number of workers in a subtree above which they had better divide it.
const crowdedAbove = 1.5

// Descent is one worker's way down a tree. The zero value is that of a worker that is alone.
type Descent struct {
	// point is the worker's place within the current subtree, and workers the number expected there.
	point, workers float64
}

// New starts the descent of the worker with that number, when about that many are at work. The points are
// the multiples of the golden ratio, of which the first few are evenly spread, however many they are. A random
// offset separates two workers with the same number.
func New(worker, workers int, rng *rand.Rand) Descent {
	if workers == 1 {
		return Descent{}
	}
	_, point := math.Modf(float64(float64(worker)*math.Phi) + rng.Float64()/float64(2*workers))
	return Descent{point: point, workers: float64(workers)}
}

// Crowded reports whether other workers are likely to come to the current subtree.
func (d *Descent) Crowded() bool { return d.workers > crowdedAbove }

// Within reports whether the current subtree is at most that part of one worker's share. The sizes are rough, so
// workers that take small parts finish more evenly, and lose less when two take the same one.
func (d *Descent) Within(part float64) bool { return d.workers <= part }

// Choose goes to one of two subtrees, given their sizes, and returns 0 or 1. It never chooses one of size 0
// if the other is larger.
func (d *Descent) Choose(first, second float64) (side int) {
	share := first / (first + second)
	if second == 0 || d.point < share {
		if second > 0 {
			d.point, d.workers = d.point/share, d.workers*share
		}
		return 0
	}
	d.point, d.workers = (d.point-share)/(1-share), d.workers*(1-share)
	return 1
}
