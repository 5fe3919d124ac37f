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
)

// Map shows a nested plan on its left half, and each period's own plan on its right half.
// Each half has its own heading and legend, and can be shown by itself.
type Map struct {
	Instance *pcenter.Instance
	// Name is what the heading calls the instance, and Summary the line below it.
	Name, Summary string
	Periods       []Period
}

// Period holds the open sites of one period.
type Period struct {
	// Nested holds the plan's sites, and Own those of the period solved by itself, if any.
	Nested, Own []int
	// Proven says that Own is optimal.
	Proven bool
}

const (
	panelWidth = 400
	// legendPeriods is the most periods that a legend lists.
	legendPeriods = 8
)

// SVG draws the map.
func (m Map) SVG() ([]byte, error) {
	if m.Instance.Layout == nil {
		return nil, fmt.Errorf("%s has no coordinates, so there is no map to draw", m.Name)
	}
	if len(m.Periods) == 0 || len(m.Periods[0].Nested) == 0 {
		return nil, errors.New("there is no plan to draw")
	}
	flat := newProjection(m.Instance.Layout)
	frameHeight := vg.Length(panelWidth - 2*margin)
	if width, height := flat.size(); height < width {
		frameHeight = vg.Length(math.Round(max(160, 40+(frameHeight.Points()-40)*height/width)))
	}
	legendHeight := vg.Length(min(len(m.Periods), legendPeriods)+1)*legendRow + 8
	title := m.Name + ": the nested plan, and each period by itself"
	return render(title, 2*panelWidth, 2*margin+headingHeight+frameHeight+legendHeight, func(c draw.Canvas) {
		for k, p := range []panel{m.nestedPanel(), m.ownPanel()} {
			left := vg.Length(k) * panelWidth
			half := heading(draw.Crop(c, left+margin, left-panelWidth-margin, margin, -margin), p.title, p.subtitle)
			frame := draw.Crop(half, 0, 0, legendHeight, 0)
			p.draw(frame, flat.into(frame.Rectangle))
			p.drawLegend(draw.Crop(half, 0, 0, 0, -frameHeight-8))
		}
	}), nil
}

func (m Map) nestedPanel() panel {
	p := panel{instance: m.Instance, title: m.Name + ": nested plan", subtitle: m.Summary, shape: draw.BoxGlyph{}}
	for h, period := range m.Periods {
		layer := m.layer(h, period.Nested)
		layer.legend = fmt.Sprintf("Period %d: %s, radius %s, worst-served customer %s",
			h+1, table.Count(len(period.Nested), "site"), table.Number(layer.radius), m.Instance.CustomerID(layer.worst))
		p.layers = append(p.layers, layer)
	}
	closing := len(m.Periods[0].Nested) > len(m.Periods[len(m.Periods)-1].Nested)
	sites, periods := p.openSites()
	for _, site := range sites {
		h := periods[site][0]
		if closing {
			h = slices.Max(periods[site])
		}
		marker := marker{site: site, colour: p.layers[h].colour, inside: strconv.Itoa(h + 1), beside: m.Instance.SiteID(site)}
		if slices.Contains(m.Instance.Existing, site) {
			marker.colour, marker.inside = ink, "E"
		}
		p.markers = append(p.markers, marker)
	}
	p.note = "Squares give the opening period"
	if closing {
		p.note = "Squares give a site's last period"
	}
	if len(m.Instance.Existing) > 0 {
		p.note += " (E: existing)"
	}
	p.note += "; rings mark the worst-served."
	return p
}

func (m Map) ownPanel() panel {
	p := panel{
		instance: m.Instance, title: "Each period by itself", shape: draw.PyramidGlyph{},
		note: "Numbers give the periods in which a site is open.",
	}
	most := 0
	for h, period := range m.Periods {
		layer := m.layer(h, period.Own)
		switch {
		case len(period.Own) == 0:
			layer.legend = fmt.Sprintf("Period %d: no plan was found", h+1)
		case period.Proven:
			layer.legend = fmt.Sprintf("Period %d: optimal radius %s", h+1, table.Number(layer.radius))
		default:
			layer.legend = fmt.Sprintf("Period %d: radius %s, not proven optimal", h+1, table.Number(layer.radius))
		}
		p.layers, most = append(p.layers, layer), max(most, len(period.Nested))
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

// layer finds the customer that the open sites serve worst.
func (m Map) layer(h int, open []int) layer {
	l := layer{open: open, colour: periodColour(h, len(m.Periods)), radius: -1, server: -1}
	if len(open) == 0 {
		return l
	}
	for customer := range m.Instance.Distances.Customers() {
		nearest := math.Inf(1)
		for k := 0; k < len(open) && nearest > l.radius; k++ {
			nearest = min(nearest, m.Instance.Distance(customer, open[k]))
		}
		if nearest > l.radius {
			l.radius, l.worst = nearest, customer
		}
	}
	l.server, _ = m.Instance.Nearest(l.worst, open)
	return l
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
