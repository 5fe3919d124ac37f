package state

// The tuning numbers of this package. They change what is kept and who works where, and never what is proven.

// Of two searches of the same radii, or two splits of one box, the larger is preferred only from about
// twice these sizes on. Below that, workers may not yet know how far the other has come.
const establishedWork, establishedBoxes = 1_000_000_000, 16

// searchesPerWorker is the number of unfinished searches that are kept for each other worker. Every checkpoint
// holds their rows, so more would slow the exchange.
const searchesPerWorker = 2

// occupiedBoxShare is what counts of a box in which another worker is. It is above 0, since that worker may be gone.
const occupiedBoxShare = 0.1

// takenBoxPart is how much of its share a worker takes at a time. It is small, since a descent repeats no probe.
const takenBoxPart = 0.03

// signatureThresholds is the most bits that a signature has for one stage. More would rule out little more.
const signatureThresholds = 8

// A snapshot holds at most storedSolutions solutions besides the incumbent, and no more than can be evaluated
// again with storedSolutionWork.
const storedSolutions, storedSolutionWork = 200, 200_000_000
