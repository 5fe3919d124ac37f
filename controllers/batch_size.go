package controllers

// This file decides how many solves the next pods get, and when they give the rest back.
//
// With solvesPerPod: auto it is guided self-scheduling (Polychronopoulos and Kuck, 1987): each pod gets
// the solves that remain divided by the parallelism, so batches shrink toward the end and the pods finish
// together. The times of the latest solves bound the size on both sides. That estimate need not be right,
// because a pod that meets a slow solve, or runs far longer than planned, gives back what it has not started.

import (
	"time"

	"k8s.io/apimachinery/pkg/util/intstr"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	// A pod gets up to maxPodWork of solving, so that an edit or a free slot soon has an effect. Unless other
	// slots are free it gets at least minPodWork, to be worth its start. It gives back the rest after twice
	// its planned time.
	minPodWork, maxPodWork = 5 * time.Second, 30 * time.Second
	// maxAutoSize keeps a Job small, and firstSize is about the most solves in a pod before any has ended.
	maxAutoSize, firstSize = 500, 100
	// slowSolve is how long a solve may keep others waiting. It is about the time in which another pod
	// starts. It grows, up to maxPodWork, while there is so much work left that no slot will be free.
	slowSolve = 2 * time.Second
	// solveOverhead is about what a solve takes beside its solving time, for its files and its result.
	solveOverhead = 30 * time.Millisecond
	// recentSolves is how many solves the estimate comes from.
	recentSolves = 100
	// Pods may keep ending early, as when every solve is killed. So if the recent solves had manyPods pods or
	// more, the next pod gets at most maxGrowth times their mean number.
	manyPods, maxGrowth = 10, 4
)

// packing describes the batches to make next.
type packing struct {
	size int
	// solveTime and podTime are those of batch.Spec.
	solveTime, podTime time.Duration
}

// sharesPods reports whether a Campaign's new solves run in batches.
func sharesPods(spec *v1.CampaignSpec) bool {
	return spec.SolvesPerPod != nil && *spec.SolvesPerPod != intstr.FromInt32(1)
}

// choosePacking decides for the remaining solves, which have no Job yet, and the slots that are free.
func choosePacking(spec *v1.CampaignSpec, outcomes []*v1.NestedSolveStatus, remaining, freeSlots int) packing {
	if !sharesPods(spec) {
		return packing{size: 1}
	}
	if spec.SolvesPerPod.Type == intstr.Int {
		size := spec.SolvesPerPod.IntValue()
		// The pod gives solves back only if waits for storage have used up the time of the earlier ones.
		seconds := min(float64(size-1)*spec.Limits.Time.Seconds(), maxDeadline.Seconds())
		return packing{size: size, podTime: time.Duration(seconds*float64(time.Second)) + solverpod.Overhead}
	}
	parallelism, evenly := slotsOf(spec), ceilDiv(remaining, max(freeSlots, 1))
	if len(outcomes) == 0 {
		// The rounds are equal, so that the last does not start a pod for a few solves.
		rounds := max((evenly+firstSize/2)/firstSize, 1)
		return packing{size: max(ceilDiv(evenly, rounds), 1), solveTime: slowSolve, podTime: 2 * minPodWork}
	}
	recent := outcomes[max(len(outcomes)-recentSolves, 0):]
	typical := typicalTime(recent)
	size := max(ceilDiv(remaining, parallelism), min(evenly, int(minPodWork/typical)))
	size = max(min(size, int(maxPodWork/typical), sizeLimit(recent)), 1)
	// backlog is how long each slot has work for once the free ones are filled.
	backlog := time.Duration(remaining-size*max(freeSlots, 1)) * typical / time.Duration(parallelism)
	return packing{size: size, solveTime: min(max(backlog/2, slowSolve), maxPodWork), podTime: 2 * max(time.Duration(size)*typical, minPodWork)}
}

// typicalTime returns the mean time for which solves have kept others waiting. A slow one counts as
// slowSolve, and one that was found in storage as little.
func typicalTime(solves []*v1.NestedSolveStatus) time.Duration {
	var total time.Duration
	for _, s := range solves {
		if total += solveOverhead; !s.Reused {
			total += time.Duration(min(max(s.Seconds, 0), slowSolve.Seconds()) * float64(time.Second))
		}
	}
	return total / time.Duration(len(solves))
}

// sizeLimit returns the most solves for a pod, given how many the recent pods got through.
func sizeLimit(solves []*v1.NestedSolveStatus) int {
	pods := map[string]bool{}
	for _, s := range solves {
		pods[s.Pod] = true
	}
	if len(pods) < manyPods {
		return maxAutoSize
	}
	return maxGrowth * len(solves) / len(pods)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
