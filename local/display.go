package local

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rivo/uniseg"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/execution/joint"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/solverpod"
)

// barColumns is the width that the bar and its counts take.
const barColumns = 42

// display shows a study's progress: as a bar on a terminal, and else as a line for each solve.
// It is safe for concurrent use. A bar that cannot be drawn stops nothing.
type display struct {
	mu          sync.Mutex
	out         io.Writer
	bar         *progressbar.ProgressBar
	columns     int
	done, total int
	// active holds the running jobs, the oldest first.
	active []*job
	live   map[*job]v1.Summary
	noted  map[string]bool
	alarm  alarm
}

func newDisplay(out io.Writer, total int) *display {
	d := &display{out: out, total: total, live: map[*job]v1.Summary{}, noted: map[string]bool{}, alarm: alarm{}}
	file, ok := out.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return d
	}
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
		d.columns = columns
		d.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(16), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish())
	}
	return d
}

// note prints a line, once, however many solves report it.
func (d *display) note(line string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.print(line)
}

// print is [display.note] for a caller that holds the lock.
func (d *display) print(line string) {
	if line == "" || d.noted[line] {
		return
	}
	d.noted[line] = true
	if d.bar != nil {
		_ = d.bar.Clear()
		defer d.draw()
	}
	fmt.Fprintln(d.out, text.Printable(line))
}

func (d *display) running(j *job, summary v1.Summary) {
	if summary.Reason == solverpod.ReasonStorageUnavailable {
		d.note(summary.Message)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if _, known := d.live[j]; !known {
		d.active = append(d.active, j)
	}
	if j.Solve.PodsPerSolve > 1 {
		summary = joint.Best(d.live[j], summary)
	}
	d.live[j] = summary
	d.print(d.alarm.check(j, campaign.Entry{Cell: j.Cell, Summary: summary, Running: true}))
	d.draw()
}

func (d *display) ended(j *job) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.live, j)
	d.active = slices.DeleteFunc(d.active, func(other *job) bool { return other == j })
	s := j.Summary
	if s.Outcome == "" {
		return
	}
	d.done++
	if d.bar != nil {
		d.draw()
	} else if !s.Reused {
		fmt.Fprintf(d.out, "[%d/%d] %s: %s%s\n", d.done, d.total, describe(j.Solve), s.Outcome, figures(s, j.scale))
	}
	d.print(d.alarm.check(j, j.Entry))
}

// draw shows the count, and the solve that has been running longest.
func (d *display) draw() {
	if d.bar == nil {
		return
	}
	label := ""
	if len(d.active) > 0 {
		j := d.active[0]
		label = fmt.Sprintf("%.20s %s%s", text.Printable(j.Solve.Instance.Name), j.Solve.Method, figures(d.live[j], measure.Scale{}))
	}
	// A figure is shown in full or not at all.
	for label != "" && uniseg.StringWidth(label) > d.columns-barColumns {
		label = label[:max(strings.LastIndex(label, ", "), 0)]
	}
	d.bar.Describe(label)
	_ = d.bar.Set(d.done)
}

func (d *display) close() {
	if d.bar != nil {
		_ = d.bar.Clear()
	}
}

func figures(s v1.Summary, scale measure.Scale) string {
	if s.Value == nil {
		return ""
	}
	return fmt.Sprintf(", value %s, gap %s, %.2f s", value(s, scale), gap(s), s.Seconds)
}
