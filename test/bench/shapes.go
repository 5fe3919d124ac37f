package main

// Generated instances whose points are not spread over an area, or not all different.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// shapes maps an instance's name to its number of points, and to the function that gives point k.
var shapes = map[string]struct {
	points int
	point  func(k int) pcenter.Point
}{
	"ring600": {600, func(k int) pcenter.Point {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / 600)
		return pcenter.Point{X: math.Round(1e5*cos) / 100, Y: math.Round(1e5*sin) / 100}
	}},
	"line3000":     {3000, func(k int) pcenter.Point { return pcenter.Point{X: float64(draw(k).IntN(1_000_000)) / 100} }},
	"square3000":   {3000, inSquare},
	"300-repeated": {200_000, func(k int) pcenter.Point { return inSquare(draw(k).IntN(300)) }},
}

func draw(k int) *rand.Rand { return rand.New(rand.NewPCG(uint64(k), 1)) }

func inSquare(k int) pcenter.Point {
	rng := draw(k)
	return pcenter.Point{X: float64(rng.IntN(10_000)), Y: float64(rng.IntN(10_000))}
}

func shapeInstance(name string) (*pcenter.Instance, error) {
	points := make([]pcenter.Point, shapes[name].points)
	for k := range points {
		points[k] = shapes[name].point(k)
	}
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	return &pcenter.Instance{Name: name, Distances: distances}, err
}

// scaled returns an instance with coordinates, with those multiplied by a factor.
func scaled(in *pcenter.Instance, factor int) (*pcenter.Instance, error) {
	coordinates, ok := in.Distances.(*pcenter.Coordinates)
	if !ok {
		return nil, fmt.Errorf("%s has no coordinates to scale", in.Name)
	}
	points, _ := coordinates.Points()
	points = slices.Clone(points)
	for k, p := range points {
		points[k] = pcenter.Point{X: p.X * float64(factor), Y: p.Y * float64(factor)}
	}
	distances, err := pcenter.NewCoordinates(coordinates.Metric(), points, nil)
	return &pcenter.Instance{Name: in.Name, Distances: distances}, err
}
