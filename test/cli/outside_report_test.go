package cli

import (
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/test/internal/shell"
)

// On the road, the plan of these solvers has radii of 18 and 12. That is optimal for the sum.
const outsideRace = `apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: race}
spec:
  instances: [{uri: road.tsp, facilities: ["1,2"]}]
  objectives: [sum-absolute-regret, max-relative-regret]
  methods: [guess, exact, partial, crash, silent]
  solvers:
  - {name: guess, image: "lab/guess:1", command: [sh, say.sh, ""]}
  - {name: exact, objectives: [sum-absolute-regret], command: [sh, say.sh, ', "optimal": true']}
  - {name: partial, objectives: [sum-absolute-regret], command: [sh, say.sh, ', "bound": 15']}
  - {name: crash, objectives: [sum-absolute-regret], command: [sh, say.sh, "", "3"]}
  - {name: silent, objectives: [sum-absolute-regret], command: [sleep, "60"]}
  limits: {time: 2s}
`

const sayPlan = `echo working >&2
echo '{"open": [["3"], ["3", "4"]]'"$1"'}'
exit ${2:-0}
`

func TestResultsOfOutsideSolversAreRead(t *testing.T) {
	s := shell.New(t)
	s.Write("road.tsp", road)
	s.Write("race.yaml", outsideRace)
	s.Write("say.sh", sayPlan)
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers")
	oneLine := func(text string) string { return strings.Join(strings.Fields(text), " ") }

	verified := s.Nestsolve(0, "verify", "out")
	wantText(t, verified, "plan only, since the bound is an outside solver's own claim", "Optimal (claimed), value 30", "Feasible, value 30",
		"match their instances: 5", "whose bound is an outside solver's own claim: 2")
	result := func(objective, method string) string {
		return "out/" + regexp.MustCompile(`results/\S*`+objective+`\S*`+method+`\S*\.json`).FindString(verified)
	}
	exact := result("sum", "exact")
	wantText(t, s.Nestsolve(0, "verify", exact), "value (30)", "The bound was not checked, since the bound is an outside solver's own claim")
	wantText(t, s.Nestsolve(1, "verify", exact, "--require-proof"), "MISMATCH proof: one is required", "own claim")
	s.Write("unmarked.json", strings.Replace(s.Run(0, "cat", exact), `"boundIsClaimed": true,`, "", 1))
	wantText(t, s.Nestsolve(1, "verify", "unmarked.json"), "MISMATCH boundIsClaimed")
	s.Write("forged.json", strings.Replace(s.Run(0, "cat", result("sum", "guess")), `"value": 30`, `"value": 29`, 1))
	wantText(t, s.Nestsolve(1, "verify", "forged.json"), "MISMATCH value: the result says 29, and it is 30")

	for method, want := range map[string][]string{
		"guess":   {"Feasible: the solver's best plan has a sum of the radii of 30. There is no bound.", `Outside solver: sh say.sh "" Image: lab/guess:1 Log: logs/`},
		"exact":   {"Optimal (claimed):", "The solver claims that no plan has less, which was not checked."},
		"partial": {"Feasible:", "claims that no plan has less than 15 (gap 50.00%)"},
		"crash":   {"Feasible:", "Note: the solver ended with"},
		"silent":  {"TimeLimit: the solver was stopped before it reported a plan."},
	} {
		shown := oneLine(s.Nestsolve(0, "show", result("sum", method)))
		wantText(t, shown, want...)
		if unknown := regexp.MustCompile(`(?i)proven|regret|own optim|nesting`).FindString(shown); unknown != "" {
			t.Errorf("the result of %s says %q: %s", method, unknown, shown)
		}
	}
	wantText(t, oneLine(s.Nestsolve(0, "show", result("max", "guess"))), "Own optimum Regret", "found by nestsolve, outside the solver's time")
	wantText(t, s.Nestsolve(0, "show", exact, "-o", "csv", "--plot", "map.svg"), "Optimal (claimed)")
	wantText(t, s.Run(0, "cat", "map.svg"), "claimed optimal")

	s.Write("race.yaml", strings.Replace(outsideRace, "lab/guess:1", "lab/guess:2", 1))
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers")
	report := oneLine(s.Nestsolve(0, "report", "out"))
	wantText(t, report, "exact 1 1† 0", "several definitions")
	if rows := regexp.MustCompile(`sum-absolute-regret guess, \w{8} 1 0 0 100.00`).FindAllString(report, -1); len(rows) != 2 {
		t.Errorf("want a row for each definition in: %s", report)
	}
}
