package instance_test

import (
	"math"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/instance"
)

// checkAnyInput wants either an error of one line, or an instance that is valid and the same
// on a second reading. Inputs that once broke this are in testdata/fuzz.
func checkAnyInput(t *testing.T, spec instance.Spec) {
	loaded, err := instance.Load(t.Context(), spec)
	if err != nil {
		if message := err.Error(); strings.ContainsAny(message, "\n\x1b") || strings.Contains(message, "%!") && !holds(spec, "%") {
			t.Fatalf("the message is garbled: %q", message)
		}
		return
	}
	in := loaded.Instance
	must(t, in.Validate())
	for customer := range min(in.Distances.Customers(), 50) {
		for site := range min(in.Distances.Sites(), 50) {
			if d := in.Distance(customer, site); d < 0 || math.IsNaN(d) {
				t.Fatalf("the distance from %d to %d is %v", customer, site, d)
			}
		}
	}
	if instance.ContentHash(in) != instance.ContentHash(load(t, spec).Instance) {
		t.Fatal("a second reading differs")
	}
}

func holds(spec instance.Spec, text string) bool {
	for _, s := range []*instance.Source{spec.File, spec.Demand, spec.Sites, spec.Matrix} {
		if s != nil && strings.Contains(string(s.Data), text) {
			return true
		}
	}
	return false
}

func FuzzBenchmarkFile(f *testing.F) {
	for _, seed := range []string{
		triangle, path, strings.Replace(triangle, "EUC_2D", "GEO", 1), "\xff\xfe1\x00 \x000\x00 \x001\x00",
		explicit("LOWER_ROW", "1 2,5 1,000 inf 5 6") + "DISPLAY_DATA_SECTION\n2 0 0\n1 1 1\n3 1 2\n4 2 2\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { checkAnyInput(t, file(content)) })
}

func FuzzPoints(f *testing.F) {
	for _, seed := range []string{
		"id,x,y,w\na,0,0,1\n\"b\",3,4,2\n", "sep=;\nTitle\n;name;lon;lat;existing;w\n0;K\xf6ln;6,9°E;50,9 N;yes;1.200\n", "\"x\"\t\"y\"\n\"a\"\t1\t2\n",
		layer(crs("EPSG:4326"), point("1,2", `"id":"a","w":2`), `{"id":7,"geometry":{"type":"MultiPoint","coordinates":[[1,2]]}}`),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		checkAnyInput(t, demand(content))
		checkAnyInput(t, with(demand(content), "weigh=w", "sites=id,lon,lat\ns,7,51\n"))
	})
}

func FuzzMatrix(f *testing.F) {
	for _, seed := range []string{longMatrix, wideMatrix, "from;to;km;w;existing\ns;a;1,5;2;1\n", ",site,a,b,w\n0,s,1,2,3\n", ",,\n,id,s\n,a,1\n"} {
		f.Add(seed, "id,x,y,existing\na,0,0,0\nb,1,1,0\nc,2,2,0\ns,3,3,1\n")
	}
	f.Fuzz(func(t *testing.T, content, places string) {
		checkAnyInput(t, matrix(content))
		checkAnyInput(t, with(matrix(content), "weigh=w"))
		checkAnyInput(t, with(matrix(content), "demand-table="+places))
		checkAnyInput(t, with(matrix(content), "sites="+places))
	})
}
