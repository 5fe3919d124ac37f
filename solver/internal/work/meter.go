// Package work measures a search in counted operations, which it calls work.
//
// Budgets are set in work and not in time, so that a search with a given seed takes the same steps
// on every machine. One unit is about two nanoseconds. The factors in a call of [Meter.Spend]
// estimate the cost of the loop beside it. A wrong estimate shifts effort between the parts of a
// search, and changes no result.
//
// For the same reason, code that steers a search converts a product before adding it, as in
// a + float64(b*c). That forbids a fused multiply-add, which rounds differently on some processors.
package work

import (
	"context"
	"math"

	"nestsolve.dev/nestsolve/internal/base/memory"
)

// Unlimited is more work than any solve does. Several such budgets can be added without overflow.
const Unlimited = math.MaxInt64 / 16

// pollInterval is the work between two checks of the context: about 0.2 ms.
const pollInterval = 100_000

// Meter counts work against a budget. It also holds the error that stops the whole solve: a time
// or memory limit, an interruption, or an internal fault.
type Meter struct {
	ctx context.Context
	// Spent is the work so far, and Limit the total at which the current budget ends.
	Spent, Limit int64
	// OnYield, if set, is called by Yield.
	OnYield func() (news bool)

	clock Clock
	// polled is the total at the last check of the context, and nextPoll that at the next.
	polled, nextPoll int64
	err              error
}

// NewMeter returns a meter with no budget, which fails when ctx ends.
func NewMeter(ctx context.Context) *Meter {
	clock, simulated := ctx.Value(clockKey{}).(Clock)
	if !simulated {
		clock = Clock{Tick: pollInterval, Advance: func(context.Context, int64) {}}
	}
	return &Meter{ctx: ctx, Limit: math.MaxInt64, clock: clock}
}

// Clock turns work into simulated time, so that one machine can run many workers as if each had a core.
type Clock struct {
	// Advance is called with the work since its last call, whenever that is at least Tick.
	Tick    int64
	Advance func(ctx context.Context, work int64)
}

type clockKey struct{}

// WithClock returns a context whose meters advance a clock.
func WithClock(ctx context.Context, clock Clock) context.Context {
	return context.WithValue(ctx, clockKey{}, clock)
}

// StartAt counts the work of earlier processes, before any other.
func (m *Meter) StartAt(work int64) { m.Spent, m.polled = work, work }

// Spend counts work.
func (m *Meter) Spend(work int) { m.Spent += int64(work) }

// Remaining returns the work that is left of the current budget.
func (m *Meter) Remaining() int64 { return m.Limit - m.Spent }

// Exhausted reports whether the current budget is used up, or the meter has failed.
func (m *Meter) Exhausted() bool { return m.Err() != nil || m.Spent >= m.Limit }

// Within runs f with a budget, or with what is left of the current one if that is less.
func (m *Meter) Within(budget int64, f func()) {
	outer := m.Limit
	m.Limit = min(outer, m.Spent+budget)
	f()
	m.Limit = outer
}

// Err returns the reason why all work must stop, if there is one.
func (m *Meter) Err() error {
	if m.err == nil && m.Spent >= m.nextPoll {
		m.clock.Advance(m.ctx, m.Spent-m.polled)
		m.polled, m.nextPoll, m.err = m.Spent, m.Spent+m.clock.Tick, m.ctx.Err()
	}
	return m.err
}

// Yield is called between the steps of a search, where the search state may be read and added to. It reports
// whether other workers' facts were added, which may have made the current work needless.
func (m *Meter) Yield() (news bool) { return m.OnYield != nil && m.Err() == nil && m.OnYield() }

// Reserve reports whether that many bytes fit the memory limit. If not, the meter fails.
func (m *Meter) Reserve(bytes int64) bool {
	m.Fail(memory.Reserve(m.ctx, bytes))
	return m.err == nil
}

// Fail stops all work, unless err is nil. The first error is kept.
func (m *Meter) Fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// Scale returns an amount of work times a factor, rounded down.
func Scale(work int64, factor float64) int64 { return int64(float64(work) * factor) }
