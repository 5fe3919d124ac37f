package pcenter_test

import (
	"math"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/pcenter"
)

func TestParseSchedule(t *testing.T) {
	for text, want := range map[string]string{"4,5,6": "4,5,6", "p, p + 1 ,p+2": "5,6,7", "p,p-2": "5,3", "3,3": "3,3", "7": "7"} {
		if got, err := pcenter.ParseSchedule(text, 5); err != nil || got.String() != want {
			t.Errorf("%q gives %v, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"": "not a count", "4;5": "not a count", "4.5": "not a count", "p2": "not a count", "1,0": "period 2",
		"2,4,3": "turn at period 3", "p": "no p of its own", strings.Repeat("1,", pcenter.MaxPeriods) + "1": "limit of 1000",
	} {
		_, err := pcenter.ParseSchedule(text, 0)
		wantError(t, err, want)
	}
}

func TestValidateNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*pcenter.Problem){
		"cannot open 4 sites, because line has only 3": func(p *pcenter.Problem) { p.Schedule = pcenter.Schedule{4} },
		"so 1 is too few":              func(p *pcenter.Problem) { p.Instance.Existing = []int{0, 1} },
		"customer 2 has the weight -1": func(p *pcenter.Problem) { p.Instance.Weights = []float64{1, -1, 1} },
		"1 weights for 3 customers":    func(p *pcenter.Problem) { p.Instance.Weights = []float64{1} },
		`two sites have the id "a"`:    func(p *pcenter.Problem) { p.Instance.SiteIDs = []string{"a", "b", "a"} },
		"unknown objective":            func(p *pcenter.Problem) { p.Objective = "least" },
		"has no distances":             func(p *pcenter.Problem) { p.Instance = nil },
		"row 1, column 2 is NaN":       func(p *pcenter.Problem) { p.Instance.Distances = notANumber{p.Instance.Distances} },
	} {
		problem := pcenter.Problem{Instance: line(t, 0, 1, 2), Schedule: pcenter.Schedule{1, 2}}
		spoil(&problem)
		wantError(t, problem.Validate(), want)
	}
}

type notANumber struct{ pcenter.Distances }

func (notANumber) At(_, site int) float64 { return []float64{0, math.NaN(), 0}[site] }

func TestBadDistancesAreRefused(t *testing.T) {
	_, err := pcenter.NewMatrix(2, 2, []float64{0, 1, -3, 0})
	wantError(t, err, "row 2, column 1 is -3")
	_, err = pcenter.NewMatrix(2, 2, []float64{0, 1, 2})
	wantError(t, err, "do not fill")
	_, err = pcenter.NewCoordinates(pcenter.GreatCircle, []pcenter.Point{{X: 37, Y: -122}}, nil)
	wantError(t, err, "no place on Earth")
	_, err = pcenter.NewCoordinates(pcenter.Euclidean, []pcenter.Point{{X: math.NaN()}}, nil)
	wantError(t, err, "customer 1")
}

func TestMetrics(t *testing.T) {
	for metric, test := range map[pcenter.Metric]struct{ x, y, want float64 }{
		pcenter.Euclidean:        {1.5, 2, 2.5},
		pcenter.RoundedEuclidean: {1.5, 2, 3},
		pcenter.CeilingEuclidean: {1, 1, 2},
		pcenter.FloorEuclidean:   {2, 2, 2},
		pcenter.PseudoEuclidean:  {6, 8, 4},
		pcenter.RoundedManhattan: {1.2, -2.2, 3},
		pcenter.RoundedMaximum:   {1.2, -2.6, 3},
		pcenter.GreatCircle:      {10, 90, 6371008.8 * math.Pi / 2},
		pcenter.TSPLIBGeo:        {0.30, 0, 56}, // 30 minutes of latitude
	} {
		distances, err := pcenter.NewCoordinates(metric, []pcenter.Point{{}, {X: test.x, Y: test.y}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := distances.At(0, 1); math.Abs(got-test.want) > 1e-12*test.want || distances.At(1, 1) != 0 {
			t.Errorf("%s: got %v and %v to itself, want %v and 0", metric, got, distances.At(1, 1), test.want)
		}
	}
}
