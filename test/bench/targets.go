package main

import (
	"fmt"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
)

// target is what cover is to achieve on one hard problem.
type target struct {
	problem
	limit time.Duration
	// gap is the proven gap to get under: a fraction of the sum, or a difference of relative
	// regrets. Where 0, the problem is to be closed.
	gap float64
	// These count only where they are not 0. radius is the best known one, unrounded.
	mib, firstPlan, radius float64
}

// bestKnown holds the radii for p = 10, 20, 30 and so on, on unrounded distances. They are
// Pullan's, as listed by timothy-ch-cheung/k-center and HUST-Smart/NPBenchmark-PCenter.
var bestKnown = []struct {
	instance string
	radii    []float64
}{
	{"u1060", []float64{2273.08, 1580.8, 1207.77, 1020.56, 904.92, 781.17, 710.75, 652.16, 607.87, 570.01, 538.84, 510.27, 499.65, 452.46, 447.01}},
	{"rl1323", []float64{3077.3, 2016.4, 1631.5, 1352.36, 1187.27, 1063.01, 971.93, 895.06, 832, 787.1}},
}

func targets() (all []target) {
	both := func(t target, name string, schedule ...int) {
		t.problem = problem{Instance: name, Schedule: schedule, Objective: sum}
		all = append(all, t)
		t.Objective = relative
		if t.gap > 0 {
			t.gap = 0.10
		}
		all = append(all, t)
	}
	for _, name := range []string{"pcb3038", "usa13509", "d18512"} {
		both(target{limit: 10 * time.Second}, name, 4, 5, 6)
	}
	both(target{limit: 2 * time.Minute, mib: 1024}, "pla85900", 4, 5, 6)

	closed := target{limit: time.Minute}
	both(closed, "kroA200", 2, 4, 6, 8, 10)
	both(closed, "eil101", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
	both(closed, "u1060", 10, 11, 12)
	both(closed, "pr439", 5, 10, 15)
	both(closed, "pmed15", 25, 50, 75)
	for _, known := range bestKnown {
		for k, radius := range known.radii {
			p := problem{Instance: known.instance, Schedule: pcenter.Schedule{10 * (k + 1)}, Objective: sum}
			all = append(all, target{problem: p, limit: time.Minute, radius: radius})
		}
	}

	near := target{limit: time.Minute, gap: 0.05}
	both(near, "rat575", 10, 15, 20)
	both(near, "pcb3038", 50, 100, 150)

	million := &instance.Generator{Points: 1_000_000, Seed: 1}
	p := problem{Instance: million.Name(), Generate: million, Schedule: pcenter.Schedule{4, 5, 6}, Objective: sum}
	return append(all, target{problem: p, limit: 5 * time.Minute, gap: 0.02, mib: 2048, firstPlan: 10})
}

// gapOf returns a solve's proven gap in the target's terms.
func (t target) gapOf(m measurement) float64 {
	if t.Objective == relative {
		return m.Value - m.Bound
	}
	return pcenter.Gap(m.Value, m.Bound)
}

func (t target) formatGap(gap float64) string {
	if t.Objective == relative {
		return fmt.Sprintf("%.3g points", 100*gap)
	}
	return fmt.Sprintf("%.3g%%", 100*gap)
}

// metBy allows a solve that was stopped the second in which a limit is promised to take effect.
func (t target) metBy(m measurement) bool {
	reached := m.Optimal && m.CPU <= t.limit.Seconds()
	if t.gap > 0 {
		reached = t.gapOf(m) < t.gap && m.CPU <= t.limit.Seconds()+1
	}
	return reached && (t.mib == 0 || m.MiB <= t.mib) && (t.firstPlan == 0 || m.FirstPlan <= t.firstPlan)
}

func (t target) String() string {
	text := "closed"
	if t.gap > 0 {
		text = "gap under " + t.formatGap(t.gap)
	}
	text += fmt.Sprintf(" in %v s", t.limit.Seconds())
	if t.mib > 0 {
		text += fmt.Sprintf(" and %v GiB", t.mib/1024)
	}
	if t.firstPlan > 0 {
		text += fmt.Sprintf(", a plan in %v s", t.firstPlan)
	}
	if t.radius > 0 {
		text += fmt.Sprintf(" at %v, rounded", t.radius)
	}
	return text
}
