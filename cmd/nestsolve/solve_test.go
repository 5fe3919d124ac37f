package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"nestsolve.dev/nestsolve/store"
)

// pointsOnLine is five points on a line, on which the best single site is in no best pair.
const pointsOnLine = "NAME: line\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2 0\n3 10 0\n4 18 0\n5 20 0\n"

// hardPoints returns points on which hardFacilities takes far longer than any test.
func hardPoints() string {
	random, out := rand.New(rand.NewPCG(1, 1)), "x,y\n"
	for range 3000 {
		out += fmt.Sprintf("%d,%d\n", random.IntN(1e6), random.IntN(1e6))
	}
	return out
}

const hardFacilities = "30,40,50,60,70,80,90"

func TestSolveText(t *testing.T) {
	inFolder(t, map[string]string{"line.tsp": pointsOnLine, "graph": "3 2 2\n1 2 5\n2 3 7\n"})
	stdout, stderr := runLine(t, exitOK, "solve line.tsp --facilities 1,2")
	wantText(t, stdout, "line: 5 customers, 5 candidate sites", "Optimal: the sum of the radii is 20,",
		"Period Facilities Radius Own optimum Regret Farthest Change 1 1 10 10 0 1 open 3 2 2 10 8 2 (25.00%)",
		"Nesting costs 2 (11.11%) over all periods", "Period 2 gives up the largest share")
	if stderr != "" {
		t.Errorf("stderr is not a terminal, and holds %q", stderr)
	}
	stdout, _ = runLine(t, exitOK, "solve line.tsp --facilities 2,1,1 --threads 2 --objective max-relative-regret")
	wantText(t, stdout, "the largest relative regret is 0.25 (25.00%)", " close ", " none ")
	stdout, _ = runLine(t, exitOK, "solve line.tsp --facilities 1,3")
	wantText(t, stdout, "Nesting costs nothing")
	stdout, _ = runLine(t, exitOK, "solve graph")
	wantText(t, stdout, "the radius is 5,")
	if r := runForJSON(t, "solve graph --facilities p-1,p"); r.Facilities != "1,2" || r.Status != store.Optimal || *r.Value != 12 {
		t.Errorf("facilities %s: %s with %v", r.Facilities, r.Status, *r.Value)
	}
}

func TestSolveBadInputGetsOneMessage(t *testing.T) {
	inFolder(t, map[string]string{
		"line.tsp": pointsOnLine, "cut.tsp": pointsOnLine[:len(pointsOnLine)-14], "cut.txt": "3 2 1\n1 2 5\n2 3",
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
		if stdout, stderr := runLine(t, exitFailure, "solve "+args); stdout != "" || stderr != "nestsolve: "+want+"\n" {
			t.Errorf("%s:\ngot  %s%swant nestsolve: %s", args, stdout, stderr, want)
		}
	}
	if left, _ := filepath.Glob("*.svg"); left != nil {
		t.Errorf("a refused solve left %v", left)
	}
}

// The file is absent, so each of these is refused before any is read.
func TestSolveChecksFlagsFirst(t *testing.T) {
	inFolder(t, nil)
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
		"f --gap 5":                          `--gap "5" needs a percent sign`,
		"f --time-limit -1s":                 "is negative",
		"f --threads 0":                      "from 1 to 256",
		"f --threads 2 --method A3-PH":       "only the method cover",
		"f -o yaml":                          `unknown output format "yaml"`,
		"f --plot map.png":                   "must end in .svg",
		"--matrix f --columns id":            "is not ROLE=HEADING",
		"f --plan a.csv --assignments a.csv": "another output has that name",
	} {
		_, stderr := runLine(t, exitUsage, "solve "+args)
		wantText(t, stderr, want)
	}
}

func TestSolveInfeasible(t *testing.T) {
	inFolder(t, map[string]string{"m.csv": "id,s,t\n007,,Inf\nb,1,\nc,,\n"})
	stdout, stderr := runLine(t, exitOK, "solve --matrix m.csv --facilities 1,2 --plan plan.csv")
	wantText(t, stdout, "Infeasible: no site reaches customers 007, c.")
	wantText(t, stderr, "5 of the 6 pairs of a customer and a site are unreachable", "plan.csv was not written")
}

func TestSolveAtItsTimeLimit(t *testing.T) {
	inFolder(t, map[string]string{"hard.csv": hardPoints()})
	r := runForJSON(t, "solve --demand hard.csv --time-limit 300ms --memory-limit 0 --facilities "+hardFacilities)
	if r.Status != store.TimeLimit || r.Limits != (store.Limits{Seconds: 0.3}) || r.Regret != nil {
		t.Errorf("%s under %+v, with regret %v", r.Status, r.Limits, r.Regret)
	}
}

func TestSolveWritesFiles(t *testing.T) {
	inFolder(t, map[string]string{"d.csv": "id;lat;lon;w\n01;60;10;2\n02;60;11;1\n03;60;13;1\n"})
	stdout, stderr := runLine(t, exitOK, "solve --demand d.csv --facilities 1,2 --existing 01 --weight w -o csv "+
		"--plan plan.csv --plan plan.geojson --assignments near.csv --plot map.svg")
	const plan = "site,opening_period,last_period,existing,longitude,latitude\n01,1,2,true,10,60\n03,2,2,false,13,60\n"
	if written := readFile(t, "plan.csv"); stdout != plan || written != plan {
		t.Errorf("printed\n%swrote\n%swant\n%s", stdout, written, plan)
	}
	wantText(t, stderr, `longitude="lon", latitude="lat", weight="w", id="id"`, "Optimal")
	wantText(t, readFile(t, "near.csv"), "customer,period,site,distance,weight,weighted_distance,longitude,latitude", "02,2,01,55597.01")
	wantText(t, readFile(t, "map.svg"), "<svg")
	layer := readFile(t, "plan.geojson")
	wantText(t, layer, `"coordinates":[13,60]},"properties":{"site":"03","opening_period":2,`)
	if !json.Valid([]byte(layer)) {
		t.Errorf("not JSON:\n%s", layer)
	}
}
