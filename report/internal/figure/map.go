package figure

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

const (
	panelWidth  = 400
	panelInside = panelWidth - 2*margin
)

// Map draws a result's nested plan on the left half, and each period's own plan on the right
// half. Each half has its own heading and legend, and can be shown by itself.
func Map(r *store.Result) ([]byte, error) {
	if err := checkMap(r); err != nil {
		return nil, err
	}
	projected := newProjection(r.Map)
	frameHeight := vg.Length(panelInside)
	if width, height := projected.size(); height < width {
		frameHeight = vg.Length(math.Round(max(160, 40+(frameHeight.Points()-40)*height/width)))
	}
	scale := measure.OfRecord(r)
	panels := []panel{nestedPanel(r, scale), ownPanel(r, scale)}
	legends := [][]legendLine{panels[0].legend(), panels[1].legend()}
	legendHeight := vg.Length(max(len(legends[0]), len(legends[1])))*legendRow + 8
	title := r.Instance.Name + ": the nested plan, and each period by itself"
	return render(title, 2*panelWidth, 2*margin+headingHeight+frameHeight+legendHeight, func(c draw.Canvas) {
		for k, p := range panels {
			left := vg.Length(k) * panelWidth
			half := heading(draw.Crop(c, left+margin, left-panelWidth-margin, margin, -margin), p.title, p.subtitle)
			frame := draw.Crop(half, 0, 0, legendHeight, 0)
			p.draw(frame, projected.into(frame.Rectangle))
			p.drawLegend(draw.Crop(half, 0, 0, 0, -frameHeight-8), legends[k])
		}
	}), nil
}

func checkMap(r *store.Result) error {
	if r.Map == nil {
		return fmt.Errorf("%s has no coordinates, so there is no map to draw", r.Instance.Name)
	}
	lacksPlan := func(p store.Period) bool { return len(p.Open) == 0 || p.Radius == nil }
	if len(r.Periods) == 0 || slices.ContainsFunc(r.Periods, lacksPlan) {
		return errors.New("there is no plan to draw")
	}
	for _, period := range r.Periods {
		for _, site := range slices.Concat(period.Open, period.Own.Open) {
			if _, placed := r.Map.Open[site]; !placed {
				return fmt.Errorf("site %q has no position on the map", site)
			}
		}
	}
	return nil
}

func nestedPanel(r *store.Result, scale measure.Scale) panel {
	const kind = ": nested plan"
	name := fit(titleStyle(), r.Instance.Name, panelInside-1-textWidth(titleStyle(), kind))
	p := panel{geometry: r.Map, title: name + kind, subtitle: describeValue(r, scale), shape: draw.BoxGlyph{}}
	for h, period := range r.Periods {
		radius, _ := radii(period, scale)
		p.layers = append(p.layers, layer{
			open: period.Open, radius: period.Radius, worst: period.Worst, colour: periodColour(h, len(r.Periods)),
			legend: []string{
				fmt.Sprintf("Period %d: %s, radius %s,", h+1, text.Count(len(period.Open), "site"), radius), describeWorst(period.Worst),
			},
		})
	}
	sitesClose := len(r.Periods[0].Open) > len(r.Periods[len(r.Periods)-1].Open)
	sites, periods := p.openSites()
	for _, site := range sites {
		h := periods[site][0]
		if sitesClose {
			h = slices.Max(periods[site])
		}
		marker := marker{site: site, colour: p.layers[h].colour, inside: strconv.Itoa(h + 1), beside: site}
		if slices.Contains(r.Instance.Existing, site) {
			marker.colour, marker.inside = ink, "E"
		}
		p.markers = append(p.markers, marker)
	}
	p.notes = nestedNotes(r, scale, sitesClose)
	return p
}

// describeWorst keeps an id that is a number from being read as a distance.
func describeWorst(id string) string {
	if _, err := strconv.ParseFloat(id, 64); err == nil {
		return "worst-served customer " + id
	}
	return "worst-served " + id
}

