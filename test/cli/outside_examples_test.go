//go:build unix

package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

// withExamples returns a shell in a copy of examples/solvers.
func withExamples(t *testing.T) shell.Shell {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		testenv.Missing(t, err.Error())
	}
	s := shell.New(t)
	s.Run(0, "cp", "-R", filepath.Join(testenv.Root(t), "examples", "solvers")+"/.", ".")
	return s
}

// withExactExample also gives the shell a python3 that has highspy.
func withExactExample(t *testing.T) shell.Shell {
	t.Helper()
	s := withExamples(t)
	if err := solver.Check("RN", pcenter.MaxRelativeRegret); err != nil {
		testenv.Missing(t, err.Error())
	}
	var log strings.Builder
	install := exec.CommandContext(t.Context(), "hack/venv.sh", "examples/solvers/requirements.txt")
	install.Dir, install.Stderr = testenv.Root(t), &log
	folder, err := install.Output()
	if err != nil {
		testenv.Missing(t, fmt.Sprintf("hack/venv.sh cannot install highspy: %v\n%s", err, &log))
	}
	// Without cached bytecode, importing numpy takes longer than these solves.
	s.Env = []string{"PATH=" + strings.TrimSpace(string(folder)) + "/bin:" + os.Getenv("PATH"), "PYTHONDONTWRITEBYTECODE="}
	return s
}

// exampleMatrix returns a manifest's field for a seeded matrix of 9 customers and the sites s0 to s6.
// Sites s0 and s1 reach every customer.
func exampleMatrix(seed uint64, distance func(*rand.Rand) float64) string {
	random, text := rand.New(rand.NewPCG(seed, 1)), "id,s0,s1,s2,s3,s4,s5,s6\n"
	for customer := range 9 {
		text += fmt.Sprint("c", customer)
		for site := range 7 {
			if text += ","; site < 2 || random.IntN(6) > 0 {
				text += fmt.Sprint(distance(random))
			}
		}
		text += "\n"
	}
	return fmt.Sprintf("matrix: {inline: %q}", text)
}

// exampleInstances have rising, falling and repeated counts, unreachable pairs, existing sites and weights. Those
// of "ties" differ by less than HiGHS's tolerances.
func exampleInstances() []string {
	random, weighted := rand.New(rand.NewPCG(4, 1)), "id,x,y,people\n"
	for k := range 10 {
		weighted += fmt.Sprintf("town %d,%d,%d,%d\n", k, random.IntN(1000), random.IntN(1000), 1+random.IntN(9))
	}
	integers := exampleMatrix(1, func(r *rand.Rand) float64 { return float64(1 + r.IntN(99)) })
	ties := exampleMatrix(2, func(r *rand.Rand) float64 { return float64(1+r.IntN(5)) + 1e-7*r.Float64() })
	return []string{
		`{name: integers, facilities: ["1,2,4"], ` + integers + "}",
		`{name: existing, facilities: ["4,2,2"], existing: [s5], ` + integers + "}",
		`{name: ties, facilities: ["3,2,1"], ` + ties + "}",
		fmt.Sprintf(`{name: weights, facilities: ["2,2,3,5"], existing: [town 7], weight: people, demand: {inline: %q}}`, weighted),
	}
}

// writeRace writes race.yaml, in which cover and the solvers, each given as the fields after its name, solve both objectives.
func writeRace(s shell.Shell, instances []string, solvers map[string]string, limits string) {
	methods, definitions := "cover", ""
	for name, fields := range solvers {
		methods, definitions = methods+", "+name, definitions+fmt.Sprintf("  - {name: %s, %s}\n", name, fields)
	}
	s.Write("race.yaml", fmt.Sprintf(`apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: race}
spec:
  instances: [%s]
  objectives: [sum-absolute-regret, max-relative-regret]
  methods: [%s]
  solvers:
%s  limits: {memory: 512Mi, %s}
`, strings.Join(instances, ", "), methods, definitions, limits))
}

// raced is an outside solver's result, with cover's for the same problem.
type raced struct {
	*store.Result
	cover *store.Result
}

func (r raced) String() string {
	return fmt.Sprintf("%s on %s %s, %s: %s %q, value %v, bound %v, cover's value %v",
		r.Method, r.Instance.Name, r.Facilities, r.Objective, r.Status, r.Message, *r.Value, *r.Bound, *r.cover.Value)
}

