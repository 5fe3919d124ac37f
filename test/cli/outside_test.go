//go:build unix

package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

// newRace writes a study of cover and mine.sh on a road. Its optimum is 20, and towns 1 and then 4 give 30.
func newRace(t *testing.T, script, moreOfSolver string) shell.Shell {
	t.Helper()
	s := shell.New(t)
	s.Write("towns.csv", "x,y\n0,0\n1,0\n2,0\n10,0\n20,0\n")
	s.Write("mine.sh", script)
	s.Write("race.yaml", `apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: race}
spec:
  instances: [{demand: {uri: towns.csv}, facilities: ["1,2"]}]
  methods: [cover, mine]
  solvers: [{name: mine, image: ignored, command: [sh, mine.sh]`+moreOfSolver+`}]
  retries: 0
`)
	return s
}

const printsAPlan = `echo '{"open": [["1"], ["1", "4"]]}'` + "\n"

func TestThePageTakesAUserFromAScriptToAReport(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "outside-solvers.md"))
	if err != nil {
		t.Fatal(err)
	}
	block := func(language string) string {
		return string(regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindSubmatch(page)[1])
	}
	s, output := shell.New(t), ""
	s.Write("farthest.py", block("python"))
	s.Write("race.yaml", block("yaml"))
	for line := range strings.Lines(block("sh")) {
		command, _, _ := strings.Cut(line, "#")
		output = s.Nestsolve(0, strings.Fields(command)[1:]...)
	}
	if table := s.Read("out/results.csv"); strings.Count(table, ",Feasible,") != 4 || strings.Count(table, ",Optimal,") != 4 {
		t.Errorf("%s\n%s", output, table)
	}
	wantText(t, s.Read("out/report.html"), "cover", "farthest")
	s.Find("out/logs/*/*.log")
}

func TestACommandRunsOnlyIfItIsAllowed(t *testing.T) {
	s := newRace(t, "touch ran\n"+printsAPlan, `, env: [{name: MODE, value: "a b"}]`)
	const shown = `mine: "MODE=a b" sh mine.sh`
	wantText(t, s.Nestsolve(1, "run", "race.yaml"), shown, "give --allow-solvers")
	wantText(t, s.Nestsolve(0, "run", "race.yaml", "--dry-run", "--allow-solvers"), shown, "repeated after a change to ", "/sh, ", "/mine.sh")
	for _, name := range []string{"ran", "out"} {
		if _, err := os.Stat(filepath.Join(s.Dir, name)); err == nil {
			t.Fatalf("%s exists", name)
		}
	}
	wantText(t, s.Nestsolve(0, "run", "race.yaml", "--allow-solvers"), "Feasible", "2 run now")
	s.Find("ran")
}

func TestAnEditedScriptRunsAgain(t *testing.T) {
	s := newRace(t, `cat "$NESTSOLVE_PROBLEM/files/1/towns.csv"; `+printsAPlan, "")
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers")
	wantText(t, s.Read(s.Find("out/logs/*/*.log")[0]), "x,y\n0,0\n")
	wantText(t, s.Nestsolve(0, "run", "race.yaml", "--allow-solvers"), "0 run now, 2 already stored")
	s.Write("mine.sh", printsAPlan)
	wantText(t, s.Nestsolve(0, "run", "race.yaml", "--allow-solvers"), "1 run now, 1 already stored")
}

func TestAScriptThatIsEditedDuringARunGivesNoResult(t *testing.T) {
	s := newRace(t, printsAPlan+"echo '# edited' >>mine.sh\n", "")
	wantText(t, s.Nestsolve(1, "run", "race.yaml", "--allow-solvers"), "mine.sh has changed since this run began", "1 of 2 solves failed")
}

func TestASolverInheritsNoOpenFile(t *testing.T) {
	s := newRace(t, "for n in 3 4 5 6 7 8 9; do [ -e /dev/fd/$n ] && echo $n >&2 && exit 1; done\n"+printsAPlan, "")
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers")
}

func TestAFalseBoundRaisesTheAlarm(t *testing.T) {
	for script, want := range map[string]string{
		printsAPlan + `echo '{"optimal": true}'`:   "mine (seed 1) claims a bound of 30, but cover (seed 1) has a plan of value 20",
		printsAPlan + `echo '{"bound": 31}'`:       "line 2 of the solver's output claims the bound 31, and its plan on line 1 has the value 30",
		`echo '{"bound": 31}'`:                     "mine (seed 1) claims a bound of 31, but cover (seed 1) has a plan of value 20",
		`echo '{"bound": 31}'; echo '{"open": 1}'`: "mine (seed 1) claims a bound of 31, but cover (seed 1) has a plan of value 20",
	} {
		s := newRace(t, script, "")
		wantText(t, s.Nestsolve(1, "run", "race.yaml", "--allow-solvers"), "ALARM: towns with 1,2 facilities", "ALARM: solves disagree", want)
		wantText(t, s.Read("out/summary.json"), "claims a bound of 3")
		wantText(t, s.Nestsolve(1, "verify", "out"), "MISMATCH disagreement", "claims a bound of 3")
	}
}

func TestVerifyComparesTheFiguresOfAFailedSolve(t *testing.T) {
	s := newRace(t, printsAPlan+`echo '{"bound": 31}'`, "")
	s.Write("race.yaml", strings.Replace(s.Read("race.yaml"), "cover, ", "", 1))
	s.Nestsolve(1, "run", "race.yaml", "--allow-solvers")
	wantText(t, s.Nestsolve(1, "verify", "out"), "claims a bound of 31, but mine (seed 1) has a plan of value 30")
}

func TestAPlanThatIsNotNestedFailsItsSolve(t *testing.T) {
	s := newRace(t, "echo thinking\n"+`echo '{"open": [["1"], ["2", "4"]]}'`, "")
	wantText(t, s.Nestsolve(1, "run", "race.yaml", "--allow-solvers"), "line 2 of the solver's output", "nested", "The end of its output is in", "1 of 2 solves failed")
	wantText(t, s.Read("out/results.csv"), "Failed")
	wantText(t, s.Read(s.Find("out/logs/*/*.log")[0]), "thinking")
}

func TestALicenceComesFromTheManifestOrTheEnvironment(t *testing.T) {
	s := newRace(t, `cat "$NESTSOLVE_LICENSE"; echo; `+printsAPlan, ", secretRef: {name: licence}")
	wantText(t, s.Nestsolve(1, "run", "race.yaml", "--allow-solvers"), `the Secret "licence" is not in the manifest`)
	s.Write("own.lic", "from a file")
	s.Env = append(s.Env, "NESTSOLVE_LICENSE=own.lic")
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers", "--out", "a")
	wantText(t, s.Read(s.Find("a/logs/*/*.log")[0]), "from a file")

	s.Write("race.yaml", s.Read("race.yaml")+"---\napiVersion: v1\nkind: Secret\nmetadata: {name: licence}\nstringData: {license: from the Secret}\n")
	s.Nestsolve(0, "run", "race.yaml", "--allow-solvers", "--out", "b")
	wantText(t, s.Read(s.Find("b/logs/*/*.log")[0]), "from the Secret")
	if result := s.Read(s.Find("b/results/*/*mine*.json")[0]); strings.Contains(result, "from the Secret") {
		t.Errorf("the result holds the licence:\n%s", result)
	}
}
