package report

// This file divides solves into series. Only the solves of one series are averaged or drawn as one line, so
// that runs with several workers, continued ones and those with a gap limit never pass for single proofs on one core.

import (
	"cmp"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/pcenter"
)

// series is a method and the way in which it was run.
type series struct {
	method string
	effort.Kind
	// gapLimit is 0 for none.
	gapLimit float64
	// outside says that the method is an outside solver.
	outside bool
	// definition is the hash of an outside solver's definition. It is empty unless the report has another of that name.
	definition string
}

func (s series) hasGapLimit() bool { return s.gapLimit > 0 }

func (s series) isOutside() bool { return s.outside }

// name is the method's own for a plain series.
func (s series) name() string {
	name := s.Label(s.method)
	if s.hasGapLimit() {
		name += ", gap " + gaplimit.Format(s.gapLimit)
	}
	if s.definition != "" {
		name += ", " + s.definition
	}
	return name
}

// key is the name as a part of a CSV heading.
func (s series) key() string {
	return s.method + strings.NewReplacer(", ", "_", " ", "_", "%", "_percent").Replace(strings.TrimPrefix(s.name(), s.method))
}

func compareSeries(a, b series) int {
	return cmp.Or(cmp.Compare(a.method, b.method), cmp.Compare(a.definition, b.definition),
		cmp.Compare(a.Workers, b.Workers), cmp.Compare(a.Label(""), b.Label("")), cmp.Compare(a.gapLimit, b.gapLimit))
}

// adopt puts a solve into the series that its settings ask for. A record says less: a solve that found
// nothing to continue is stored as a plain one, and would be counted apart from the rest of its Campaign.
func (s *series) adopt(settings v1.Solve) {
	if settings.PodsPerSolve > 1 {
		s.Workers = int(settings.PodsPerSolve)
	}
	s.Continued = s.Continued || settings.ContinueFromLimit
}

// seriesOf returns the sorted series that ran on an objective.
func (st *study) seriesOf(objective pcenter.Objective) []series {
	var all []series
	for _, s := range st.solves {
		if s.Objective == objective && !slices.Contains(all, s.series) {
			all = append(all, s.series)
		}
	}
	slices.SortFunc(all, compareSeries)
	return all
}

// timeNote returns the sentences that go with any comparison of the series. It is empty if all are plain.
func timeNote(all []series) string {
	var notes []string
	if slices.ContainsFunc(all, func(s series) bool { return s.Workers > 0 }) {
		notes = append(notes, "Times are wall-clock, so a run with several workers had more cores than one without. Its CPU time is that of all its workers.")
	}
	if slices.ContainsFunc(all, func(s series) bool { return s.Continued }) {
		notes = append(notes, "A continued run goes on from where an earlier one stopped, and its wall-clock and CPU times include that one's.")
	}
	if slices.ContainsFunc(all, series.hasGapLimit) {
		notes = append(notes, "A run with a gap limit stops once its gap is within that, so its time need not be that of a proof of optimality.")
	}
	if slices.ContainsFunc(all, func(s series) bool { return s.definition != "" }) {
		notes = append(notes, "An outside solver has results of several definitions, which a hash after its name tells apart. summary.json gives each definition.")
	}
	return strings.Join(notes, " ")
}

// timeNote returns the note for all of the study's series.
func (st *study) timeNote() string {
	var all []series
	for _, objective := range st.objectives() {
		all = append(all, st.seriesOf(objective)...)
	}
	return timeNote(all)
}

// withNote appends notes, which may be empty, to a caption.
func withNote(caption string, notes ...string) string {
	for _, note := range notes {
		caption = strings.TrimSpace(caption + " " + note)
	}
	return caption
}
