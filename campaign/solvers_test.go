package campaign

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const race = `instances: [{uri: a.tsp, facilities: ["4"]}]
objectives: [sum-absolute-regret, max-relative-regret]
methods: [cover, both, relative, model]
solvers:
- {name: both, command: [first]}
- {name: relative, command: [b], objectives: [max-relative-regret]}
- {name: model, command: [c], formulation: A2-B}
- {name: unused, command: [d]}`

func TestOutsideSolversRunOnTheObjectivesThatTheyFit(t *testing.T) {
	got := expanded(t, campaignOf(t, race), func(c Cell) string { return string(c.Solve.Objective[:3]) + " " + string(c.Solve.Method) })
	if want := []string{"sum cover", "sum both", "sum model", "max cover", "max both", "max relative"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	manifest, err := Parse("m.yaml", []byte(manifestOf(race)))
	if err != nil || len(manifest.Notes) != 1 || !strings.Contains(manifest.Notes[0], "spec.solvers[3]: unused is not run") {
		t.Errorf("%+v, %v", manifest, err)
	}
}

func TestEditingASolverRenamesOnlyItsSolves(t *testing.T) {
	before, after := expanded(t, campaignOf(t, race), cellName), expanded(t, campaignOf(t, strings.Replace(race, "first", "second", 1)), cellName)
	for k, name := range before {
		if (name != after[k]) != strings.Contains(name, "-both-") {
			t.Errorf("%s has become %s", name, after[k])
		}
	}
}

func TestTheSolveListKeepsTheSolvers(t *testing.T) {
	entries := expanded(t, campaignOf(t, race), func(c Cell) Entry { return Entry{Cell: c} })
	var list bytes.Buffer
	if err := WriteLedger(&list, entries); err != nil {
		t.Fatal(err)
	}
	read, err := ReadLedger(&list)
	if diff := cmp.Diff(entries, read); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestOneFalseClaimHidesNoOtherBound(t *testing.T) {
	entry := func(method v1.Method, bound float64, claimed bool) (e Entry) {
		e.Solve.Method, e.Summary = method, v1.Summary{Problem: "p", Outcome: v1.Failed, Bound: &bound, BoundIsClaimed: claimed}
		return e
	}
	entries := []Entry{entry("wild", 90, true), entry("wild", 99, true), entry("near", 21, true), entry("cover", 22, false), entry("right", 20, true)}
	entries[4].Summary.Value = new(20.0)
	var got []float64
	for _, d := range Disagreements(entries) {
		got = append(got, *d.Bound.Summary.Bound)
	}
	if !slices.Equal(got, []float64{99, 21, 22}) {
		t.Errorf("the false bounds are %v", got)
	}
}
