package store_test

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

func tree(t *testing.T, data []byte) (value any) {
	t.Helper()
	must(t, json.Unmarshal(data, &value))
	return value
}

// The samples were written by the first release of their schema. They never change.
func TestFrozenSamplesDecodeWithoutLoss(t *testing.T) {
	paths, err := filepath.Glob("testdata/v*/*.json")
	if err != nil || len(paths) < 5 {
		t.Fatalf("found %q, %v", paths, err)
	}
	for _, path := range paths {
		frozen, err := os.ReadFile(path)
		must(t, err)
		result, err := store.Decode(frozen)
		must(t, err)
		again, err := result.Encode()
		must(t, err)
		if diff := cmp.Diff(tree(t, frozen), tree(t, again)); diff != "" {
			t.Errorf("%s changed on reading:\n%s", path, diff)
		} else if diff := cmp.Diff(string(frozen), string(again)); diff != "" {
			t.Errorf("%s is laid out differently:\n%s", path, diff)
		}
	}
}

func TestDecode(t *testing.T) {
	const good = `{"schemaVersion": 1, "status": "Optimal", "fieldOfALaterRelease": 1}`
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(good)
	must(t, err)
	for _, text := range []string{good, "\ufeff" + good, utf16} {
		if r, err := store.Decode([]byte(text)); err != nil || r.Status != store.Optimal {
			t.Errorf("%q: %v", text, err)
		}
	}
	for text, want := range map[string]string{
		"": "not a result", "{}": "lacks", "[]": "not a result", "{\n\n\"status\": ": "line 3",
		`{"schemaVersion": 2, "status": {}}`: "upgrade",
	} {
		if _, err := store.Decode([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestEncodeKeepsSpecialCharacters(t *testing.T) {
	const odd = `a "quoted", {braced}: [list] \" <b> "periods":[{"facilities":0}]` + "\n\\"
	periods := []store.Period{{Facilities: 1, Open: []string{odd}}, {Worst: `\`}}
	data, err := (&store.Result{SchemaVersion: 1, Status: store.Failed, Message: odd, Periods: periods, Unreachable: []string{odd, `\`}}).Encode()
	must(t, err)
	r, err := store.Decode(data)
	must(t, err)
	if r.Message != odd || !cmp.Equal(r.Periods, periods) || !slices.Equal(r.Unreachable, []string{odd, `\`}) {
		t.Errorf("came back as %s", data)
	}
}

func TestALargeResultIsNotCopied(t *testing.T) {
	ids := slices.Repeat([]string{strings.Repeat("x", 100)}, 1000)
	result := &store.Result{Periods: slices.Repeat([]store.Period{{Open: ids}}, 300)}
	allocated := func(f func()) int64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		f()
		runtime.ReadMemStats(&after)
		return int64(after.TotalAlloc - before.TotalAlloc)
	}
	var (
		size int64
		data []byte
		err  error
	)
	streamed := allocated(func() { size, err = result.WriteTo(io.Discard) })
	must(t, err)
	whole := allocated(func() { data, err = result.Encode() })
	must(t, err)
	if size != int64(len(data)) || streamed > size/4 || whole > size*3/2 {
		t.Errorf("streaming %d bytes takes %d, and encoding %d takes %d", size, streamed, len(data), whole)
	}
}

func TestWriteToReportsAFailedWrite(t *testing.T) {
	reader, writer := io.Pipe()
	must(t, reader.Close())
	if n, err := new(store.Result).WriteTo(writer); n != 0 || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("wrote %d bytes, with the error %v", n, err)
	}
}

// stored solves a problem and passes its result through the format.
func stored(t *testing.T, problem pcenter.Problem, options solver.Options) *store.Result {
	t.Helper()
	solved, err := solver.Solve(t.Context(), problem, options)
	must(t, err)
	data, err := store.NewResult(problem, options, solved, store.Instance{Hash: "hash"}).Encode()
	must(t, err)
	result, err := store.Decode(data)
	must(t, err)
	return result
}

func onPoints(t *testing.T, points []pcenter.Point) *pcenter.Instance {
	t.Helper()
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, points, nil)
	must(t, err)
	return &pcenter.Instance{Name: "points", Distances: distances, Layout: &pcenter.Layout{Customers: points, Sites: points}}
}

func TestNewResult(t *testing.T) {
	// Two sites reach 4 by themselves, and only 5 when one of them is the best single site.
	in := onPoints(t, []pcenter.Point{{X: 0}, {X: 1}, {X: 5}, {X: 9}, {X: 10}})
	in.SiteIDs = []string{"a", "b", "007", "d", "e"}
	r := stored(t, pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{2, 1}}, solver.Options{Seed: 7})
	last := r.Periods[1]
	got := []any{r.Status, r.Facilities, r.Seed, *r.Value, *r.Bound, *r.Gap, *r.Regret, *r.Periods[0].Optimum, last.Open, last.Own.Open, r.Map.Open["007"]}
	want := []any{store.Optimal, "2,1", int64(7), 10.0, 10.0, 0.0, 1.0, 4.0, []string{"007"}, []string{"007"}, store.Position{5, 0}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if r.CPUSeconds <= 0 || r.PeakMemoryBytes <= 0 || r.Versions["nestsolve"] == "" || len(r.History) == 0 || r.Problem == "" {
		t.Errorf("a measurement is missing: %+v", r)
	}
}

func TestInfinitiesAreLeftOut(t *testing.T) {
	distances, err := pcenter.NewMatrix(2, 1, []float64{1, math.Inf(1)})
	must(t, err)
	r := stored(t, pcenter.Problem{Instance: &pcenter.Instance{Distances: distances}, Schedule: pcenter.Schedule{1}}, solver.Options{})
	if r.Status != store.Infeasible || r.Value != nil || r.Bound != nil || r.Gap != nil || r.Regret != nil || r.Map != nil ||
		r.Periods[0].Optimum != nil || !slices.Equal(r.Unreachable, []string{"2"}) {
		t.Errorf("got %+v", r)
	}
}

func TestMapIsBounded(t *testing.T) {
	points := make([]pcenter.Point, 20_000)
	for k := range points {
		points[k] = pcenter.Point{X: float64(k%200) / 3, Y: float64(k/200) / 7}
	}
	r := stored(t, pcenter.Problem{Instance: onPoints(t, points), Schedule: pcenter.Schedule{1}}, solver.Options{})
	data, err := r.Encode()
	must(t, err)
	if len(r.Map.Customers) != 1500 || len(r.Map.Sites) != 0 || len(data) > 40<<10 {
		t.Errorf("%d customers and %d sites in %d bytes", len(r.Map.Customers), len(r.Map.Sites), len(data))
	}
	open, worst := r.Map.Open[r.Periods[0].Open[0]], r.Map.Worst[r.Periods[0].Worst]
	if d := math.Hypot(open[0]-worst[0], open[1]-worst[1]); math.Abs(d-*r.Periods[0].Radius) > 1e-9 {
		t.Errorf("the worst customer is drawn at %v, and the radius is %v", d, *r.Periods[0].Radius)
	}
}

func TestNewResultCoversTheOtherProcesses(t *testing.T) {
	problem := pcenter.Problem{Instance: onPoints(t, []pcenter.Point{{}})}
	others := solver.Others{Processes: 4, Workers: 2, Resumed: true, CPU: 100 * time.Hour, PeakMemory: 1 << 50, Continued: time.Minute}
	solved := &solver.Result{Stats: solver.Stats{Others: others}}
	r := store.NewResult(problem, solver.Options{Checkpoints: &solver.Checkpoints{Workers: 8}}, solved, store.Instance{})
	if *r.Workers != (store.Workers{Requested: 8, Joined: 3}) || r.Attempts != 5 || !r.Resumed || r.ContinuedFromSeconds != 60 ||
		r.CPUSeconds < 360_000 || r.PeakMemoryBytes != 1<<50 {
		t.Errorf("got %+v", r)
	}
	r = store.NewResult(problem, solver.Options{Checkpoints: &solver.Checkpoints{Workers: 1}}, new(solver.Result), store.Instance{})
	if r.Workers != nil || r.Attempts != 1 || r.Resumed {
		t.Errorf("one worker alone gives %+v", r)
	}
}
