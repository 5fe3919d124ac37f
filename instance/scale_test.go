package instance_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"nestsolve.dev/nestsolve/instance"
)

// manyPoints returns a file of n random places with ids and populations.
func manyPoints(t testing.TB, format string, n int) string {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	row := func(k int) []any {
		return []any{fmt.Sprintf("p%07d", k), float64(5e6+random.IntN(1e7)) / 1e6, float64(45e6+random.IntN(1e7)) / 1e6, random.IntN(5000)}
	}
	var out strings.Builder
	text := func(head, line, tail string) string {
		out.WriteString(head)
		for k := range n {
			fmt.Fprintf(&out, line, row(k)...)
		}
		return strings.TrimSuffix(out.String(), ",\n") + tail
	}
	switch format {
	case "csv":
		return text("id,lon,lat,pop\n", "%s,%v,%v,%d\n", "")
	case "geojson":
		return text(`{"type":"FeatureCollection","features":[`, point("%[2]v,%[3]v", `"id":%[1]q,"pop":%[4]d`)+",\n", "]}")
	}
	f := excelize.NewFile()
	stream, err := f.NewStreamWriter("Sheet1")
	must(t, err)
	must(t, stream.SetRow("A1", []any{"id", "lon", "lat", "pop"}))
	for k := range n {
		must(t, stream.SetRow(fmt.Sprint("A", k+2), row(k)))
	}
	must(t, stream.Flush())
	must(t, f.Write(&out))
	must(t, f.Close())
	return out.String()
}

// BenchmarkLoad reports its figures for each point, so they stay level if loading grows in
// proportion. kept is the memory of the loaded instance, and allocated all that was ever taken.
func BenchmarkLoad(b *testing.B) {
	for _, format := range []string{"csv", "geojson", "xlsx"} {
		for _, n := range []int{100_000, 300_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", format, n), func(b *testing.B) {
				spec := with(demand(manyPoints(b, format, n)), "weigh=pop")
				var (
					loaded        *instance.Loaded
					before, after runtime.MemStats
				)
				runtime.GC()
				runtime.GC() // The first only empties the pools.
				runtime.ReadMemStats(&before)
				for b.Loop() {
					loaded = load(b, spec)
				}
				runtime.GC()
				runtime.GC()
				runtime.ReadMemStats(&after)
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/point")
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*n), "allocated-B/point")
				b.ReportMetric((float64(after.HeapAlloc)-float64(before.HeapAlloc))/float64(n), "kept-B/point")
				runtime.KeepAlive(loaded)
				runtime.KeepAlive(spec)
			})
		}
	}
}
