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
	// the best value and No raises the bound, to the target at least.
	beat(target float64, hopeful bool) setcover.Answer
}

// squeeze closes the gap of a goal, in rounds of growing effort. Questions near the optimum
// are far harder than the others, so it comes at the optimum from both sides.
type squeeze struct {
	*solver
	goal goal
	// stride is the share of the gap by which the next question tries to raise the bound.
	stride float64
}

// round works until questions need more than the effort, and reports whether the gap is closed.
func (q *squeeze) round(effort int64) bool {
	if q.stride == 0 {
		q.stride = 0.5
		q.bisect(effort / 4)
	}
	answer := setcover.Yes
	for answer == setcover.Yes {
		answer = q.ask(math.Inf(1), effort, false)
	}
	if answer == setcover.No {
		return true
	}
	q.within(effort/Aside, func() { q.descend(effort / Aside / 3) })
	q.within(effort/Aside, q.ascend)
	return false
}

func (q *squeeze) ask(target float64, effort int64, hopeful bool) (answer setcover.Answer) {
	q.within(effort, func() { answer = q.goal.beat(target, hopeful) })
	if q.meter.Err() != nil {
		return setcover.Unknown
	}
	return answer
}

var Aside int64 = 4
var BisectTo, BisectShare = 0.002, 0.3

// bisect halves the gap until it is small. It goes on above a question that is too hard.
func (q *squeeze) bisect(effort int64) {
	tooHard := 0.0
	for range 30 {
		lo, hi := q.goal.bounds()
		lo = max(lo, tooHard)
		if math.IsInf(hi, 1) || hi-lo <= BisectTo*hi || q.meter.Out() {
			return
		}
		if target := hi - float64(BisectShare*(hi-lo)); q.ask(target, effort, false) == setcover.Unknown {
			tooHard = target
		}
	}
}

// descend looks for better values without trying to prove anything.
func (q *squeeze) descend(effort int64) {
	for share := 0.25; !q.meter.Out(); {
		lo, hi := q.goal.bounds()
		if math.IsInf(hi, 1) {
			return
		}
		switch q.ask(hi-float64(share*(hi-lo)), effort, true) {
		case setcover.Yes:
			share = min(2*share+0.01, 0.25)
		case setcover.No:
			if share == 0 {
				return
			}
			share = 0
		default:
			share = 0
		}
	}
}

// ascend raises the bound in strides that adapt to what the effort can prove.
func (q *squeeze) ascend() {
	for first := true; !q.meter.Out(); first = false {
		lo, hi := q.goal.bounds()
		if lo >= hi || math.IsInf(hi, 1) {
			return
		}
		if q.goal.beat(above(lo+float64(q.stride*(hi-lo))), false) == setcover.Unknown && first {
			q.stride = max(q.stride/2, 1.0/32)
		}
	}
}
