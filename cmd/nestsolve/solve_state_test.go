package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

const solveHard = "solve --demand hard.csv --memory-limit 0 --time-limit 200ms --facilities " + hardFacilities

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if err != nil || !slices.Equal(names, want) {
		t.Errorf("the folder holds %q (%v), want %q", names, err, want)
	}
}

func TestSolveGoesOnFromItsState(t *testing.T) {
	inFolder(t, map[string]string{"hard.csv": hardPoints()})
	const line = solveHard + " --proof p --resume ./s --save-state s"
	before := runForJSON(t, line)
	if before.ContinuedFromSeconds != 0 || before.Limits.Seconds != 0.2 {
		t.Errorf("the first run continued from %v s, with the limit %v s", before.ContinuedFromSeconds, before.Limits.Seconds)
	}
	for run := 2; run <= 3; run++ {
		r := runForJSON(t, line)
		if earlier := r.ContinuedFromSeconds; earlier < before.Limits.Seconds || math.Abs(r.Limits.Seconds-earlier-0.2) > 1e-3 || r.Seconds < earlier+0.19 {
			t.Errorf("run %d continued from %v s to %v s, with the limit %v s", run, earlier, r.Seconds, r.Limits.Seconds)
		}
		if r.Attempts != run || r.CPUSeconds <= before.CPUSeconds || *r.Value > *before.Value || *r.Bound < *before.Bound {
			t.Errorf("run %d gives %+v after %+v", run, r, before)
		}
		before = r
	}
	wantFiles(t, "hard.csv", "p", "s")

	result, stderr := runLine(t, exitOK, line+" -o json")
	wantText(t, stderr, "The search state is in")
	if err := os.WriteFile("r.json", []byte(result), 0o600); err != nil {
		t.Fatal(err)
	}
	stdout, _ := runLine(t, exitOK, "verify r.json")
	wantText(t, stdout, "OK: the bound was checked", "not checked: The solve continued one that had stopped after")
	stdout, _ = runLine(t, exitOK, "show r.json")
	wantText(t, stdout, "The solve continued one that had stopped after", "s of CPU time")
}

func TestSolveOverwritesOnlyTheStateThatItWentOnFrom(t *testing.T) {
	inFolder(t, map[string]string{"hard.csv": hardPoints()})
	runLine(t, exitOK, solveHard+" --save-state s")
	state := readFile(t, "s")
	for name, c := range map[string]struct{ content, flags, warning string }{
		"no state":           {"my notes", "--resume s", "starts from scratch"},
		"truncated":          {state[:len(state)-1], "--resume s", "starts from scratch"},
		"of another problem": {state, "--resume s --objective max-relative-regret", "starts from scratch"},
		"not resumed":        {state, "", "s.old2"},
		"without its proof":  {state, "--resume s --proof p", "warning: --resume s:"},
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, map[string]string{"hard.csv": hardPoints(), "s": c.content, "s.old1": "older"})
			_, stderr := runLine(t, exitOK, solveHard+" --save-state s "+c.flags)
			wantText(t, stderr, c.warning, "s.old2")
			if readFile(t, "s.old2") != c.content || readFile(t, "s.old1") != "older" || readFile(t, "s") == c.content {
				t.Error("a file was overwritten, or no state was saved")
			}
		})
	}
}

func TestSolveThatClosesLeavesTheStateFilesAlone(t *testing.T) {
	inFolder(t, map[string]string{"line.tsp": pointsOnLine, "notes": "my notes"})
	for _, flags := range []string{"--resume notes", "--resume notes --save-state notes", "--resume notes --save-state s"} {
		stdout, stderr := runLine(t, exitOK, "solve line.tsp --facilities 1,2 "+flags)
		wantText(t, stderr, "warning: --resume notes:", "starts from scratch")
		if !strings.Contains(stdout, "Optimal") || strings.Contains(stdout, "continued") || readFile(t, "notes") != "my notes" {
			t.Errorf("%s prints\n%s", flags, stdout)
		}
		wantFiles(t, "line.tsp", "notes")
	}
}

func TestSolveChecksTheStateFilesFirst(t *testing.T) {
	inFolder(t, map[string]string{"line.tsp": pointsOnLine, "s.csv": "a state"})
	for args, want := range map[string]struct {
		code int
		text string
	}{
		"--save-state s --method A3-PH":     {exitUsage, "--save-state: method A3-PH has no search state"},
		"--resume s.csv --method A1-B":      {exitUsage, "--resume: method A1-B has no search state"},
		"--resume s.csv --method simplex":   {exitUsage, "unknown method"},
		"--save-state a.csv --plan ./a.csv": {exitUsage, "another output has that name"},
		"--save-state p --proof ./p":        {exitUsage, "another output has that name"},
		"--save-state nowhere/s":            {exitFailure, "--save-state: open nowhere/s: no such file"},
		"--save-state line.tsp":             {exitFailure, "is an input"},
		"--save-state .":                    {exitFailure, "not of a folder"},
		"--resume .":                        {exitFailure, "not of a folder"},
		"--resume absent":                   {exitFailure, "--resume: stat absent: no such file"},
		"--resume absent --save-state s":    {exitFailure, "--resume: stat absent: no such file"},
		"--resume s.csv --proof s.csv":      {exitFailure, "is an input"},
		"--resume s.csv --plan s.csv":       {exitFailure, "is an input"},
	} {
		_, stderr := runLine(t, want.code, "solve line.tsp --facilities 1 "+args)
		wantText(t, stderr, want.text)
	}
	wantFiles(t, "line.tsp", "s.csv")
}
