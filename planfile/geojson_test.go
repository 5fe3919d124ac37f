package planfile_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/planfile"
)

const (
	metres  = "500000,6000000"
	degrees = "10,60"
	utm32   = "urn:ogc:def:crs:EPSG::25832"
	local   = `LOCAL_CS["plane"]`
)

func source(text string) *instance.Source { return &instance.Source{Name: "input", Data: []byte(text)} }

func layerWith(crs, position string) *instance.Source {
	return source(`{"type":"FeatureCollection","crs":` + crs + `,"features":[{"type":"Feature",
		"geometry":{"type":"Point","coordinates":[` + position + `]},"properties":{"id":"a"}}]}`)
}

func layer(name, position string) *instance.Source {
	return layerWith(fmt.Sprintf(`{"type":"name","properties":{"name":%q}}`, name), position)
}

// writtenCRS returns the names of the reference systems in the assignments and in the plan.
func writtenCRS(t *testing.T, in *pcenter.Instance) (names [2]string) {
	t.Helper()
	problem := pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{1}, Objective: pcenter.SumAbsoluteRegret}
	for k, build := range []func(pcenter.Problem, pcenter.Plan) (*planfile.Table, error){planfile.Assignments, planfile.Sites} {
		table, err := build(problem, pcenter.Plan{0})
		must(t, err)
		var out bytes.Buffer
		must(t, table.WriteGeoJSON(&out))
		var file struct {
			CRS struct{ Properties struct{ Name string } }
		}
		must(t, json.Unmarshal(out.Bytes(), &file))
		names[k] = file.CRS.Properties.Name
	}
	return names
}

func TestGeoJSONKeepsTheReferenceSystem(t *testing.T) {
	const wkt = `PROJCS["Grid \ <1>"]`
	plane, matrix := source("id,x,y\na,"+metres), source("customer,site,minutes\na,a,0")
	for name, test := range map[string]struct {
		demand, sites, matrix *instance.Source
		want                  [2]string
		warns                 bool
	}{
		"projected":       {demand: layer(utm32, metres), want: [2]string{utm32, utm32}},
		"by code":         {demand: layerWith(`{"type":"EPSG","properties":{"code":2056}}`, metres), want: [2]string{"EPSG:2056", "EPSG:2056"}},
		"well-known text": {demand: layer(wkt, metres), want: [2]string{wkt, wkt}},
		"another datum":   {demand: layer("EPSG:4267", degrees), want: [2]string{"EPSG:4267", "EPSG:4267"}},
		"CRS84":           {demand: layer("urn:ogc:def:crs:OGC:1.3:CRS84", degrees)},
		"EPSG 4326":       {demand: layer("urn:ogc:def:crs:EPSG::4326", degrees)},
		"none":            {demand: layerWith("null", degrees)},
		"table":           {demand: plane, want: [2]string{local, local}},
		"table of demand": {demand: plane, sites: layer(utm32, metres), want: [2]string{utm32, utm32}},
		"table of sites":  {demand: layer(utm32, metres), sites: plane, want: [2]string{utm32, utm32}},
		"earlier plan":    {demand: layer(utm32, metres), sites: layer(local, metres), want: [2]string{utm32, utm32}},
		"two spellings":   {demand: layer(utm32, metres), sites: layer("epsg:25832", metres), want: [2]string{utm32, "epsg:25832"}},
		"two datums":      {demand: layerWith("null", degrees), sites: layer("EPSG:4258", degrees), want: [2]string{"", "EPSG:4258"}},
		"one zone":        {demand: layer(utm32, metres), sites: layer("EPSG:32632", metres), want: [2]string{utm32, "EPSG:32632"}, warns: true},
		"matrix":          {demand: layer(utm32, metres), matrix: matrix, want: [2]string{utm32, utm32}},
		"matrix and two projections": {
			demand: layer(utm32, metres), sites: layer("EPSG:25833", metres), matrix: matrix, want: [2]string{utm32, "EPSG:25833"}, warns: true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			loaded, err := instance.Load(t.Context(), instance.Spec{Demand: test.demand, Sites: test.sites, Matrix: test.matrix})
			must(t, err)
			if got := writtenCRS(t, loaded.Instance); got != test.want {
				t.Errorf("the assignments and the plan are in %q, want %q", got, test.want)
			}
			if slices.ContainsFunc(loaded.Notes, func(note string) bool { return strings.Contains(note, "one projection") }) != test.warns {
				t.Errorf("the notes are %q", loaded.Notes)
			}
		})
	}
}

// Stored results hold these hashes, which release v0.1.0 gave.
func TestReferenceSystemChangesNoHash(t *testing.T) {
	spec := instance.Spec{Demand: layer(utm32, metres)}
	loaded, err := instance.Load(t.Context(), spec)
	must(t, err)
	want := [2]string{
		"5300332ef28f1cc8c3ecb5e50f297d87321a73df977303ba9f9f1b576b7c8e70",
		"433d2ac69c3ecded0239f32f4bfce229bc1bb7677894340f5d8031b119d2c13a",
	}
	if got := [2]string{spec.Hash(), instance.ContentHash(loaded.Instance)}; got != want {
		t.Errorf("the hashes are %q, want %q", got, want)
	}
}
