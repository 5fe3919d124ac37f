// Package verify evaluates stored results again, from their instances alone.
//
// It checks what a plan shows: that it fits the instance, and has the radii and the value that
// the result gives. If the result has a proof, it also checks the bound and each period's own bound.
package verify

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// tolerance covers the last bits of sines and cosines, which differ between processors.
const tolerance = 1e-13

// checker gathers the mismatches of one result.
type checker struct {
	*store.Result
	in         *pcenter.Instance
	mismatches []string
}

// Check returns every way in which a result differs from what its instance gives. hash is that
// of the files from which the instance was loaded.
func Check(r *store.Result, in *pcenter.Instance, hash string) []string {
	c := &checker{Result: r, in: in}
	c.checkInstance(hash)
	problem, ok := c.problem()
	if !ok {
		return c.mismatches
	}
	for h := range r.Periods {
		c.checkOwn(h)
	}
	c.checkUnreachable()
	c.checkEffort()
	c.checkClaim()
	if !restore.HasPlan(r) {
		c.checkWithoutPlan()
	} else if radii, ok := c.checkPlan(problem); ok {
		c.checkValue(radii)
	}
	return c.mismatches
}

func (c *checker) failf(format string, args ...any) {
	c.mismatches = append(c.mismatches, fmt.Sprintf(format, args...))
}

// compare checks a stored figure. One that is absent stands for +Inf.
func (c *checker) compare(what string, stored *float64, actual float64) {
	if !equal(restore.OrInfinity(stored), actual) {
		c.failf("%s: the result says %s, and it is %s", what, describe(restore.OrInfinity(stored)), describe(actual))
	}
}

func (c *checker) checkInstance(hash string) {
	recorded := c.Instance
	if recorded.Hash != hash {
		c.failf("hash: the result is for the instance %q, and this one is %q", recorded.Hash, hash)
	}
	if customers, sites := c.in.Distances.Customers(), c.in.Distances.Sites(); recorded.Customers != customers || recorded.Sites != sites {
		c.failf("size: the result says %d customers and %d sites, and there are %d and %d", recorded.Customers, recorded.Sites, customers, sites)
	}
	if !slices.Equal(recorded.Skipped, c.in.Skipped) {
		c.failf("customers left out: the result lists %d, and they are not the %d that no site reaches", len(recorded.Skipped), len(c.in.Skipped))
	}
	var existing []string
	for _, site := range c.in.Existing {
		existing = append(existing, c.in.SiteID(site))
	}
	if !slices.Equal(slices.Sorted(slices.Values(existing)), slices.Sorted(slices.Values(recorded.Existing))) {
		c.failf("existing sites: the result says %q, and they are %q", recorded.Existing, existing)
	}
}

// problem returns the problem that the result claims to solve, if its periods fit that.
func (c *checker) problem() (pcenter.Problem, bool) {
	problem := pcenter.Problem{Instance: c.in}
	var err error
	if problem.Objective, err = pcenter.ParseObjective(string(c.Objective)); err == nil {
		problem.Schedule, err = pcenter.ParseSchedule(c.Facilities, 0)
	}
	if err != nil {
		c.failf("%v", err)
		return problem, false
	}
	if !c.Status.Finished() && c.Status != store.Interrupted {
		c.failf("status: %q is not the status of a result", c.Status)
	}
	if c.Problem != store.ProblemHash(c.Instance.Hash, problem.Schedule, problem.Objective) {
		c.failf("problem: %q is not the hash of the result's instance, facilities and objective", c.Problem)
	}
	var counts pcenter.Schedule
	for _, period := range c.Periods {
		counts = append(counts, period.Facilities)
	}
	if !slices.Equal(counts, problem.Schedule) {
		c.failf("counts: the schedule is %q, and the periods have %q", problem.Schedule, counts)
		return problem, false
	}
	return problem, true
}

