package spatialindex

import (
	"math/rand/v2"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
)

func TestPointsAtOnePlaceShareAPosition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	draw := func(across int) []pcenter.Point {
		points := make([]pcenter.Point, 3000)
		for k := range points {
			points[k] = pcenter.Point{X: float64(rng.IntN(across)), Y: float64(rng.IntN(across))}
		}
		return points
	}
	customers, sites, weights := draw(10), draw(12), make([]float64, 3000)
	for k := range weights {
		weights[k] = rng.Float64()
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, customers, sites)
	if err != nil {
		t.Fatal(err)
	}
	x, err := New(t.Context(), &pcenter.Instance{Distances: distances, Weights: weights}, false, 0)
	if err != nil {
		t.Fatal(err)
	}
	if x.Customers() != 10*10 || x.Sites() != 12*12 {
		t.Fatalf("the customers have %d positions and the sites %d", x.Customers(), x.Sites())
	}
	for k := range weights {
		if site := x.Site(x.Position(k)); sites[site] != sites[k] {
			t.Fatalf("site %d at %v stands for one at %v", site, sites[site], sites[k])
		}
		if customer := x.Customer(x.CustomerPosition(k)); customers[customer] != customers[k] || weights[customer] < weights[k] {
			t.Fatalf("customer %d at %v, of weight %v, stands for one at %v, of weight %v", customer, customers[customer], weights[customer], customers[k], weights[k])
		}
	}
}
