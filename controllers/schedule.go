package controllers

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

const defaultParallelism = 10

// changes are the writes that bring a Campaign's NestedSolves and batch Jobs in line with its spec.
type changes struct {
	create []*campaign.Cell
	update []update
	remove []*v1.NestedSolve
	launch []launch
	// withdraw are the batch Jobs that have lost their slot before their pod started.
	withdraw []*batchJob
}

type update struct {
	solve     *v1.NestedSolve
	execution v1.Execution
	// maxPods is the value of maxPodsAnnotation, or empty for none.
	maxPods string
}

// slotsOf returns how many Jobs may run at once. Parallelism counts pods, and all Jobs of a Campaign have
// the same number. Where not even one fits, one runs with fewer pods: see [maxPodsOf].
func slotsOf(spec *v1.CampaignSpec) int {
	return int(max(1, cmp.Or(spec.Parallelism, defaultParallelism)/max(1, spec.PodsPerSolve)))
}

// maxPodsOf returns the maxPodsAnnotation of a Campaign's solves, or is empty if they get all their pods.
func maxPodsOf(spec *v1.CampaignSpec) string {
	if spec.Parallelism == 0 || spec.Parallelism >= spec.PodsPerSolve {
		return ""
	}
	return strconv.Itoa(int(spec.Parallelism))
}

// schedule decides which solves run. NestedSolves are created only as slots become free, in the
// order of the cells, so an operator that has lost its expectations in a restart creates the same ones
// again and no others.
func schedule(spec *v1.CampaignSpec, solves *solveSet, now time.Time) changes {
	c := changes{remove: solves.obsolete}
	starting := solves.expected // Each will make its own Job, unless it is batched.
	if sharesPods(spec) {
		starting = 0
	}
	slots, allowance, wasting := slotsOf(spec)-starting-solves.stopping, slowStartAllowance(solves, starting, now), 0
	slices.SortStableFunc(solves.holders, func(a, b holder) int { return cmp.Compare(rankOf(a), rankOf(b)) })
	for _, h := range solves.holders {
		if wastesNode(h.status) {
			wasting++
		}
		stop := false
		switch rankOf(h) {
		case rankWaiting:
			// Slow start may have allowed many solves before they turned out to be blocked.
			stop = slots <= 0 || wastesNode(h.status) && wasting > slowStartLimit
		case rankSuspended:
			stop = slots <= 0 || allowance <= 0
			allowance--
		}
		slots--
		c.assign(spec, h, stop)
	}
	for _, solve := range solves.unfinished {
		if batched(solve) {
			c.set(update{solve: solve, execution: spec.Execution})
		}
	}
	if spec.Suspend {
		c.launch = nil
		return c
	}
	starts := min(slots, allowance)
	launches, create := pack(spec, solves, slots, starts)
	if !sharesPods(spec) {
		create = starts - len(launches)
	}
	c.launch, c.create = append(c.launch, launches...), solves.missing[:max(0, min(create, len(solves.missing)))]
	if len(c.update) > 0 {
		c.launch = nil // A solve replaces a Job whose settings are not its own.
	}
	return c
}

// assign makes a holder use its slot or, with stop, give it up.
func (c *changes) assign(spec *v1.CampaignSpec, h holder, stop bool) {
	switch {
	case h.batch != nil:
		if job := h.batch.job; stop && job != nil && job.DeletionTimestamp == nil {
			c.withdraw = append(c.withdraw, h.batch)
		}
	case !batched(h.solve):
		execution := spec.Execution
		execution.Suspend = spec.Suspend || stop
		c.set(update{h.solve, execution, maxPodsOf(spec)})
	case h.due && !stop:
		c.launch = append(c.launch, launch{solves: []*v1.NestedSolve{h.solve}})
	}
}

func (c *changes) set(u update) {
	if !equality.Semantic.DeepEqual(&u.solve.Spec.Execution, &u.execution) || u.solve.Annotations[maxPodsAnnotation] != u.maxPods {
		c.update = append(c.update, u)
	}
}

// The order in which solves get the slots. A working solve keeps its slot, since its pod may hold a result.
const (
	rankWorking = iota
	rankWaiting
	rankSuspended
)

func rankOf(h holder) int {
	switch s := h.status; {
	case h.suspended():
		return rankSuspended
	case s.Phase == v1.PhaseRunning, s.Phase == v1.PhaseBlocked && (s.StorageReached || s.Value != nil):
		return rankWorking
	}
	return rankWaiting
}
