//go:build unix

package outside

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestTheProgramAndEachFileOfACommandAreWatched(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"mine", "a.json", "b.json", "unnamed"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(name), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	for _, program := range []string{"mine", "./mine", filepath.Join(dir, "mine")} {
		s := v1.Solver{Command: []string{program, "-x", "a.json", ".", "/proc/self/stat", "b.json"}, Env: []v1.Variable{{Name: "PATH", Value: "/bin:" + dir}}}
		var names []string
		for _, file := range Watch(dir, s) {
			names = append(names, strings.TrimPrefix(file.Path, dir))
		}
		if !slices.Equal(names, []string{"/mine", "/a.json", "/b.json"}) {
			t.Errorf("with %s: %q", program, names)
		}
	}
}

func TestASolveFailsIfAWatchedFileChanges(t *testing.T) {
	r := script(t, "echo ran; echo 2 >>settings; say '"+plan30+"'")
	if err := os.WriteFile(filepath.Join(r.Dir, "settings"), []byte("1\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	r.Watched = Watch(r.Dir, v1.Solver{Command: []string{"sh", "settings"}})
	for _, wantRun := range []bool{true, false} {
		o, err := prepare(t, r).Run(t.Context())
		failure, failed := errors.AsType[*FailureError](err)
		if !failed || failure.Reason != ReasonChanged || !strings.Contains(failure.Message, "/settings has changed") || o.Result != nil || (len(o.Log) > 0) != wantRun {
			t.Errorf("%+v, %v", o, err)
		}
	}
}
