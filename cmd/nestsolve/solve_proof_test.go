package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"
)

func TestSolveReplacesAnEarlierProof(t *testing.T) {
	inFolder(t, map[string]string{"line.tsp": pointsOnLine, "old.proof": "old"})
	if err := os.Symlink("old.proof", "link.proof"); err != nil {
		t.Fatal(err)
	}
	runLine(t, exitFailure, "solve line.tsp --facilities 9 --proof link.proof")
	wantText(t, readFile(t, "old.proof"), "old")

	stdout, _ := runLine(t, exitOK, "solve line.tsp --facilities 1,2 --proof link.proof")
	wantText(t, stdout, "Proof: ", "old.proof")
	r := runForJSON(t, "solve line.tsp --facilities 1,2 --proof link.proof")
	if entries, _ := os.ReadDir("."); len(entries) != 3 || r.Proof.Version != 1 || r.Proof.Bytes != int64(len(readFile(t, "link.proof"))) {
		t.Errorf("the result records %+v, and the folder holds %v", r.Proof, entries)
	}
	if _, err := os.Readlink("link.proof"); err != nil {
		t.Errorf("the link was replaced: %v", err)
	}
}

func TestSolveChecksTheProofFileFirst(t *testing.T) {
	inFolder(t, map[string]string{"line.tsp": pointsOnLine})
	for args, want := range map[string]struct {
		code int
		text string
	}{
		"--proof p --method A3-PH":   {exitUsage, "--proof: method A3-PH writes no proof"},
		"--proof p --method simplex": {exitUsage, "unknown method"},
		"--proof a.csv --plan a.csv": {exitUsage, "another output has that name"},
		"--proof nowhere/p":          {exitFailure, "--proof: open nowhere/p: no such file"},
		"--proof line.tsp":           {exitFailure, "is an input"},
		"--proof .":                  {exitFailure, "not of a folder"},
	} {
		_, stderr := runLine(t, want.code, "solve line.tsp --facilities 1 "+args)
		wantText(t, stderr, want.text)
	}
}

func TestSolveStopsAtItsGapAndProvesIt(t *testing.T) {
	inFolder(t, map[string]string{"some.csv": strings.Join(strings.SplitAfter(hardPoints(), "\n")[:300], "")})
	const line = "solve --demand some.csv --memory-limit 0 --facilities 10,15,20"
	stdout, _ := runLine(t, exitOK, line+" -o json --proof p --save-state s --gap 40%")
	if err := os.WriteFile("r.json", []byte(stdout), 0o600); err != nil {
		t.Fatal(err)
	}
	wantText(t, stdout, `"status": "GapLimit"`, `"gap": 0.4 }`)
	stdout, _ = runLine(t, exitOK, "verify r.json")
	wantText(t, stdout, "OK: the bound was checked")
	stdout, _ = runLine(t, exitOK, "show r.json")
	wantText(t, stdout, "GapLimit: this plan is proven to be within the gap of 40%")
	if r := runForJSON(t, line+" --resume s --gap 20%"); *r.Gap > 0.2 || r.Attempts != 2 {
		t.Errorf("the resumed solve has %+v", r.Summary())
	}
}

func TestSolveThatIsStoppedProvesItsBound(t *testing.T) {
	inFolder(t, map[string]string{"hard.csv": hardPoints()})
	const line = "solve --demand hard.csv --memory-limit 0 -o json --proof p --facilities " + hardFacilities
	limited, _ := runLine(t, exitOK, line+" --time-limit 300ms")
	wantProven := func(result, status string) {
		t.Helper()
		wantText(t, result, `"status": "`+status+`"`)
		if err := os.WriteFile("r.json", []byte(result), 0o600); err != nil {
			t.Fatal(err)
		}
		stdout, _ := runLine(t, exitOK, "verify r.json")
		wantText(t, stdout, "OK: the bound was checked")
	}
	wantProven(limited, "TimeLimit")

	// The earlier proof is removed when the solve starts.
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		defer interrupt()
		for _, err := os.Stat("p"); !errors.Is(err, fs.ErrNotExist) && ctx.Err() == nil; _, err = os.Stat("p") {
			time.Sleep(10 * time.Millisecond)
		}
	}()
	var interrupted strings.Builder
	if code := execute(ctx, strings.Fields(line+" --time-limit 1m"), &interrupted, t.Output()); code != exitInterrupted {
		t.Fatalf("the exit code is %d", code)
	}
	wantProven(interrupted.String(), "Interrupted")
}
