package solver

// The tuning numbers of this package. They affect no bound.

import "time"

// proofMemoryDivisor gives the part of a memory limit that refutations may take. The rest is left to the search.
const proofMemoryDivisor = 4

// The waiting times with which a solve returns within a second of its limit.
const (
	// stopGrace is how long a method is waited for once it has been told to stop. Most check their
	// context within a millisecond.
	stopGrace = 200 * time.Millisecond
	// firstPlanGrace is how long after a limit or an interruption a solve may still work on its first plan.
	// It leaves the rest of a second for writing the result.
	firstPlanGrace = 700 * time.Millisecond
	// choosingGrace is the part of it in which sites may still be chosen. The rest is for the evaluation.
	choosingGrace = firstPlanGrace / 3
	// The two attempts at a first plan choose sites for these shares of the time that is left. The first
	// is short, since it is not yet known how long an evaluation takes.
	firstAttemptShare, secondAttemptShare = 1.0 / 3, 2.0 / 3
)
