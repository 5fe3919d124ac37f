package compat

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

func TestStoredRecordsAreReadWithoutLoss(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		s := shell.New(t)
		fillStore(t, s, release)
		// The store's own copies of the instances must be enough.
		s.Run(0, "sh", "-c", "rm -r data && mv out moved")

		missing := map[store.Status]bool{
			store.Optimal: true, store.TimeLimit: true, store.MemoryLimit: true, store.Infeasible: true,
			store.Interrupted: true, store.Failed: true, store.OOMKilled: true,
		}
		for _, path := range s.Find("moved/*/*/*.json") {
			record := wantDecodedWithoutLoss(t, path, s.Read(path))
			delete(missing, record.Status)
			if record.Status == store.Failed || record.Status == store.OOMKilled {
				wantText(t, s.Nestsolve(1, "show", path), "the solve failed", record.Message)
				continue
			}
			wantText(t, s.Nestsolve(0, "verify", path), "OK")
			wantText(t, s.Nestsolve(0, "show", path), record.Instance.Name)
			wantKept(t, path, leaves(parse(t, s.Read(path))), leaves(parse(t, s.Output(shell.Binary, "show", path, "-o", "json"))))
		}
		if len(missing) > 0 {
			t.Errorf("the release stored no record of the statuses %v", missing)
		}
		wantSamePlanFiles(t, s, release, s.Find("moved/results/by-road/*_sum_*")[0])
		wantText(t, s.Nestsolve(0, "verify", "moved"), "match their instances", "no plan to check", "which have no result: 3")
		wantSameReport(t, s, "moved")
	})
}

func wantDecodedWithoutLoss(t *testing.T, path, text string) *store.Result {
	record, err := store.Decode([]byte(text))
	must(t, err)
	again, err := record.Encode()
	must(t, err)
	wantKept(t, path, leaves(parse(t, text)), leaves(parse(t, string(again))))
	return record
}

func wantSamePlanFiles(t *testing.T, s shell.Shell, release testenv.Release, result string) {
	for name, program := range map[string]string{"released": release.Binary, "today": shell.Binary} {
		s.Run(0, program, "show", result, "--plan", name+"-plan.csv", "--plan", name+"-plan.geojson",
			"--assignments", name+"-nearest.csv", "--assignments", name+"-nearest.geojson")
	}
	for _, file := range []string{"plan.csv", "nearest.csv"} {
		wantKept(t, file, cells(t, s.Read("released-"+file)), cells(t, s.Read("today-"+file)))
	}
	for _, file := range []string{"plan.geojson", "nearest.geojson"} {
		wantKept(t, file, leaves(parse(t, s.Read("released-"+file))), leaves(parse(t, s.Read("today-"+file))))
	}
}

// wantSameReport writes a report over the release's. Its title can come only from the old summary.json.
func wantSameReport(t *testing.T, s shell.Shell, folder string) {
	summary, table := s.Read(folder+"/summary.json"), s.Read(folder+"/results.csv")
	s.Run(0, "rm", folder+"/results.csv", folder+"/report.html")
	s.Nestsolve(0, "report", folder)
	wantText(t, s.Read(folder+"/report.html"), storeTitle)
	wantKept(t, "results.csv", cells(t, table), cells(t, s.Read(folder+"/results.csv")))
	released, today := parse(t, summary), parse(t, s.Read(folder+"/summary.json"))
	for _, file := range released["files"].([]any) {
		wantText(t, s.Read(folder+"/summary.json"), file.(string))
	}
	delete(released, "files")
	wantKept(t, "summary.json", leaves(released), leaves(today))
}

// A key includes the release, so that a result is never reused after a bug has been fixed.
func TestRunReusesNoResultAndLeavesThemAll(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		if release.Name == version.String() {
			t.Skip("this checkout still has the release's version, and shares its results")
		}
		s := shell.New(t)
		writeStudy(s, release)
		s.Run(1, release.Binary, "run", "data/study.yaml")
		stored := files(t, filepath.Join(s.Dir, "out", "results"))

		// The file that the release did not find is there now.
		s.Run(0, "cp", "data/villages.csv", "data/absent.csv")
		wantText(t, s.Nestsolve(0, "run", "data/study.yaml"), "8 run now, 0 already stored, 0 failed")
		wantKept(t, "results", stored, files(t, filepath.Join(s.Dir, "out", "results")))

		wantText(t, s.Nestsolve(0, "verify", "out"), "match their instances: 10")
		s.Nestsolve(0, "report", "out")
		summary := parse(t, s.Read("out/summary.json"))
		wantKept(t, "the counts of both releases", object{"total": 14, "optimal": 10, "infeasible": 4, "failed": 0}, at(summary, "counts"))
		if notes := leaves([]any{summary["disagreements"], summary["warnings"], summary["errata"]}); len(notes) > 0 {
			t.Errorf("the releases agree, and the report says %v", notes)
		}
	})
}

// A store may be shared with someone who has not upgraded.
func TestReleasesReadAStoreWithProofs(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		s := shell.New(t)
		s.Write("study.yaml", `{apiVersion: nestsolve.dev/v1, kind: Campaign, metadata: {name: study},
  spec: {instances: [{generate: {points: 20}, facilities: ["2,3"]}], proofs: true}}`)
		s.Nestsolve(0, "run", "study.yaml")
		s.Find("out/results/*/*.proof")
		wantText(t, s.Run(0, release.Binary, "verify", "out"), "match their instances: 1")
		s.Run(0, release.Binary, "report", "out")
		wantText(t, s.Read("out/summary.json"), `"warnings": []`, `"optimal": 1`)
	})
}

// files returns the contents of all files in and below a folder.
func files(t *testing.T, folder string) object {
	found := object{}
	must(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		found[strings.TrimPrefix(path, folder)] = string(data)
		return err
	}))
	return found
}
