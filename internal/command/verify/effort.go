package verify

import "nestsolve.dev/nestsolve/solver"

// checkEffort checks that what a result says of its workers, and of the solve that it continued, is possible.
// Nothing can show that it is true.
func (c *checker) checkEffort() {
	if w := c.Workers; w != nil && (w.Joined < 1 || w.Joined > w.Requested || w.Requested > solver.MaxWorkers) {
		c.failf("workers: the result says that %d of %d joined, and at least 1 of at most %d must", w.Joined, w.Requested, solver.MaxWorkers)
	}
	if earlier := c.ContinuedFromSeconds; earlier != 0 && (earlier < 0 || earlier > c.Seconds) {
		c.failf("continuedFromSeconds: %s is not a part of the result's %s seconds", describe(earlier), describe(c.Seconds))
	}
}
