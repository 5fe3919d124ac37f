package campaign

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"k8s.io/apimachinery/pkg/util/validation"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// manifestOf puts a spec under a header of four lines.
func manifestOf(spec string) string {
	return "apiVersion: nestsolve.dev/v1\nkind: Campaign\nmetadata: {name: study}\nspec:\n  " + strings.ReplaceAll(spec, "\n", "\n  ")
}

func campaignOf(t *testing.T, spec string) *v1.Campaign {
	t.Helper()
	m, err := Parse("m.yaml", []byte(manifestOf(spec)))
	if err != nil {
		t.Fatal(err)
	}
	return m.Campaigns[0]
}

func expanded[T any](t *testing.T, c *v1.Campaign, pick func(Cell) T) []T {
	t.Helper()
	cells, err := Expand(c)
	if err != nil {
		t.Fatal(err)
	}
	picked := make([]T, len(cells))
	for k, cell := range cells {
		picked[k] = pick(cell)
	}
	return picked
}

func cellName(c Cell) string { return c.Name }

func TestExpandPairsMethodsWithTheObjectivesTheyFit(t *testing.T) {
	c := campaignOf(t, `instances:
- {uri: "{a,b}.tsp", facilities: ["4, 5", "4,5"]}
- {uri: a.tsp, facilities: ["4,5"]}
objectives: [sum-absolute-regret, max-relative-regret]
methods: [cover, A3-PH, RNL]`)
	got := expanded(t, c, func(c Cell) string {
		return fmt.Sprintf("%s %s %.3s %s", c.Solve.Instance.URI, c.Solve.Facilities, c.Solve.Objective, c.Solve.Method)
	})
	want := []string{
		"a.tsp 4,5 sum cover", "a.tsp 4,5 sum A3-PH", "a.tsp 4,5 max cover", "a.tsp 4,5 max RNL",
		"b.tsp 4,5 sum cover", "b.tsp 4,5 sum A3-PH", "b.tsp 4,5 max cover", "b.tsp 4,5 max RNL",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTheSchemaAgreesWithTheSolver(t *testing.T) {
	methods := solver.Methods()
	campaignOf(t, `instances: [{uri: a, facilities: ["1"]}]`+"\nmethods: ["+strings.Join(methods, ",")+"]")
	for _, method := range methods {
		for _, objective := range pcenter.Objectives() {
			want := solver.Fits(method, objective)
			for _, manifest := range []string{
				manifestOf(fmt.Sprintf("instances: [{uri: a, facilities: ['1']}]\nmethods: [%s]\nobjectives: [%s]", method, objective)),
				fmt.Sprintf("{apiVersion: %s, kind: NestedSolve, metadata: {name: s}, spec: {instance: {uri: a}, facilities: '1', method: %s, objective: %s}}",
					v1.GroupVersion, method, objective),
			} {
				if _, err := Parse("m.yaml", []byte(manifest)); (err == nil) != want {
					t.Errorf("%s fits %s: %v, but the schema says %v of\n%s", method, objective, want, err, manifest)
				}
			}
		}
	}
}

func TestTheSchemaRefusesProofsByTheMethodsName(t *testing.T) {
	for _, method := range solver.Methods() {
		objective := pcenter.SumAbsoluteRegret
		if !solver.Fits(method, objective) {
			objective = pcenter.MaxRelativeRegret
		}
		for _, proofs := range []bool{true, false} {
			for _, manifest := range []string{
				manifestOf(fmt.Sprintf("instances: [{uri: a, facilities: ['1']}]\nmethods: [%s]\nobjectives: [%s]\nproofs: %v", method, objective, proofs)),
				fmt.Sprintf("{apiVersion: %s, kind: NestedSolve, metadata: {name: s}, spec: {instance: {uri: a}, facilities: '1', method: %s, objective: %s, proofs: %v}}",
					v1.GroupVersion, method, objective, proofs),
			} {
				_, err := Parse("m.yaml", []byte(manifest))
				if refused := proofs && !solver.WritesProof(method); (err != nil) != refused || refused && !strings.Contains(err.Error(), method+" writes no proof") {
					t.Errorf("the schema says %v of\n%s", err, manifest)
				}
			}
		}
	}
}

func TestProofsChangeANameOnlyWhenTrue(t *testing.T) {
	name := func(more string) string {
		return expanded(t, campaignOf(t, `instances: [{uri: a.tsp, facilities: ["1"]}]`+more), cellName)[0]
	}
	if without, off, on := name(""), name("\nproofs: false"), name("\nproofs: true"); without != off || without == on {
		t.Errorf("left out %s, false %s, true %s", without, off, on)
	}
}

func TestPodsPerSolveAndContinueFromLimitArePartOfASolve(t *testing.T) {
	cell := func(more string) Cell {
		cells, err := Expand(campaignOf(t, `instances: [{uri: a.tsp, facilities: ["1"]}]`+"\n"+more))
		if err != nil {
			t.Fatal(err)
		}
		return cells[0]
	}
	for _, rest := range []string{"methods: [A1-B]\nsolvesPerPod: auto", "methods: [cover]"} {
		if without, off := cell(rest), cell(rest+"\npodsPerSolve: 1\ncontinueFromLimit: false"); !reflect.DeepEqual(without, off) {
			t.Errorf("left out: %+v\n1 and false: %+v", without, off)
		}
	}
	two, three, continued := cell("podsPerSolve: 2\nsolvesPerPod: 1"), cell("podsPerSolve: 3\nparallelism: 2"), cell("continueFromLimit: true")
	if two.Solve.PodsPerSolve != 2 || three.Solve.PodsPerSolve != 3 || !continued.Solve.ContinueFromLimit {
		t.Errorf("the solves lack the fields: %+v, %+v, %+v", two, three, continued)
	}
	if names := map[string]bool{cell("").Name: true, two.Name: true, three.Name: true, continued.Name: true}; len(names) != 4 {
		t.Errorf("four solves have the names %v", names)
	}
}

func TestTheValueOfAGapLimitIsPartOfASolve(t *testing.T) {
	name := func(limits string) string {
		cells, err := Expand(campaignOf(t, smallSpec+"\nlimits: {"+limits+"}"))
		if err != nil {
			t.Fatal(err)
		}
		return cells[0].Name
	}
	none, one := name(""), name("gap: 1%")
	if name("gap: 0%") != none || name("gap: 1.0%") != one || one == none || name("gap: 2%") == one {
		t.Errorf("the names do not follow the gap's value: %s without one, and %s with 1%%", none, one)
	}
}

// A running Campaign would repeat all its solves after an upgrade that changed these.
func TestNamesNeverChange(t *testing.T) {
	m, err := Load("../api/v1/testdata/stored.yaml")
	if err != nil {
		t.Fatal(err)
	}
	names := expanded(t, m.Campaigns[0], cellName)
	got := []string{names[0], digest(strings.Join(names, " ")), LabelValue(strings.Repeat("long.", 20) + "name")}
	want := []string{"stored-pmed1-sum-cover-ufugjuceyes2", "hksz7dpdotev", "long-long-long-long-long-long-long-long-long-long-muldfugyxr5h"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestNamesSurviveEdits(t *testing.T) {
	before := expanded(t, campaignOf(t, `instances: [{uri: "p{1..3}.txt", facilities: ["p"]}]
limits: {time: 60m, memory: 1024Mi}`), cellName)
	after := expanded(t, campaignOf(t, `instances: [{uri: new.tsp, facilities: ["2"]}, {uri: "p{5..1}.txt", facilities: ["2", "p"]}]
methods: [A1-B, cover]
seeds: [2, 1]
parallelism: 3
pod: {labels: {a: b}}
limits: {time: 1h, memory: 1Gi}`), cellName)
	for _, name := range before {
		if !slices.Contains(after, name) {
			t.Errorf("%s has lost its name", name)
		}
	}
}

func TestNamesAreValidAndDistinct(t *testing.T) {
	long := strings.Repeat("x", 200)
	seen := map[string]bool{}
	for _, name := range []string{"a", "0.a-b", long + "1", long + "2"} {
		c := campaignOf(t, `instances:
- uri: "{../..,A b,a_b,a-b,Ünï/çø,$(HOME),---,`+long+`1,`+long+`2}{.tsp,.TSP,/}"
  facilities: ["1,23", "12,3"]
methods: [cover, A3-PH]
seeds: [1, 11]`)
		c.Name = name
		for _, cell := range expanded(t, c, func(c Cell) Cell { return c }) {
			if faults := validation.IsDNS1123Label(cell.Name); len(faults) > 0 || seen[cell.Name] {
				t.Errorf("%s: repeated %v, faults %v", cell.Name, seen[cell.Name], faults)
			}
			if n := len([]rune(cell.Solve.Instance.Name)); n < 1 || n > maxInstanceNameLength {
				t.Errorf("%s has an instance name of %d characters", cell.Name, n)
			}
			seen[cell.Name] = true
		}
		if faults := validation.IsValidLabelValue(LabelValue(name)); len(faults) > 0 {
			t.Errorf("label of %s: %v", name, faults)
		}
	}
	if want := 4 * 9 * 3 * 8; len(seen) != want {
		t.Errorf("%d solves, want %d", len(seen), want)
	}
}

func TestInstanceNames(t *testing.T) {
	for fields, want := range map[string][]string{
		`uri: tsplib/eil51.tsp.gz`:                             {"eil51"},
		`uri: "https://example.org/a/b.tsp?signature=x.y"`:     {"b"},
		`configMapRef: {name: files, key: towns.txt}`:          {"towns"},
		`generate: {points: 9}`:                                {instance.Generator{Points: 9, Seed: 1}.Name()},
		`generate: {points: 9, clusters: 2, seed: 0}`:          {instance.Generator{Points: 9, Clusters: 2}.Name()},
		`name: mine, uri: a.tsp`:                               {"mine"},
		`name: mine, uri: "{a,b}.tsp"`:                         {"mine-a", "mine-b"},
		`uri: "{old/a,new/a,b}.tsp"`:                           {"old/a", "new/a", "b"},
		`demand: {uri: d.csv}, matrix: {uri: "{car,bus}.csv"}`: {"car", "bus"},
	} {
		c := campaignOf(t, `instances: [{`+fields+`, facilities: ["1"]}]`)
		if diff := cmp.Diff(want, expanded(t, c, func(c Cell) string { return c.Solve.Instance.Name })); diff != "" {
			t.Errorf("%s (-want +got):\n%s", fields, diff)
		}
	}
}

func TestExpandKeepsItsLimits(t *testing.T) {
	c := campaignOf(t, `instances: [{uri: "{1..20000}", facilities: ["2,p,p+1"]}]`)
	if got := len(expanded(t, c, cellName)); got != MaxSolves {
		t.Errorf("%d solves, want %d", got, MaxSolves)
	}
	wide := `{inline: ` + strings.Repeat("東", 32768) + `}`
	if got := len(expanded(t, campaignOf(t, `instances: [{demand: `+wide+`, sites: `+wide+`, facilities: ["1"]}]`), cellName)); got != 1 {
		t.Errorf("two tables of the greatest length give %d solves", got)
	}
	text := strings.Repeat("x", 30000)
	for spec, want := range map[string]string{
		`instances: [{uri: "{1..10001}", facilities: ["1", "2"]}]`:                                    "20002 solves",
		`instances: [{demand: {uri: "{1..3000}"}, sites: {inline: ` + text + `}, facilities: ["1"]}]`: "at most 64 MiB",
		`instances: [{uri: "{a,b}", sha256: ` + strings.Repeat("a", 64) + `, facilities: ["1"]}]`:     "one hash cannot check",
		`instances: [{uri: "{a,}", facilities: ["1"]}]`:                                               "empty uri",
		`instances: [{uri: a, facilities: ["2,q"]}]`:                                                  `"q" is not a count`,
		`instances: [{uri: a, facilities: ["0,p"]}]`:                                                  "at least one open site",
	} {
		if _, err := Parse("m.yaml", []byte(manifestOf(spec))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.70s: got %v, want %q", spec, err, want)
		}
	}
}
