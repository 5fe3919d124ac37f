package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"nestsolve.dev/nestsolve/pcenter"
)

const radiansPerDegree = math.Pi / 180

// projection flattens a layout, at one scale in both directions. Longitudes and latitudes get
// the equirectangular projection that is true at the middle latitude.
type projection struct {
	geographic bool
	// west is the longitude at which the Earth is cut open.
	west float64
	// stretch multiplies X.
	stretch   float64
	low, high pcenter.Point
}

func newProjection(layout *pcenter.Layout) projection {
	inf := math.Inf(1)
	p := projection{
		geographic: layout.Geographic, stretch: 1,
		low: pcenter.Point{X: inf, Y: inf}, high: pcenter.Point{X: -inf, Y: -inf},
	}
	if p.geographic {
		p.west = emptiestLongitude(layout)
	}
	for _, points := range [][]pcenter.Point{layout.Customers, layout.Sites} {
		for _, point := range points {
			point = p.unwrap(point)
			p.low = pcenter.Point{X: min(p.low.X, point.X), Y: min(p.low.Y, point.Y)}
			p.high = pcenter.Point{X: max(p.high.X, point.X), Y: max(p.high.Y, point.Y)}
		}
	}
	if p.geographic {
		p.stretch = max(0.05, math.Cos((p.low.Y+p.high.Y)/2*radiansPerDegree))
	}
	return p
}

// emptiestLongitude returns the middle of the widest run of degrees that holds no point, so
// that islands on both sides of the 180th meridian stay together.
func emptiestLongitude(layout *pcenter.Layout) float64 {
	var used [360]bool
	for _, point := range slices.Concat(layout.Customers, layout.Sites) {
		used[int(math.Mod(point.X+540, 360))%360] = true
	}
	west, widest, run := -180.0, 0, 0
	for degree := range 2 * len(used) {
		if run++; used[degree%360] {
			run = 0
		}
		if run > widest {
			west, widest = float64(degree+1)-float64(run)/2-180, run
		}
	}
	return west
}

func (p projection) unwrap(point pcenter.Point) pcenter.Point {
	if p.geographic {
		point.X = p.west + math.Mod(point.X-p.west+1080, 360)
	}
	return point
}

func (p projection) size() (width, height float64) {
	return (p.high.X - p.low.X) * p.stretch, p.high.Y - p.low.Y
}

// view places a projection in the middle of a rectangle.
type view struct {
	projection
	scale  float64
	centre vg.Point
}

func (p projection) into(frame vg.Rectangle) view {
	const inset = 18
	width, height := p.size()
	scale := min((frame.Size().X.Points()-2*inset)/width, (frame.Size().Y.Points()-2*inset)/height)
	if math.IsInf(scale, 1) { // All points are in one place.
		scale = 1
	}
	return view{projection: p, scale: scale, centre: frame.Min.Add(frame.Max).Scale(0.5)}
}

func (v view) at(point pcenter.Point) vg.Point { return v.place(v.unwrap(point)) }

// place rounds to a tenth of a point, which nobody sees and which keeps the file small.
func (v view) place(point pcenter.Point) vg.Point {
	x := v.centre.X.Points() + (point.X-(v.low.X+v.high.X)/2)*v.stretch*v.scale
	y := v.centre.Y.Points() + (point.Y-(v.low.Y+v.high.Y)/2)*v.scale
	return vg.Point{X: vg.Length(math.Round(10*x) / 10), Y: vg.Length(math.Round(10*y) / 10)}
}

// reach returns the distance between two points: in the plane, or as an angle on the Earth.
func (p projection) reach(a, b pcenter.Point) float64 {
	if !p.geographic {
		return math.Hypot(a.X-b.X, a.Y-b.Y)
	}
	north, east := math.Sin((b.Y-a.Y)*radiansPerDegree/2), math.Sin((b.X-a.X)*radiansPerDegree/2)
	return 2 * math.Asin(min(1, math.Sqrt(north*north+math.Cos(a.Y*radiansPerDegree)*math.Cos(b.Y*radiansPerDegree)*east*east)))
}

// circle returns the closed outline of the points within reach of a centre. On the Earth it is
// the true circle, and there is none if that holds a pole.
func (v view) circle(centre pcenter.Point, reach float64) []vg.Point {
	const corners = 48
	centre = v.unwrap(centre)
	latitude := centre.Y * radiansPerDegree
	if reach == 0 || v.geographic && math.Abs(latitude)+reach >= math.Pi/2 {
		return nil
	}
	outline := make([]vg.Point, corners+1)
	for k := range outline {
		east, north := math.Sincos(2 * math.Pi * float64(k) / corners)
		point := pcenter.Point{X: centre.X + reach*east, Y: centre.Y + reach*north}
		if v.geographic {
			sine := math.Sin(latitude)*math.Cos(reach) + math.Cos(latitude)*math.Sin(reach)*north
			turn := math.Atan2(east*math.Sin(reach)*math.Cos(latitude), math.Cos(reach)-math.Sin(latitude)*sine)
			point = pcenter.Point{X: centre.X + turn/radiansPerDegree, Y: math.Asin(sine) / radiansPerDegree}
		}
		outline[k] = v.place(point)
	}
	return outline
}
