package checkpoint

// The limits and tuning numbers of this package. They change no bound.

import "time"

// MaxBytes bounds a checkpoint that is read, without its refutations. tuning.Thresholds.CheckpointBytes is no larger.
const MaxBytes = 64 << 20

// maxObjectBytes bounds an object in a store. It leaves room for the rest of the encoding.
const maxObjectBytes = MaxBytes + 1<<20

// segmentBytes is about the most records that one object holds. A larger record has one of its own.
const segmentBytes = 16 << 20

// storedProofFactor bounds the stored refutations of a solve, as a multiple of those that one process may hold.
// Most of them are of nogoods that were later improved on.
const storedProofFactor = 4

// Several workers.
const (
	// peers is the most states that a worker reads in one interval. What one knows reaches the others in a
	// number of intervals that grows with the logarithm of their number, to the base peers+1.
	peers = 6
	// requestsPerSecond bounds a worker's requests while it solves, and bytesPerSecond what it reads of states.
	requestsPerSecond, bytesPerSecond = 20, 8 << 20
	// The interval is the solve's time so far over intervalDivisor, so that a long solve makes few requests,
	// and news is always late by only a small part of the time.
	intervalDivisor, longestSharedInterval = 100, 10 * time.Second
	// A write waits for the merge of what was read before it, for at most the interval over mergeWaitDivisor.
	mergeWaitDivisor = 4
	// A nogood is relayed in relayIntervals checkpoints. A worker reads several in each interval, so it hardly ever misses one.
	relayIntervals = 3
	// A worker is taken to be at work if its news is at most liveIntervals old.
	liveIntervals = 10
)

// A segment that a state names has been written, so one that is missing is asked for again, at this pace, until
// the store shows it or missingPatience has passed. concurrentReads of them are read at once.
const missingPause, missingPatience, concurrentReads = 200 * time.Millisecond, 10 * time.Second, 16

// searchPerMerge is the least work that a worker does by itself for each unit that it spends on merging, so that
// one which is slow, or has large states to merge, still gets on.
const searchPerMerge = 4
