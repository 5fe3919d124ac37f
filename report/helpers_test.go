package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// oddName holds what HTML, SVG, LaTeX, Markdown and spreadsheets would each take for code.
const oddName = `=1+1 </script><img src=x onerror="document.title='ran'"> \input{none} 50%_#$&~^ |*Zürich* 東京` + "\x01"

// testStore is a store that a test fills.
type testStore struct {
	t testing.TB
	*store.Store
}

func newTestStore(t testing.TB) testStore {
	s, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return testStore{t, s}
}

// towns returns random points with the given name.
func towns(t testing.TB, name string, points int, seed int64) *pcenter.Instance {
	loaded, err := instance.Load(t.Context(), instance.Spec{Name: name, Generate: &instance.Generator{Points: points, Clusters: 5, Seed: seed}})
	if err != nil {
		t.Fatal(err)
	}
	return loaded.Instance
}

// solved returns the record of a real solve.
func solved(t testing.TB, in *pcenter.Instance, objective pcenter.Objective, schedule ...int) *store.Result {
	problem, options := pcenter.Problem{Instance: in, Schedule: schedule, Objective: objective}, solver.Options{Seed: 1, TimeLimit: time.Hour}
	result, err := solver.Solve(t.Context(), problem, options)
	if err != nil {
		t.Fatal(err)
	}
	return store.NewResult(problem, options, result, store.Instance{Hash: instance.ContentHash(in)})
}

// as returns a copy of a record, as if another method had made it in the given time.
func as(r *store.Result, method string, seconds float64) *store.Result {
	other := *r
	other.Method, other.Seconds = method, seconds
	return &other
}

// stopped returns a copy of a record, as if it had reached its time limit with this value and bound.
func stopped(r *store.Result, value, bound float64) *store.Result {
	other := *r
	other.Status, other.Value, other.Bound, other.Gap = store.TimeLimit, &value, &bound, new(pcenter.Gap(value, bound))
	return &other
}

func settings(r *store.Result) v1.Solve {
	var solvers []v1.Solver
	if r.Solver != nil {
		solvers = append(solvers, *r.Solver)
	}
	return v1.Solve{
		Solvers:      solvers,
		PodsPerSolve: int32(effort.Of(r).Workers), ContinueFromLimit: effort.Of(r).Continued,
		Instance: v1.Instance{Name: r.Instance.Name}, Facilities: v1.Schedule(r.Facilities), Objective: v1.Objective(r.Objective),
		Method: v1.Method(r.Method), Seed: r.Seed, Limits: v1.Limits{Time: metav1.Duration{Duration: time.Hour}, Memory: resource.MustParse("1Gi"), Gap: gaplimit.Format(r.Limits.Gap)},
	}
}

func (ts testStore) add(records ...*store.Result) {
	ts.t.Helper()
	for _, r := range records {
		r.Key = store.ResultKey(r.Instance.Name, r.Instance.Hash, settings(r))
		if !r.Status.Finished() {
			r.Key = store.FailureKey(r.Instance.Name, settings(r))
		}
		if err := ts.Write(ts.t.Context(), r.Key, r); err != nil {
			ts.t.Fatal(err)
		}
	}
}

// failed returns the record of a method's failure on the problem of a record.
func failed(r *store.Result, method, message string) *store.Result {
	return store.NewFailure(r.Instance.Name, settings(as(r, method, 0)), v1.Summary{Outcome: v1.Failed, Reason: "SolverError", Message: message})
}

// addOdd stores a solve whose instance, sites and customers all have odd names.
func (ts testStore) addOdd() {
	in := towns(ts.t, oddName, 12, 9)
	in.SiteIDs = make([]string, 12)
	for k := range in.SiteIDs {
		in.SiteIDs[k] = "<b>" + string(rune('a'+k)) + "&]]>"
	}
	in.CustomerIDs = in.SiteIDs
	r := solved(ts.t, in, pcenter.SumAbsoluteRegret, 1, 2)
	ts.add(r, failed(r, "A1-B", oddName))
}

func (ts testStore) report(options Options) *Summary {
	ts.t.Helper()
	summary, err := Write(ts.t.Context(), ts.Store, options)
	if err != nil {
		ts.t.Fatal(err)
	}
	return summary
}

func (ts testStore) file(name string) string {
	ts.t.Helper()
	data, err := ts.Get(ts.t.Context(), name, 1<<30)
	if err != nil {
		ts.t.Fatal(err)
	}
	return string(data)
}

// rows returns the rows of a CSV file, each by its headings.
func (ts testStore) rows(name string) []map[string]string {
	ts.t.Helper()
	records, err := csv.NewReader(strings.NewReader(ts.file(name))).ReadAll()
	if err != nil {
		ts.t.Fatal(err)
	}
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for c, heading := range records[0] {
			row[heading] = record[c]
		}
		rows = append(rows, row)
	}
	return rows
}

func (ts testStore) baseline(text string) *Baseline {
	ts.t.Helper()
	path := ts.Locate("published.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		ts.t.Fatal(err)
	}
	b, err := ReadBaseline(path)
	if err != nil {
		ts.t.Fatal(err)
	}
	return b
}

// svgText returns the text of an SVG document, which must be well-formed, hold only the elements
// of a drawing, and have no NaN or Inf.
func svgText(t testing.TB, svg []byte) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, svg)
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the drawing has the element %s", token.Name.Local)
			}
			for _, attribute := range token.Attr {
				if strings.Contains(attribute.Value, "NaN") || strings.Contains(attribute.Value, "Inf") {
					t.Errorf("%s=%q", attribute.Name.Local, attribute.Value)
				}
			}
		}
	}
}

func wantText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text[:min(len(text), 3000)])
		}
	}
}
