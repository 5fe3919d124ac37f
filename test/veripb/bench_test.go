//go:build veripb

package veripb

import (
	"os"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/test/paper/published"
)

// BenchmarkNewlyClosed takes each problem that the paper left open, and fails unless VeriPB accepts all of its refutations.
func BenchmarkNewlyClosed(b *testing.B) {
	problems, err := published.Read(testenv.Root(b))
	if err != nil {
		b.Fatal(err)
	}
	folder := testenv.Instances(b)
	for _, known := range problems {
		if known.Proven {
			continue
		}
		b.Run(known.Instance+"/"+string(known.Objective), func(b *testing.B) {
			in, _, err := instance.ReadFile(known.File(folder))
			if err != nil {
				b.Fatal(err)
			}
			measure(b, pcenter.Problem{Instance: in, Schedule: known.Schedule, Objective: known.Objective})
		})
	}
}

func measure(b *testing.B, problem pcenter.Problem) {
	proof := prove(b, problem)
	for b.Loop() {
		start := time.Now()
		stems := export(b, proof, problem)
		exported := time.Now()
		wantAccepted(b, stems)
		b.ReportMetric(time.Since(exported).Seconds(), "veripb-s")
		b.ReportMetric(exported.Sub(start).Seconds(), "export-s")
		b.ReportMetric(float64(len(stems)), "refutations")
		b.ReportMetric(megabytes(b, stems, ".opb"), "opb-MB")
		b.ReportMetric(megabytes(b, stems, ".pbp"), "pbp-MB")
		b.ReportMetric(0, "ns/op")
	}
}

func megabytes(b *testing.B, stems []string, extension string) (total float64) {
	for _, stem := range stems {
		info, err := os.Stat(stem + extension)
		if err != nil {
			b.Fatal(err)
		}
		total += float64(info.Size()) / 1e6
	}
	return total
}
