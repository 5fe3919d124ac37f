package compat

import (
	"os"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

func TestASolveResumesFromAReleasesCheckpoint(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		s := shell.New(t)
		s.Run(0, "mkdir", "data")
		writeHard(s)
		checkpoint := func(program string) (path string, record *store.Result) {
			interrupt(t, s, program, hard)
			path = s.Find("out/checkpoints/*/*.json")[0]
			return path, wantDecodedWithoutLoss(t, path, s.Read(path))
		}
		path, released := checkpoint(release.Binary)
		text := s.Read(path)
		// A key includes the release, so the record is moved to today's.
		s.Run(0, "rm", "-r", "out")
		path, _ = checkpoint(shell.Binary)
		s.Run(0, "sh", "-c", "rm -r out/checkpoints/*/*")
		must(t, os.WriteFile(path, []byte(text), 0o600))

		_, r := checkpoint(shell.Binary)
		if !r.Resumed || r.Attempts != 2 || r.Seconds <= released.Seconds || *r.Value > *released.Value || *r.Bound < *released.Bound {
			t.Errorf("resumed from %+v\nto %+v", released.Summary(), r.Summary())
		}
		wantText(t, s.Run(0, release.Binary, "verify", path), "OK")
	})
}

// A store may be shared with someone who has not upgraded.
func TestReleasesReadAStoreWithSearchStates(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, release testenv.Release) {
		s := shell.New(t)
		s.Run(0, "mkdir", "data")
		writeHard(s)
		interrupt(t, s, shell.Binary, hard)
		s.Run(0, "env", solverpod.TaskVariable+"="+task(hard+`, "podsPerSolve": 2, "limits": {"time": "300ms"}`), shell.Binary, "pod")
		s.Find("out/states/*/*/*.state")
		wantText(t, s.Run(0, release.Binary, "verify", "out"), "match their instances: 1")
		s.Run(0, release.Binary, "report", "out")
		wantText(t, s.Read("out/summary.json"), `"warnings": []`, `"timeLimit": 1`)
	})
}
