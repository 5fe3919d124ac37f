package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/rivo/uniseg"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// maxListWidth is the length of the longest list of sites that is put in the table.
const maxListWidth = 50

// periodTable returns the table of periods. Lists of sites that are too long for it follow it.
func periodTable(o Outcome) string {
	var out, below strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	scale, unit := o.scale(), ""
	// The label of weighted distances is too long for three headings, and the legend gives it.
	if scale.Label() != "" && !scale.Weighted {
		unit = " [" + scale.Label() + "]"
	}
	farthest := farthestColumn(o)
	headings := "Radius" + unit
	if o.hasOwnOptima() {
		headings += fmt.Sprintf("\tOwn optimum%[1]s\tRegret%[1]s", unit)
	}
	fmt.Fprintf(table, "Period\tFacilities\t%s\t%s  Change\n", headings, farthest[0])
	for h, period := range o.Solved.Periods {
		figures := scale.Number(period.Radius)
		if o.hasOwnOptima() {
			figures = regretCells(scale, period)
		}
		change := siteChanges(o, h)
		if len(change) > maxListWidth {
			fmt.Fprintln(&below, wrap(fmt.Sprintf("Period %d: %s", h+1, change)))
			change = "see below"
		}
		fmt.Fprintf(table, "%d\t%d\t%s\t%s  %s\n", h+1, period.Facilities, figures, farthest[h+1], change)
	}
	_ = table.Flush() // A strings.Builder takes every write.
	if below.Len() > 0 {
		return out.String() + "\n" + below.String()
	}
	return out.String()
}

// regretCells returns a period's radius, own optimum and regret, with tabs between them.
func regretCells(scale measure.Scale, period solver.Period) string {
	radius, own := scale.Numbers(period.Radius, optimumOrBound(period))
	regret := scale.Number(period.Radius - optimumOrBound(period))
	switch relative := pcenter.RelativeRegret(period.Radius, period.Own.Radius); {
	case !period.Own.Proven:
		own, regret = "at least "+own, "at most "+regret
	case relative > 0 && !math.IsInf(relative, 1):
		regret += " (" + measure.Percent(relative) + ")"
	}
	return radius + "\t" + own + "\t" + regret
}

// farthestColumn returns the column of the farthest customers, with its heading. It is padded here,
// because a tabwriter takes every character to be one column wide.
func farthestColumn(o Outcome) []string {
	cells, width := []string{"Farthest"}, 0
	for _, period := range o.Solved.Periods {
		cells = append(cells, text.Printable(o.Problem.Instance.CustomerID(period.Worst)))
	}
	for _, cell := range cells {
		width = max(width, uniseg.StringWidth(cell))
	}
	for k, cell := range cells {
		cells[k] += strings.Repeat(" ", width-uniseg.StringWidth(cell))
	}
	return cells
}

// siteChanges names the sites that open or close at the start of a period.
func siteChanges(o Outcome, h int) string {
	in, before, now := o.Problem.Instance, 0, o.Problem.Schedule[h]
	if h > 0 {
		before = o.Problem.Schedule[h-1]
	}
	if before == now {
		return "none"
	}
	var ids []string
	for _, site := range o.Solved.Plan[min(before, now):max(before, now)] {
		id := text.Printable(in.SiteID(site))
		if slices.Contains(in.Existing, site) {
			id += " (existing)"
		}
		ids = append(ids, id)
	}
	if now < before {
		return "close " + strings.Join(ids, ", ")
	}
	return "open " + strings.Join(ids, ", ")
}

func legend(o Outcome) string {
	radius := "the distance from the farthest customer to its nearest open site"
	if scale := o.scale(); scale.Weighted {
		radius = "the largest weighted distance: a customer's weight times the distance to its nearest open site"
		if scale.Label() != "" {
			radius += ", in " + scale.Label()
		}
	}
	if !o.hasOwnOptima() {
		return "The radius is " + radius + "."
	}
	return "The radius is " + radius + ". A period's own optimum is the least radius that it could have if planned alone."
}

// optimumOrBound returns a period's own optimum, or its bound if it is not proven.
func optimumOrBound(period solver.Period) float64 {
	if period.Own.Proven {
		return period.Own.Radius
	}
	return period.Own.Bound
}