// runRace runs a manifest, which must raise no alarm. It returns the outside solvers' results, which must be count
// in number, and agree with cover's values and bounds.
func runRace(t *testing.T, s shell.Shell, manifest string, count int) (results []raced) {
	t.Helper()
	s.Nestsolve(0, "run", manifest, "--allow-solvers")
	ofCover := map[string]*store.Result{}
	for _, path := range s.Find("out/results/*/*.json") {
		r, err := store.Decode([]byte(s.Read(path)))
		if err != nil || r.Value == nil || r.Bound == nil {
			t.Fatalf("%s has no value or no bound (%v):\n%s", path, err, s.Read(path))
		}
		if r.Solver == nil {
			ofCover[r.Problem] = r
		} else {
			results = append(results, raced{Result: r})
		}
	}
	if len(results) != count {
		t.Fatalf("the outside solvers have %d results, want %d", len(results), count)
	}
	for k := range results {
		r := &results[k]
		if r.cover = ofCover[r.Problem]; *r.Bound > *r.cover.Value || *r.Value < *r.cover.Bound {
			t.Error(r)
		}
	}
	return results
}

func TestGreedyExampleGivesValidPlans(t *testing.T) {
	s, instances := withExamples(t), exampleInstances()
	writeRace(s, instances, map[string]string{"greedy": "command: [python3, greedy.py]"}, "time: 1m")
	for _, r := range runRace(t, s, "race.yaml", 2*len(instances)) {
		// A relative regret of 0 is optimal with no bound.
		if r.Status != store.Feasible && *r.Value != 0 || r.Message != "" {
			t.Error(r)
		}
	}
}

func TestGreedyExampleOpensTheSiteThatLeavesTheLeastRadius(t *testing.T) {
	s := withExamples(t)
	s.Env = []string{"NESTSOLVE_PROBLEM=."}
	s.Write("distances.csv", "3,6,14,0\n4,1,7,0\n9,6,2,0\n13,10,2,inf\n")
	const fields = `"sites": ["West", "Middle", "East", "Cut off"], "facilities": [2, 1], "existing": []`
	s.Write("problem.json", `{"distances": "distances.csv", `+fields+"}")
	wantText(t, s.Output("python3", "greedy.py"), `{"open": [["Middle", "East"], ["Middle"]]}`)
	s.Write("problem.json", "{"+fields+"}")
	wantText(t, s.Run(1, "python3", "greedy.py"), "needs a distance matrix")
}

func TestExactExampleProvesCoversOptimum(t *testing.T) {
	s, instances, solvers := withExactExample(t), exampleInstances(), map[string]string{}
	for _, method := range solver.Methods() {
		if method != solver.DefaultMethod {
			solvers["exact-"+method] = "command: [python3, exact.py], formulation: " + method
		}
	}
	writeRace(s, instances, solvers, "time: 1m")
	for _, r := range runRace(t, s, "race.yaml", len(solvers)*len(instances)) {
		if r.Status != store.Optimal || *r.Value != *r.cover.Value || r.Message != "" {
			t.Error(r)
		}
	}
}

func TestExactExampleReportsAsItGoesAndStopsAtTheGapLimit(t *testing.T) {
	s := withExactExample(t)
	instances := []string{`{name: plain, generate: {points: 20, seed: 1}, facilities: ["3,4,5"]}`}
	writeRace(s, instances, map[string]string{"exact": "command: [python3, exact.py], formulation: A2-B"}, "time: 1m, gap: 20%")
	r := runRace(t, s, "race.yaml", 1)[0]
	earlyPlan := slices.ContainsFunc(r.History, func(step store.Improvement) bool { return step.Value != nil && *step.Value > *r.Value })
	if r.Status != store.GapLimit || !earlyPlan || *r.Gap > 0.2 {
		t.Error(r)
	}
}

func TestExactExampleRefusesDistancesBeyondItsMargin(t *testing.T) {
	s := withExactExample(t)
	huge := exampleMatrix(3, func(r *rand.Rand) float64 { return 1e12 * r.Float64() })
	writeRace(s, []string{`{name: huge, facilities: ["2"], ` + huge + "}"}, map[string]string{"exact": "command: [python3, exact.py], formulation: A3-B"}, "time: 1m")
	wantText(t, s.Nestsolve(1, "run", "race.yaml", "--allow-solvers"), "needs weighted distances of at most 1e+09")
}

func TestExampleCampaignOfOutsideSolvers(t *testing.T) {
	for _, r := range runRace(t, withExactExample(t), "campaign.yaml", 12) {
		if (r.Status == store.Optimal) == (r.Method == "greedy") {
			t.Error(r)
		}
	}
}
