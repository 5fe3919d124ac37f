package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Steps is a plot of step functions.
type Steps struct {
	Title, Subtitle string
	X, Y            Axis
	Series          []Series
}

// Axis is one axis of a plot. Min must be below Max, and above 0 under Log.
type Axis struct {
	Label    string
	Min, Max float64
	Log      bool
}

// Series is one step function. It keeps each point's Y until the next point's X.
type Series struct {
	Name string
	// Colour and Dash choose the style of the line. Each may be any number from 0 up.
	Colour, Dash int
	// Points are finite, within the axes, and in order of X.
	Points []Point
}

// Point is a point of a plot.
type Point = plotter.XY

const (
	plotWidth  = 400
	plotHeight = 280
	// swatch is the length of a line in the legend.
	swatch = 20
)

var dashes = [][]vg.Length{nil, {5, 4}, {0.5, 3.5}, {12, 4}, {6, 3.5, 0.5, 3.5}, {0.5, 3, 0.5, 8}}

// SVG draws the plot, with its legend below it.
func (s Steps) SVG() []byte {
	p := plot.New()
	p.BackgroundColor = nil
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	grid.Vertical.Width, grid.Horizontal.Width = 0.6, 0.6
	p.Add(grid)
	for _, series := range s.Series {
		if len(series.Points) > 0 {
			p.Add(&plotter.Line{XYs: s.downsample(series.Points), StepStyle: plotter.PostStep, LineStyle: series.style()})
		}
	}
	s.X.apply(&p.X)
	s.Y.apply(&p.Y)

	places, legendHeight := s.placeLegend()
	return render(s.Title+". "+s.Subtitle, plotWidth, plotHeight+legendHeight, func(c draw.Canvas) {
		c = heading(draw.Crop(c, margin, -margin, margin/2, -margin), s.Title, s.Subtitle)
		p.Draw(draw.Crop(c, 0, 0, legendHeight+4, 0))
		for k, series := range s.Series {
			at := vg.Point{X: c.Min.X + places[k].X, Y: c.Min.Y + legendHeight - places[k].Y - legendRow/2}
			c.StrokeLine2(series.style(), at.X, at.Y, at.X+swatch, at.Y)
			c.FillText(textStyle(10, ink), at.Add(vg.Point{X: swatch + 5}), series.label())
		}
	})
}

func (s Series) style() draw.LineStyle {
	return draw.LineStyle{Color: palette[s.Colour%len(palette)], Width: 1.7, Dashes: dashes[s.Dash%len(dashes)]}
}

func (s Series) label() string {
	return fit(textStyle(10, ink), s.Name, plotWidth-2*margin-swatch-6)
}

// placeLegend wraps the entries into rows, and returns their offsets from the top left.
func (s Steps) placeLegend() (places []vg.Point, height vg.Length) {
	var at vg.Point
	for _, series := range s.Series {
		width := swatch + 5 + textWidth(textStyle(10, ink), series.label())
		if at.X+width > plotWidth-2*margin {
			at = vg.Point{Y: at.Y + legendRow}
		}
		places = append(places, at)
		at.X += width + 14
	}
	return places, at.Y + legendRow
}

// downsample drops the points that lie too near the last one kept to be seen.
func (s Steps) downsample(points []Point) plotter.XYs {
	const visible = 1.0 / 600
	kept := plotter.XYs{points[0]}
	for k := 1; k < len(points); k++ {
		last, p := kept[len(kept)-1], points[k]
		if k == len(points)-1 || s.X.span(last.X, points[k+1].X) > visible || s.Y.span(last.Y, p.Y) > visible {
			kept = append(kept, p)
		}
	}
	return kept
}

// span returns the share of the axis that lies between two values.
func (a Axis) span(from, to float64) float64 {
	if a.Log {
		return math.Abs(math.Log(to/from) / math.Log(a.Max/a.Min))
	}
	return math.Abs((to - from) / (a.Max - a.Min))
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Min, axis.Max, axis.Padding = a.Min, a.Max, 3
	axis.Label.Text, axis.Label.Padding = a.Label, 4
	label, tick := textStyle(10, muted), textStyle(9.5, muted)
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = label.Font, label.Color
	axis.Tick.Label.Font, axis.Tick.Label.Color = tick.Font, tick.Color
	axis.Color, axis.Tick.Color, axis.Tick.Length = muted, muted, 4
	axis.Tick.Marker = plot.TickerFunc(linearTicks)
	if a.Log {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// linearTicks labels about five multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) []plot.Tick {
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	step := 10 * unit
	for _, factor := range []float64{5, 2, 1} {
		if (high-low)/(factor*unit) <= 6 {
			step = factor * unit
		}
	}
	var ticks []plot.Tick
	for k := range 8 {
		if value := (math.Ceil(low/step) + float64(k)) * step; value <= high {
			ticks = append(ticks, labelled(value))
		}
	}
	return ticks
}

// logTicks labels the powers of ten, and their doubles and halves on a short axis.
func logTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, factor := range []float64{1, 2, 5} {
			value := factor * math.Pow10(power)
			if value >= low && value <= high && (factor == 1 || high/low <= 200) {
				ticks = append(ticks, labelled(value))
			}
		}
	}
	return ticks
}

func labelled(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 10, 64)}
}