func nestedNotes(r *store.Result, scale measure.Scale, sitesClose bool) []string {
	squares := "Squares give the opening period"
	if sitesClose {
		squares = "Squares give a site's last period"
	}
	if len(r.Instance.Existing) > 0 {
		squares += " (E: existing)"
	}
	notes := []string{squares + ".", "Rings mark the worst-served customers."}
	if scale.Weighted {
		notes = append(notes, "A radius is a customer's weight times its distance.")
	}
	if skipped := len(r.Instance.Skipped); skipped > 0 {
		notes = append(notes, "Left out: "+text.Count(skipped, "customer")+" that no site reaches.")
	}
	return notes
}

// radii writes a period's radius and that of its own plan, which is empty if it has none.
func radii(period store.Period, scale measure.Scale) (nested, own string) {
	if radius := cmp.Or(period.Optimum, period.Own.Radius); radius != nil {
		return scale.Texts(*period.Radius, *radius)
	}
	return scale.Text(*period.Radius), ""
}

// valueName says what a result's value measures.
func valueName(r *store.Result) string {
	switch r.Objective {
	case pcenter.SumAbsoluteRegret, "":
		if len(r.Periods) == 1 {
			return "Radius"
		}
		return "Sum of the radii"
	case pcenter.MaxRelativeRegret:
		return "Largest relative regret"
	default:
		return "Objective value"
	}
}

func describeValue(r *store.Result, scale measure.Scale) string {
	name, proof := valueName(r), "not proven optimal"
	if r.Value == nil {
		return name + " unknown"
	}
	if r.ValueIsUpperBound {
		name += " at most"
	}
	switch {
	case r.Status == store.Optimal && r.BoundIsClaimed:
		proof = "claimed optimal"
	case r.Status == store.Optimal:
		proof = "proven optimal"
	}
	return fmt.Sprintf("%s %s, %s", name, scale.For(r.Objective).Text(*r.Value), proof)
}

func ownPanel(r *store.Result, scale measure.Scale) panel {
	p := panel{
		geometry: r.Map, title: "Each period by itself", shape: draw.PyramidGlyph{},
		notes: []string{"Numbers give the periods in which a site is open."},
	}
	most := 0
	for h, period := range r.Periods {
		l := layer{open: period.Own.Open, radius: period.Own.Radius, colour: periodColour(h, len(r.Periods))}
		switch _, own := radii(period, scale); {
		case period.Optimum != nil:
			l.legend = []string{fmt.Sprintf("Period %d: optimal radius %s", h+1, own)}
		case l.radius != nil:
			l.legend = []string{fmt.Sprintf("Period %d: radius %s,", h+1, own), "not proven optimal"}
		case r.Solver != nil:
			l.legend = []string{fmt.Sprintf("Period %d: not known", h+1)}
		default:
			l.legend = []string{fmt.Sprintf("Period %d: no plan was found", h+1)}
		}
		p.layers, most = append(p.layers, l), max(most, len(period.Open))
	}
	sites, periods := p.openSites()
	for _, site := range sites {
		p.markers = append(p.markers, marker{site: site, colour: p.layers[periods[site][0]].colour, beside: listPeriods(periods[site])})
	}
	p.subtitle = fmt.Sprintf("Without nesting: %s in all, against %d", text.Count(len(sites), "site"), most)
	if r.Solver != nil && len(sites) == 0 {
		p.subtitle, p.notes = "Not known for this outside solver's result", nil
	}
	return p
}

// listPeriods writes a sorted list of periods, numbered from 1, with a run of three or more as a range.
func listPeriods(periods []int) string {
	var parts []string
	for len(periods) > 0 {
		run := 1
		for run < len(periods) && periods[run] == periods[0]+run {
			run++
		}
		if run < 3 {
			parts, periods = append(parts, strconv.Itoa(periods[0]+1)), periods[1:]
		} else {
			parts, periods = append(parts, fmt.Sprintf("%d–%d", periods[0]+1, periods[0]+run)), periods[run:]
		}
	}
	return strings.Join(parts, ",")
}

// periodColour uses the palette if it has enough colours, and otherwise a gradient from blue to red.
func periodColour(h, periods int) color.RGBA {
	if periods < len(palette) {
		return palette[h]
	}
	mix := func(from, to uint8) uint8 { return uint8((int(from)*(periods-1-h) + int(to)*h) / (periods - 1)) }
	first, last := palette[0], palette[1]
	return color.RGBA{R: mix(first.R, last.R), G: mix(first.G, last.G), B: mix(first.B, last.B), A: 0xff}
}
