package figure

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

const (
	panelWidth = 400
	// legendPeriods is the most periods that a legend lists.
	legendPeriods = 8
)

// Map draws a result's nested plan on the left half, and each period's own plan on the right
// half. Each half has its own heading and legend, and can be shown by itself.
func Map(r *store.Result) ([]byte, error) {
	if err := checkMap(r); err != nil {
		return nil, err
	}
	flat := newProjection(r.Map)
	frameHeight := vg.Length(panelWidth - 2*margin)
	if width, height := flat.size(); height < width {
		frameHeight = vg.Length(math.Round(max(160, 40+(frameHeight.Points()-40)*height/width)))
	}
	legendHeight := vg.Length(min(len(r.Periods), legendPeriods)+1)*legendRow + 8
	title := r.Instance.Name + ": the nested plan, and each period by itself"
	return render(title, 2*panelWidth, 2*margin+headingHeight+frameHeight+legendHeight, func(c draw.Canvas) {
		for k, p := range []panel{nestedPanel(r), ownPanel(r)} {
			left := vg.Length(k) * panelWidth
			half := heading(draw.Crop(c, left+margin, left-panelWidth-margin, margin, -margin), p.title, p.subtitle)
			frame := draw.Crop(half, 0, 0, legendHeight, 0)
			p.draw(frame, flat.into(frame.Rectangle))
			p.drawLegend(draw.Crop(half, 0, 0, 0, -frameHeight-8))
		}
	}), nil
}

func checkMap(r *store.Result) error {
	if r.Map == nil {
		return fmt.Errorf("%s has no coordinates, so there is no map to draw", r.Instance.Name)
	}
	planless := func(p store.Period) bool { return len(p.Open) == 0 || p.Radius == nil }
	if len(r.Periods) == 0 || slices.ContainsFunc(r.Periods, planless) {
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

func nestedPanel(r *store.Result) panel {
	p := panel{geometry: r.Map, title: r.Instance.Name + ": nested plan", subtitle: describeValue(r), shape: draw.BoxGlyph{}}
	for h, period := range r.Periods {
		p.layers = append(p.layers, layer{
			open: period.Open, radius: period.Radius, worst: period.Worst, colour: periodColour(h, len(r.Periods)),
			legend: fmt.Sprintf("Period %d: %s, radius %s, worst-served customer %s",
				h+1, table.Count(len(period.Open), "site"), table.Number(*period.Radius), period.Worst),
		})
	}
	closing := len(r.Periods[0].Open) > len(r.Periods[len(r.Periods)-1].Open)
	sites, periods := p.openSites()
	for _, site := range sites {
		h := periods[site][0]
		if closing {
			h = slices.Max(periods[site])
		}
		marker := marker{site: site, colour: p.layers[h].colour, inside: strconv.Itoa(h + 1), beside: site}
		if slices.Contains(r.Instance.Existing, site) {
			marker.colour, marker.inside = ink, "E"
		}
		p.markers = append(p.markers, marker)
	}
	p.note = "Squares give the opening period"
	if closing {
		p.note = "Squares give a site's last period"
	}
	if len(r.Instance.Existing) > 0 {
		p.note += " (E: existing)"
	}
	p.note += "; rings mark the worst-served."
	return p
}

func describeValue(r *store.Result) string {
	measure, proof := "Sum of the radii", "not proven optimal"
	if r.Objective == pcenter.MaxRelativeRegret {
		measure = "Largest relative regret"
	}
	if r.Value == nil {
		return measure + " unknown"
	}
	if r.ValueIsUpperBound {
		measure += " at most"
	}
	if r.Status == store.Optimal {
		proof = "proven optimal"
	}
	return fmt.Sprintf("%s %s, %s", measure, table.Number(*r.Value), proof)
}

func ownPanel(r *store.Result) panel {
	p := panel{
		geometry: r.Map, title: "Each period by itself", shape: draw.PyramidGlyph{},
		note: "Numbers give the periods in which a site is open.",
	}
	most := 0
	for h, period := range r.Periods {
		l := layer{open: period.Own.Open, radius: period.Own.Radius, colour: periodColour(h, len(r.Periods))}
		switch {
		case period.Optimum != nil:
			l.legend = fmt.Sprintf("Period %d: optimal radius %s", h+1, table.Number(*period.Optimum))
		case l.radius != nil:
			l.legend = fmt.Sprintf("Period %d: radius %s, not proven optimal", h+1, table.Number(*l.radius))
		default:
			l.legend = fmt.Sprintf("Period %d: no plan was found", h+1)
		}
		p.layers, most = append(p.layers, l), max(most, len(period.Open))
	}
	sites, periods := p.openSites()
	for _, site := range sites {
		var numbers []string
		for _, h := range periods[site] {
			numbers = append(numbers, strconv.Itoa(h+1))
		}
		p.markers = append(p.markers, marker{site: site, colour: p.layers[periods[site][0]].colour, beside: strings.Join(numbers, ",")})
	}
	p.subtitle = fmt.Sprintf("Without nesting: %s in all, against %d", table.Count(len(sites), "site"), most)
	return p
}

// periodColour takes from the palette while it lasts, and otherwise runs from blue to red.
func periodColour(h, periods int) color.RGBA {
	if periods < len(palette) {
		return palette[h]
	}
	mix := func(from, to uint8) uint8 { return uint8((int(from)*(periods-1-h) + int(to)*h) / (periods - 1)) }
	first, last := palette[0], palette[1]
	return color.RGBA{R: mix(first.R, last.R), G: mix(first.G, last.G), B: mix(first.B, last.B), A: 0xff}
}
