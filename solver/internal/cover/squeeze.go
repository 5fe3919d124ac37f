package cover

import (
	"math"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// goal is a value to minimise.
type goal interface {
	// bounds returns a lower bound on the optimum, and the best value so far.
	bounds() (lo, hi float64)
	// beat looks for a value below the target, or below the best if that is less. Yes lowers
	// the best value, and No raises the bound to the target.
	beat(target float64, hopeful bool) setcover.Answer
	// allowance returns the gap that the solver's tolerance allows.
	allowance() float64
	// remote reports whether a proof of the best value is out of reach for now.
	remote() bool
}

// squeeze closes the gap of a goal, in rounds of growing effort. The question that closes it
// is by far the hardest, so each round also comes at the optimum from both sides. That leaves
// a good plan and a good bound if time runs out.
type squeeze struct {
	*solver
	goal goal
	// stride is the share of the gap by which the next question tries to raise the bound.
	stride float64
	// aim is the target of that question while it is open, and cost the work it has had. lastCost
	// is what the one before it took.
	aim            float64
	cost, lastCost int64
	// barren counts the latest rounds in which descend found nothing.
	barren int
}

// maxBarren is how often the work on plans is halved, at most.
const maxBarren = 2

// round works for about that much effort, or for as long as better plans keep coming. It
// reports whether the gap is closed.
func (q *squeeze) round(effort int64) bool {
	if q.stride == 0 {
		q.stride = 0.5
		q.bisect(effort / 4)
	}
	proof, aside := effort, effort/4
	if q.goal.remote() {
		proof, aside = effort/8, effort*3/4
	}
	for streak := 1; ; streak++ {
		_, before := q.goal.bounds()
		target := math.Inf(1)
		if q.tolerance > 0 {
			target = before - q.goal.allowance()
		}
		answer := q.ask(target, proof, false)
		if answer == setcover.No {
			return true
		}
		if answer == setcover.Unknown {
			break
		}
		if _, after := q.goal.bounds(); streak%3 == 0 {
			q.gallop(before-after, proof/2)
		}
	}
	// What is not worth spending on plans goes to the bound.
	_, before := q.goal.bounds()
	plans := aside >> min(q.barren, maxBarren)
	q.within(plans, func() { q.descend(aside / 4) })
	q.barren++
	if _, after := q.goal.bounds(); after < before {
		q.barren = 0
	}
	q.within(2*aside-plans, func() { q.ascend(aside / 3) })
	return false
}

func (q *squeeze) ask(target float64, effort int64, hopeful bool) (answer setcover.Answer) {
	q.within(effort, func() { answer = q.goal.beat(target, hopeful) })
	if q.meter.Err() != nil {
		return setcover.Unknown
	}
	return answer
}

// bisect narrows the gap until it is small. It goes on above a question that is too hard, and
// cuts above the middle because a yes is cheaper than a no and often gains more than it asked.
func (q *squeeze) bisect(effort int64) {
	tooHard := 0.0
	for range 30 {
		lo, hi := q.goal.bounds()
		lo = max(lo, tooHard)
		if math.IsInf(hi, 1) || hi-lo <= max(0.002*hi, 2*q.goal.allowance()) || q.meter.Out() {
			return
		}
		if target := hi - float64(0.3*(hi-lo)); q.ask(target, effort, false) == setcover.Unknown {
			tooHard = target
		}
	}
}

// gallop asks for ever larger gains, since the best value has been creeping down by small ones.
func (q *squeeze) gallop(gain float64, effort int64) {
	for answer := setcover.Yes; answer == setcover.Yes && gain > 0 && gain < math.Inf(1); {
		gain *= 3
		lo, hi := q.goal.bounds()
		answer = q.ask(hi-min(gain, (hi-lo)/2), effort, false)
	}
}

// descend looks for better values without trying to prove anything.
func (q *squeeze) descend(effort int64) {
	for share := 0.0; !q.meter.Out(); {
		lo, hi := q.goal.bounds()
		if math.IsInf(hi, 1) {
			return
		}
		switch answer := q.ask(hi-float64(share*(hi-lo)), effort, true); {
		case answer == setcover.Yes:
			share = min(2*share+0.02, 0.25)
		case answer == setcover.No && share == 0:
			return
		default:
			share = 0
		}
	}
}

// ascend raises the bound. A proof helps the next one little, so the strides are best when each
// costs about twice the one before. One that costs far more than that and the effort is given up.
func (q *squeeze) ascend(effort int64) {
	for !q.meter.Out() {
		lo, hi := q.goal.bounds()
		if lo >= hi || math.IsInf(hi, 1) {
			return
		}
		if q.aim <= lo || q.aim > hi {
			q.aim, q.cost = above(lo+float64(q.stride*(hi-lo))), 0
		}
		before, patience := q.meter.Spent, max(effort, 4*q.lastCost)
		answer := q.ask(q.aim, patience-q.cost, false)
		switch q.cost += q.meter.Spent - before; {
		case answer == setcover.No && q.lower() <= lo:
			return
		case answer == setcover.No:
			if q.cost < max(effort/4, q.lastCost*3/2) {
				q.stride = min(1.5*max(q.stride, (q.lower()-lo)/(hi-lo)), 0.5)
			}
			q.aim, q.lastCost = 0, q.cost
		case answer == setcover.Unknown && q.cost >= patience:
			q.aim, q.stride = 0, max(q.stride/3, 0.01)
		}
	}
}

func (q *squeeze) lower() float64 {
	lo, _ := q.goal.bounds()
	return lo
}
