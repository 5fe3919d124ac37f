package cover

import (
	"math"
	"math/rand/v2"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
)

func TestRowsHoldExactlyTheSitesWithinTheRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, metric := range []pcenter.Metric{
		pcenter.Euclidean, pcenter.GreatCircle, pcenter.RoundedEuclidean, pcenter.CeilingEuclidean, pcenter.FloorEuclidean,
		pcenter.PseudoEuclidean, pcenter.RoundedManhattan, pcenter.RoundedMaximum, pcenter.TSPLIBGeo,
	} {
		for _, size := range []struct {
			points int
			scale  float64
		}{{100, 1}, {9000, 1}, {9000, 0.05}, {3000, 1e-163}} {
			points, weights := make([]pcenter.Point, size.points), make([]float64, size.points)
			for k := range points {
				points[k] = pcenter.Point{X: size.scale * (360*rng.Float64() - 180), Y: size.scale * (180*rng.Float64() - 90)}
				weights[k] = []float64{0, 1, 1, 3}[k%4]
			}
			if metric == pcenter.TSPLIBGeo {
				for k, p := range points {
					points[k] = pcenter.Point{X: p.Y, Y: p.X}
				}
			}
			distances, err := pcenter.NewCoordinates(metric, points, nil)
			if err != nil {
				t.Fatal(err)
			}
			x, err := newSiteIndex(t.Context(), &pcenter.Instance{Distances: distances, Weights: weights}, 2048)
			if err != nil {
				t.Fatal(err)
			}
			for customer := range 8 {
				r := x.newRow(customer)
				for range 3 {
					radius := x.instance.Distance(customer, rng.IntN(size.points))
					x.fit(r, radius)
					checkRow(t, x, r, radius)
				}
			}
		}
	}
}

func checkRow(t *testing.T, x *siteIndex, r *row, radius float64) {
	t.Helper()
	farthestIn, nearestOut := 0.0, math.Inf(1)
	for place, site := range x.site {
		d := x.instance.Distance(r.customer, int(site))
		if r.Sites.Has(place) != (d <= radius) {
			t.Fatalf("%s: the row is wrong about a site at %v, for the radius %v", x.sites.Metric(), d, radius)
		}
		if d <= radius {
			farthestIn = max(farthestIn, d)
		} else {
			nearestOut = min(nearestOut, d)
		}
	}
	if r.from < farthestIn || r.from > radius || r.next <= radius || r.next > nearestOut {
		t.Fatalf("%s: the row claims to hold from %v up to %v, and does from %v up to %v", x.sites.Metric(), r.from, r.next, farthestIn, nearestOut)
	}
}