func (c *checker) checkPlan(problem pcenter.Problem) (radii []float64, ok bool) {
	var ids [][]string
	for _, period := range c.Periods {
		ids = append(ids, period.Open)
	}
	plan, evaluation, err := restore.Plan(problem, ids)
	if err != nil {
		c.failf("plan: %v", err)
		return nil, false
	}
	radii = evaluation.Radii
	for h, period := range c.Periods {
		c.compare(fmt.Sprintf("radius of period %d", h+1), period.Radius, radii[h])
		if math.IsInf(radii[h], 1) {
			c.failf("plan: period %d leaves a customer unreached", h+1)
		}
		if !c.isAtRadius(period.Worst, plan[:period.Facilities], radii[h]) {
			c.failf("worst-served customer of period %d: %q is not at the radius", h+1, period.Worst)
		}
		for _, lowerBound := range []*float64{period.Optimum, period.Own.Bound} {
			if lowerBound != nil && exceeds(*lowerBound, radii[h]) {
				c.failf("optimum of period %d: the result says at least %s, and the plan reaches %s", h+1, describe(*lowerBound), describe(radii[h]))
				break
			}
		}
	}
	return radii, true
}

// isAtRadius reports whether a customer with that id is at the radius. Customers may share an id.
func (c *checker) isAtRadius(id string, open []int, radius float64) bool {
	for customer := range c.in.Distances.Customers() {
		if c.in.CustomerID(customer) != id {
			continue
		}
		nearest := math.Inf(1)
		for _, site := range open {
			nearest = min(nearest, c.in.Distance(customer, site))
		}
		if equal(nearest, radius) {
			return true
		}
	}
	return false
}

// checkOwn checks that a period's own plan reaches the radius, and the optimum, that are claimed for it.
func (c *checker) checkOwn(h int) {
	period, radius := c.Periods[h], math.Inf(1)
	if len(period.Own.Open) > 0 {
		_, evaluation, err := restore.Plan(pcenter.Problem{Instance: c.in, Schedule: pcenter.Schedule{period.Facilities}}, [][]string{period.Own.Open})
		if err != nil {
			c.failf("own plan of period %d: %v", h+1, err)
			return
		}
		radius = evaluation.Radii[0]
	}
	c.compare(fmt.Sprintf("radius of the own plan of period %d", h+1), period.Own.Radius, radius)
	if period.Optimum != nil && !equal(*period.Optimum, radius) {
		c.failf("optimum of period %d: the result says %s, and its own plan has the radius %s", h+1, describe(*period.Optimum), describe(radius))
	}
	if bound := period.Own.Bound; bound != nil && exceeds(*bound, radius) {
		c.failf("own bound of period %d: %s exceeds the radius of its own plan, %s", h+1, describe(*bound), describe(radius))
	}
}

func (c *checker) checkWithoutPlan() {
	if c.Status == store.Optimal || c.Status == store.GapLimit || c.Status == store.Feasible {
		c.failf("status: the result is %s and has no plan", c.Status)
	}
	hasRadius := func(p store.Period) bool { return p.Radius != nil }
	if c.Value != nil || c.Regret != nil || c.Gap != nil || slices.ContainsFunc(c.Periods, hasRadius) {
		c.failf("plan: the result has a value, gap or radius, and no plan")
	}
}

// checkClaim checks that a bound is marked as a claim if and only if it is one. 0 is a bound on every plan, and
// only a built-in method finds a problem infeasible.
func (c *checker) checkClaim() {
	claimed := c.Solver != nil && c.Status != store.Infeasible && c.Bound != nil && *c.Bound > 0
	if c.BoundIsClaimed != claimed {
		c.failf("boundIsClaimed: it must be true if and only if an outside solver gave a bound above 0")
	}
}

func (c *checker) checkUnreachable() {
	if len(c.Unreachable) == 0 {
		return
	}
	unreachable := map[string]bool{}
	for _, customer := range c.in.Unreachable() {
		unreachable[c.in.CustomerID(customer)] = true
	}
	if k := slices.IndexFunc(c.Unreachable, func(id string) bool { return !unreachable[id] }); k >= 0 {
		c.failf("unreachable customers: %q is not one of them", c.Unreachable[k])
	}
}

func equal(a, b float64) bool {
	return a == b || math.Abs(a-b) <= tolerance*min(math.Abs(a), math.Abs(b))
}

func exceeds(a, b float64) bool { return a > b && !equal(a, b) }

func describe(x float64) string {
	if math.IsInf(x, 1) {
		return "none"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
