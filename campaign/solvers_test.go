package campaign

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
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
