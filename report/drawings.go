package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/figure"
	"nestsolve.dev/nestsolve/store"
)

const (
	// maxMaps limits the maps that a report draws without Options.Draw, which keeps its page small.
	maxMaps = 200
	// maxChosen limits the solves that one pattern may choose.
	maxChosen = 1000
)

// drawing holds the pictures of one solve. Either may be nil.
type drawing struct {
	solve        *solve
	wantsHistory bool
	mapSVG       []byte
	historySVG   []byte
}

// stem returns the name of the solve's files without the extension. It is made from the result's key.
func (d *drawing) stem() string {
	return fileName(strings.TrimSuffix(strings.TrimPrefix(d.solve.Key, storelayout.Results), ".json"))
}

// choose lists the solves to draw: the slowest and those that the patterns name, each with its
// history, and the first maxMaps of mapOrder.
func (st *study) choose(patterns []string) ([]*drawing, error) {
	stored := slices.DeleteFunc(slices.Clone(st.solves), func(s *solve) bool { return s.Key == "" || !s.Status.Finished() })
	var drawings []*drawing
	taken := map[*solve]bool{}
	take := func(s *solve, history bool) {
		if !taken[s] {
			taken[s], drawings = true, append(drawings, &drawing{solve: s, wantsHistory: history})
		}
	}
	for _, pattern := range patterns {
		matches, err := matching(stored, pattern)
		if err != nil {
			return nil, err
		}
		for _, s := range matches {
			take(s, true)
		}
	}
	if len(stored) > 0 {
		take(slices.MaxFunc(stored, func(a, b *solve) int { return cmp.Compare(a.Seconds, b.Seconds) }), true)
	}
	mapped := st.mapOrder()
	for _, s := range mapped[:min(len(mapped), maxMaps)] {
		take(s, false)
	}
	return drawings, nil
}

// mapOrder returns the solves that can be mapped, the most important first: one best plan of
// each instance, then the best plans of its other problems, and then all other plans.
func (st *study) mapOrder() []*solve {
	var firsts, bests, others []*solve
	seen := map[string]bool{}
	for _, p := range st.problems {
		best := p.best()
		for _, s := range p {
			switch {
			case s.Value == nil || !s.hasMap:
			case s != best:
				others = append(others, s)
			case seen[s.Instance.Hash]:
				bests = append(bests, s)
			default:
				seen[s.Instance.Hash], firsts = true, append(firsts, s)
			}
		}
	}
	return slices.Concat(firsts, bests, others)
}

// matching returns the solves that a pattern names: by their instance's name, with wildcards,
// or by the name or path of their file.
func matching(solves []*solve, pattern string) ([]*solve, error) {
	var matches []*solve
	for _, s := range solves {
		byName, _ := path.Match(pattern, s.Instance.Name) // A name with a stray [ is no pattern, and may still be a name.
		if byName || pattern == s.Instance.Name || pattern == path.Base(s.Key) || strings.HasSuffix(filepath.ToSlash(pattern), s.Key) {
			matches = append(matches, s)
		}
	}
	if len(matches) == 0 {
		return nil, fmt.Errorf("no result matches %q: give the name of an instance or the file of a result", pattern)
	}
	if len(matches) > maxChosen {
		return nil, fmt.Errorf("%q matches %d results, and at most %d are drawn: give the file of a result", pattern, len(matches), maxChosen)
	}
	return matches, nil
}

// drawAll reads the chosen solves' records again, in full, and draws them.
func drawAll(ctx context.Context, s *store.Store, drawings []*drawing) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(concurrentRequests)
	for _, d := range drawings {
		group.Go(func() error {
			record, err := s.Read(ctx, d.solve.Key)
			if errors.Is(err, store.ErrDamaged) || errors.Is(err, fs.ErrNotExist) {
				return nil
			} else if err != nil {
				return err
			}
			d.mapSVG, _ = figure.Map(record) // Without coordinates or a plan there is no map.
			if d.wantsHistory {
				d.historySVG = historyPlot(record)
			}
			return nil
		})
	}
	return group.Wait()
}

// historyPlot draws value and bound over time. It returns nil if the record has neither.
func historyPlot(r *store.Result) []byte {
	value, bound := figure.Series{Name: "Value of the best plan"}, figure.Series{Name: "Proven bound", Colour: 1}
	if r.BoundIsClaimed {
		bound.Name = "Claimed bound"
	}
	hasBound := r.Solver == nil || r.BoundIsClaimed
	low, high, end := math.Inf(1), math.Inf(-1), max(r.Seconds, shortestTime)
	scale := measure.OfRecord(r).For(r.Objective)
	add := func(series *figure.Series, seconds float64, y *float64) {
		if y != nil && math.Abs(*y) < maxPlotted {
			point := figure.Point{X: min(max(seconds, 0), end), Y: scale.Convert(*y)}
			series.Points, low, high = append(series.Points, point), min(low, point.Y), max(high, point.Y)
		}
	}
	for _, step := range append(slices.Clone(r.History), store.Improvement{Seconds: end, Value: r.Value, Bound: r.Bound}) {
		add(&value, step.Seconds, step.Value)
		if hidden := hidesZeroBound(r.Objective) && step.Bound != nil && *step.Bound == 0; hasBound && (!hidden || step.Seconds == end) {
			add(&bound, step.Seconds, step.Bound)
		}
	}
	if low > high {
		return nil
	}
	drawn := []figure.Series{value}
	if hasBound {
		drawn = append(drawn, bound)
	}
	label := "Objective value"
	if unit := scale.Label(); unit != "" {
		label += " [" + unit + "]"
	}
	padding := max((high-low)/20, math.Abs(high)/1000, 1e-9)
	return figure.Steps{
		Title:    "Value and bound over time",
		Subtitle: fmt.Sprintf("%s with %s facilities, %s, %s", r.Instance.Name, r.Facilities, r.Objective, effort.Of(r).Label(r.Method)),
		X:        figure.Axis{Label: timeLabel(effort.Of(r).Plain()), Max: 1.02 * end},
		Y:        figure.Axis{Label: label, Min: max(low-padding, min(low, 0)), Max: high + padding},
		Series:   drawn,
	}.SVG()
}

// hidesZeroBound reports whether a history plot leaves out a bound of 0, unless it is the final one.
func hidesZeroBound(objective pcenter.Objective) bool {
	switch objective {
	case pcenter.SumAbsoluteRegret, "":
		return true // A sum of radii is far from 0, and an axis down to 0 would flatten both lines.
	case pcenter.MaxRelativeRegret:
		return false // The optimum may be 0 or near it.
	default:
		return false
	}
}
