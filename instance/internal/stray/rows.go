package stray

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"nestsolve.dev/nestsolve/instance/internal/heading"
)

const (
	// RowWidth is the number of columns by which rows are judged.
	RowWidth = 16
	// edgeRows is the number of rows at each end of a table whose ids are looked at.
	edgeRows = 8
)

// Row is a row that may be no customer.
type Row struct {
	ID string
	Finding
	values []float64
}

// Rows finds the rows that summarise or describe the columns, in one pass over a table.
type Rows struct {
	// IDs holds the ids of all rows.
	IDs []string

	added    int
	suspects []Row
	// last is the latest row whose id says nothing. The figures are those of the ones before it.
	last             Row
	sum, least, most [RowWidth]float64
	count            [RowWidth]int
}

// Add takes the next row's values in up to [RowWidth] columns, with NaN for none.
func (r *Rows) Add(values []float64) {
	id, atEdge := r.IDs[r.added], r.added < edgeRows || r.added >= len(r.IDs)-edgeRows
	if r.added++; atEdge && r.describesColumns(id) {
		r.suspects = append(r.suspects, Row{ID: id, values: slices.Clone(values)})
		return
	}
	r.include(r.last.values)
	r.last.ID, r.last.values = id, append(r.last.values[:0], values...)
}

// InSeries reports whether an id is of the kind that most rows have.
func (r *Rows) InSeries(id string) bool {
	return series(id) != "" && series(id) == series(r.IDs[(len(r.IDs)-1)/2])
}

// NamesSummary reports whether one of some ids is a word such as All or Total.
func NamesSummary(id string, ids []string) bool {
	return !strings.ContainsFunc(id, unicode.IsDigit) && heading.MeaningOf(id) == heading.Summary && !(&Rows{IDs: ids}).InSeries(id)
}

func (r *Rows) describesColumns(id string) bool {
	meaning := heading.MeaningOf(id)
	return !r.InSeries(id) && (meaning == heading.Summary || meaning != heading.Place && letterCase(id) == "lower" || strings.EqualFold(id, "capacity"))
}

func (r *Rows) include(values []float64) {
	for k, value := range values {
		if !isFinite(value) {
			continue
		}
		if r.count[k] == 0 {
			r.least[k], r.most[k] = value, value
		}
		r.sum[k], r.least[k], r.most[k] = r.sum[k]+value, min(r.least[k], value), max(r.most[k], value)
		r.count[k]++
	}
}

// Findings returns the rows that there is evidence against. It is called once, after the last row.
func (r *Rows) Findings() (rows []Row) {
	if found := r.summary(r.last.values); found.bits >= bitsAlone && slices.Max(r.count[:]) >= fewestRows && !r.InSeries(r.last.ID) {
		return append(r.judgeSuspects(), Row{ID: r.last.ID, Finding: Finding{Doubtful, found.reason}})
	}
	r.include(r.last.values)
	return r.judgeSuspects()
}

func (r *Rows) judgeSuspects() []Row {
	for k, row := range r.suspects {
		r.suspects[k].Finding = Finding{Doubtful, "is labelled as a fact about the columns"}
		if found := r.summary(row.values); found.reason != "" && heading.MeaningOf(row.ID) == heading.Summary {
			r.suspects[k].Finding = Finding{Sure, found.reason}
		}
	}
	return r.suspects
}

// summary returns the figure that a row holds in most columns. The others may be stray.
func (r *Rows) summary(values []float64) (best pattern) {
	unit := step(finite(values))
	for figure := range figureNames {
		all, cells := matcher{step: unit}, 0
		for k, value := range values {
			if !isFinite(value) || r.count[k] == 0 {
				continue
			}
			f := figures{r.sum[k], r.sum[k] / float64(r.count[k]), r.least[k], r.most[k], math.NaN()}
			one := matcher{step: unit}
			if one.add(value, f, math.Inf(1)); !one.failed[figure] {
				all.add(value, f, math.Inf(1))
			}
			cells++
		}
		if (3*all.cells > 2*cells || 2*all.cells >= cells && all.bits >= bitsAlone) && all.bits >= best.bits {
			best = all.found("rows")
		}
	}
	return best
}
