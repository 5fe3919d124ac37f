package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/store"
)

// solveLine is five points on a line, on which the best single site is in no best pair.
const solveLine = "NAME: line\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2 0\n3 10 0\n4 18 0\n5 20 0\n"

// solveIn moves the test to a new folder with the given files.
func solveIn(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// solveRun runs a command line whose arguments hold no spaces, and wants an exit code.
func solveRun(t *testing.T, code int, line string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if got := execute(t.Context(), strings.Fields(line), &out, &errs); got != code {
		t.Fatalf("%s: exit code %d, want %d\n%s%s", line, got, code, &out, &errs)
	}
	return out.String(), errs.String()
}

func solveJSON(t *testing.T, line string) *store.Result {
	t.Helper()
	stdout, _ := solveRun(t, exitOK, line+" -o json")
	result, err := store.Decode([]byte(stdout))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func solveWant(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func solveRead(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// solveHard returns points on which solveHardFacilities takes far longer than any test.
func solveHard() string {
	random, out := rand.New(rand.NewPCG(1, 1)), "x,y\n"
	for range 3000 {
		out += fmt.Sprintf("%d,%d\n", random.IntN(1e6), random.IntN(1e6))
	}
	return out
}

const solveHardFacilities = "30,40,50,60,70,80,90"

func TestSolveText(t *testing.T) {
	solveIn(t, map[string]string{"line.tsp": solveLine, "graph": "3 2 2\n1 2 5\n2 3 7\n"})
	stdout, stderr := solveRun(t, exitOK, "solve line.tsp --facilities 1,2")
	solveWant(t, stdout, "line: 5 customers, 5 candidate sites", "Optimal: the sum of the radii is 20,",
		"Period Facilities Radius Own optimum Regret Farthest Change 1 1 10 10 0 1 open 3 2 2 10 8 2 (25.00%)",
		"Nesting costs 2 (11.11%) over all periods", "Period 2 gives up the largest share")
	if stderr != "" {
		t.Errorf("stderr is no terminal, and holds %q", stderr)
	}
	stdout, _ = solveRun(t, exitOK, "solve line.tsp --facilities 2,1,1 --threads 2 --objective max-relative-regret")
	solveWant(t, stdout, "the largest relative regret is 0.25 (25.00%)", " close ", " none ")
	stdout, _ = solveRun(t, exitOK, "solve line.tsp --facilities 1,3")
	solveWant(t, stdout, "Nesting costs nothing")
	stdout, _ = solveRun(t, exitOK, "solve graph")
	solveWant(t, stdout, "the radius is 5,")
	if r := solveJSON(t, "solve graph --facilities p-1,p"); r.Facilities != "1,2" || r.Status != store.Optimal || *r.Value != 12 {
		t.Errorf("facilities %s: %s with %v", r.Facilities, r.Status, *r.Value)
	}
}

func TestSolveBadInputGetsOneMessage(t *testing.T) {
	solveIn(t, map[string]string{
		"line.tsp": solveLine, "cut.tsp": solveLine[:len(solveLine)-14], "cut.txt": "3 2 1\n1 2 5\n2 3",
		"negative.txt": "3 2 1\n1 2 5\n2 3 -7\n", "nan.csv": "id,s\na,1\nb,NaN\n", "m.csv": "id,s\na,1\n",
	})
	for args, want := range map[string]string{
		"cut.tsp --facilities 1":    "cut.tsp: line 7: the data ends after 3 of the 5 points that DIMENSION in line 2 announces; the file may be cut short",
		"cut.txt":                   `cut.txt: line 3: "2 3" is not an edge: two nodes and a distance; the file may be cut short`,
		"line.tsp --facilities 4,6": "line.tsp: facilities 4,6: cannot open 6 sites, because line has only 5",
		"negative.txt":              `negative.txt: line 3: the distance "-7" is negative`,
		"--matrix nan.csv --facilities 1": `nan.csv: line 3: column "s": the distance "NaN" is not a number; write Inf for an unreachable pair` +
			"; if it stands for no route, say so with --columns unreachable=NaN",
		"--matrix m.csv --facilities 1 --columns demand=di": `m.csv: line 1: there is no column "di" for demand. The columns are "id", "s"`,
		"line.tsp --facilities 2 --existing 1,9":            `line: existing sites: no site has the id "9"; the sites have ids such as "1"`,
		"absent.tsp":                                        "open absent.tsp: no such file or directory",
		"absent.tsp --plan nowhere/plan.csv":                "--plan: open nowhere/plan.csv: no such file or directory",
		"--matrix m.csv --facilities 1 --plan ./m.csv":      "--plan: ./m.csv is an input, and would be overwritten",
		"--matrix m.csv --facilities 1 --plot map.svg":      "--plot map.svg needs coordinates, and m has none; a matrix takes them from tables of demand and sites",
	} {
		if stdout, stderr := solveRun(t, exitFailure, "solve "+args); stdout != "" || stderr != "nestsolve: "+want+"\n" {
			t.Errorf("%s:\ngot  %s%swant nestsolve: %s", args, stdout, stderr, want)
		}
	}
	if left, _ := filepath.Glob("*.svg"); left != nil {
		t.Errorf("a refused solve left %v", left)
	}
}

// The file is absent, so each of these is refused before any is read.
func TestSolveChecksFlagsFirst(t *testing.T) {
	solveIn(t, nil)
	for args, want := range map[string]string{
		"":                                   "give a pmed or TSPLIB FILE",
		"f --demand d":                       "not both",
		"f --weight w":                       "need --demand or --matrix",
		"f --periods 4":                      "unknown flag: --periods",
		"f --facilities 2,4,3":               "the counts turn at period 3",
		"f --objective sum":                  `unknown objective "sum"`,
		"f --method simplex":                 `unknown method "simplex"`,
		"f --method RNL":                     "for the objective max-relative-regret only",
		"f --memory-limit 512m":              "such as 512Mi or 2Gi",
		"f --time-limit -1s":                 "is negative",
		"f --threads 0":                      "from 1 to 256",
		"f --threads 2 --method A3-PH":       "only the method cover",
		"f -o yaml":                          `unknown output format "yaml"`,
		"f --plot map.png":                   "must end in .svg",
		"--matrix f --columns id":            "is not ROLE=HEADING",
		"f --plan a.csv --assignments a.csv": "another output has that name",
	} {
		_, stderr := solveRun(t, exitUsage, "solve "+args)
		solveWant(t, stderr, want)
	}
}

func TestSolveInfeasible(t *testing.T) {
	solveIn(t, map[string]string{"m.csv": "id,s,t\n007,,Inf\nb,1,\nc,,\n"})
	stdout, stderr := solveRun(t, exitOK, "solve --matrix m.csv --facilities 1,2 --plan plan.csv")
	solveWant(t, stdout, "Infeasible: no site reaches customers 007, c.")
	solveWant(t, stderr, "5 of the 6 pairs of a customer and a site are unreachable", "plan.csv was not written")
}

func TestSolveAtItsTimeLimit(t *testing.T) {
	solveIn(t, map[string]string{"hard.csv": solveHard()})
	r := solveJSON(t, "solve --demand hard.csv --time-limit 300ms --memory-limit 0 --facilities "+solveHardFacilities)
	if r.Status != store.TimeLimit || r.Limits != (store.Limits{Seconds: 0.3}) || r.Regret != nil {
		t.Errorf("%s under %+v, with regret %v", r.Status, r.Limits, r.Regret)
	}
}

func TestSolveWritesFiles(t *testing.T) {
	solveIn(t, map[string]string{"d.csv": "id;lat;lon;w\n01;60;10;2\n02;60;11;1\n03;60;13;1\n"})
	stdout, stderr := solveRun(t, exitOK, "solve --demand d.csv --facilities 1,2 --existing 01 --weight w -o csv "+
		"--plan plan.csv --plan plan.geojson --assignments near.csv --plot map.svg")
	const plan = "site,opening_period,last_period,existing,longitude,latitude\n01,1,2,true,10,60\n03,2,2,false,13,60\n"
	if written := solveRead(t, "plan.csv"); stdout != plan || written != plan {
		t.Errorf("printed\n%swrote\n%swant\n%s", stdout, written, plan)
	}
	solveWant(t, stderr, `longitude="lon", latitude="lat", weight="w", id="id"`, "Optimal")
	solveWant(t, solveRead(t, "near.csv"), "customer,period,site,distance,weight,weighted_distance,longitude,latitude", "02,2,01,55597.01")
	solveWant(t, solveRead(t, "map.svg"), "<svg")
	layer := solveRead(t, "plan.geojson")
	solveWant(t, layer, `"coordinates":[13,60]},"properties":{"site":"03","opening_period":2,`)
	if !json.Valid([]byte(layer)) {
		t.Errorf("not JSON:\n%s", layer)
	}
}
