package campaign

import (
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
)

const smallSpec = `instances: [{uri: a.tsp, facilities: ["4,5"]}]`

func TestDefaults(t *testing.T) {
	want := v1.CampaignSpec{
		Instances:  []v1.InstanceSet{{Instance: v1.Instance{Source: v1.Source{URI: "a.tsp"}}, Facilities: []v1.Schedule{"4,5"}}},
		Objectives: []v1.Objective{v1.SumAbsoluteRegret},
		Methods:    []v1.Method{"cover"},
		Seeds:      []int64{1},
		Limits:     v1.Limits{Time: metav1.Duration{Duration: time.Hour}, Memory: resource.MustParse("8Gi")},
		Execution:  v1.Execution{Retries: new(int32(2)), TTLSecondsAfterFinished: new(int32(300))},
	}
	if diff := cmp.Diff(want, campaignOf(t, smallSpec+"\nmethods:\nstorage:").Spec); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAManifestTakesTheGapsThatTheFlagDoes(t *testing.T) {
	for _, text := range []string{"", "0", "0%", "1%", "1 %", ".5%", "99.999999999%", "1", "0.01", "100%", "-1%", "NaN%", "1e-2%", "0,5%", "%", "1.%", "1%\n"} {
		_, flagErr := gaplimit.Parse(text)
		if _, err := Parse("m.yaml", []byte(manifestOf(smallSpec+"\nlimits: {gap: "+strconv.Quote(text)+"}"))); (err == nil) != (flagErr == nil) {
			t.Errorf("%q: the manifest gives %v, and the flag %v", text, err, flagErr)
		}
	}
}

func TestRefusedManifests(t *testing.T) {
	data, err := os.ReadFile("testdata/refused.yaml")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct{ Spec, Manifest, Error string }
	if err := yaml.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		if c.Spec != "" {
			c.Manifest = manifestOf(c.Spec)
		}
		if _, err := Parse("m.yaml", []byte(c.Manifest)); err == nil || err.Error() != c.Error {
			t.Errorf("got  %v\nwant %s", err, c.Error)
		}
	}
}

func TestFilesThatAreNoManifest(t *testing.T) {
	good := manifestOf(smallSpec)
	for text, want := range map[string]string{
		"":                           "m.yaml: holds no Campaign",
		"100 200 5\n1 2 30\n":        "m.yaml:1: this is no manifest",
		good + "\n\tseeds: [1]":      "m.yaml:6: invalid YAML: indent with ordinary spaces",
		"```yaml\n" + good + "\n```": "m.yaml:1: invalid YAML: remove the Markdown fence",
		strings.Replace(good, ": ", ":\u00a0", 1):                                     "m.yaml:1: invalid YAML: this line has a no-break space",
		good + "\n  seeds: [1\n":                                                      "invalid YAML",
		good + "\n  seeds: [1]\n  seeds: [2]":                                         "m.yaml:7: spec.seeds: is given twice, first on line 6",
		good + "\n# po\x9d":                                                           "m.yaml:6: this is neither UTF-8 nor Windows-1252",
		good + "\n---\n" + good:                                                       `m.yaml:9: metadata.name: the Campaign "study" is also on line 3`,
		good + "\n--- # second\n" + good + "\n  seed: 1":                              `m.yaml:12: spec.seed: unknown field; did you mean "seeds"?`,
		strings.Replace(good, "Campaign", "Campaigns", 1):                             `m.yaml:2: kind: "Campaigns" is not one of Campaign, NestedSolve; did you mean "Campaign"?`,
		strings.Replace(good, "/v1", "/v2", 1):                                        `m.yaml:1: apiVersion: is "nestsolve.dev/v2"`,
		strings.Replace(good, "apiVersion", "apiversion", 1):                          `m.yaml:1: apiversion: unknown field; did you mean "apiVersion"?`,
		strings.Replace(good, "{name: study}", "{}", 1):                               "m.yaml:3: metadata.name: is required",
		strings.Replace(good, "study", "2024", 1):                                     "quote a name",
		good + "\n---\napiVersion: v1\nkind: ConfigMap\nmetadata: {name: c}\ndta: {}": `unknown field "dta"`,
	} {
		if _, err := Parse("m.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestManifestsAsPeopleSaveThem(t *testing.T) {
	clean := "# a study\n---\n" + manifestOf("instances:\n- name: Zürich\n  inline: |\n    2 1 1\n    1 2 5\n  facilities: [\"1\"]") + "\n---\n"
	want, err := Parse("m.yaml", []byte(clean))
	if err != nil {
		t.Fatal(err)
	}
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(windows)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	object, err := yaml.Marshal(map[string]any{"apiVersion": "v1", "kind": "List", "items": want.Campaigns})
	if err != nil {
		t.Fatal(err)
	}
	asJSON, err := yaml.YAMLToJSON(object)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"CRLF": windows, "BOM": "\uFEFF" + windows, "List": string(object), "JSON": string(asJSON),
		"UTF-16LE": wide(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE unmarked": wide(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		got, err := Parse("m.yaml", []byte(text))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}

func TestManifestInAWindowsCodePage(t *testing.T) {
	clean := "# Kosten in €\n" + manifestOf(`instances: [{name: Zürich, demand: {uri: Dörfer.csv}, existing: [Höngg], facilities: ["2"]}]`)
	want, err := Parse("m.yaml", []byte(clean))
	if err != nil {
		t.Fatal(err)
	}
	want.Notes = []string{`m.yaml: not UTF-8, so read as Windows-1252; if "€" in line 1 is misspelt, save the file as UTF-8, which kubectl needs in any case`}
	saved, err := charmap.Windows1252.NewEncoder().Bytes([]byte(clean))
	if err != nil {
		t.Fatal(err)
	}
	got, err := Parse("m.yaml", saved)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}

func TestSeveralKindsInOneFile(t *testing.T) {
	m, err := Parse("m.yaml", []byte(`apiVersion: v1
kind: ConfigMap
metadata: {name: files, namespace: lab}
data: {a: text}
binaryData: {b: AAE=}
---
apiVersion: v1
kind: Secret
metadata: {name: s3}
---
apiVersion: nestsolve.dev/v1
kind: NestedSolve
metadata: {name: one}
spec: {instance: {configMapRef: {name: files, key: a}}, facilities: "1, 2"}
`))
	if err != nil || len(m.Solves) != 1 || len(m.Others) != 1 {
		t.Fatalf("%+v, %v", m, err)
	}
	if cell, err := Single(m.Solves[0]); err != nil || cell.Solve.Facilities != "1,2" || cell.Solve.Instance.Name != "a" || cell.Solve.Seed != 1 {
		t.Errorf("%+v, %v", cell, err)
	}
	for _, c := range []struct{ namespace, key, want string }{
		{"", "a", "text"}, {"lab", "b", "\x00\x01"}, {"lab", "c", `has no key "c"`}, {"other", "a", "is not in the manifest"},
	} {
		data, err := m.ConfigMapData(c.namespace, v1.KeyRef{Name: "files", Key: c.key})
		if string(data) != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%+v: got %q, %v", c, data, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(manifestOf(smallSpec + "\nlimits: {time: 1s, memory: 1Gi}")))
	f.Add([]byte("kind: List\nitems:\n- &a {kind: Campaign, apiVersion: nestsolve.dev/v1, metadata: {name: a}}\n- *a\n---\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse("m.yaml", data); err != nil && !strings.HasPrefix(err.Error(), "m.yaml:") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
