package compat

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/test/internal/shell"
)

const (
	storeTitle = "Stored by the release"

	// No single site reaches both customers.
	cutOff = "demand,site,distance\na,X,1\nb,Y,2\n"

	// study has four solves that end Optimal, two Infeasible and two Failed.
	study = `apiVersion: nestsolve.dev/v1
kind: Campaign
metadata: {name: study}
spec:
  instances:
  - {name: towns, generate: {points: 30, clusters: 3}, facilities: ["4,2"]}
  - name: by-road
    matrix: {uri: minutes.csv}
    demand: {uri: villages.csv}
    sites: {uri: stations.csv}
    weight: population
    existing: [Airfield]
    facilities: ["2,4,6"]
  - {matrix: {uri: cut-off.csv}, facilities: ["1,2"]}
  - {demand: {uri: absent.csv}, facilities: ["1,2"]}
  objectives: [sum-absolute-regret, max-relative-regret]
`
	// hard has a plan at once, and no proof for hours.
	hard = `"instance": {"name": "hard", "demand": {"uri": "hard.csv"}}, "facilities": "40,55,70", "objective": "sum-absolute-regret", "method": "cover"`
	// large has a model that does not fit its memory.
	large = `"instance": {"name": "large", "generate": {"points": 300}}, "facilities": "4,5,6", "objective": "sum-absolute-regret",
		"method": "A1-B", "limits": {"time": "1h", "memory": "32Mi"}`
)

func writeStudy(s shell.Shell, release testenv.Release) {
	s.Run(0, "cp", "-R", release.Root+"/examples/planning", "data")
	s.Write("data/cut-off.csv", cutOff)
	s.Write("data/study.yaml", study)
}

// fillStore has a release store a record of every status in out, and a report on them.
func fillStore(t *testing.T, s shell.Shell, release testenv.Release) {
	if err := solver.Check("A1-B", pcenter.SumAbsoluteRegret); err != nil {
		testenv.Missing(t, err.Error())
	}
	writeStudy(s, release)
	s.Run(1, release.Binary, "run", "data/study.yaml")

	writeHard(s)
	for _, solve := range []string{hard + `, "limits": {"time": "300ms"}`, large} {
		s.Run(0, "env", solverpod.TaskVariable+"="+task(solve), release.Binary, "pod")
	}
	interrupt(t, s, release.Binary, hard)
	recordKill(t, s, release, hard)
	s.Run(0, release.Binary, "report", "out", "--title", storeTitle)
}

func writeHard(s shell.Shell) {
	points, random := "x,y\n", rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		points += fmt.Sprintf("%d,%d\n", random.IntN(1e5), random.IntN(1e5))
	}
	s.Write("data/hard.csv", points)
}

func task(solve string) string {
	return `{"solve": {` + solve + `}, "out": "out", "instances": "data"}`
}

// interrupt stops a solve once it has a plan, which leaves a checkpoint.
func interrupt(t *testing.T, s shell.Shell, program, solve string) {
	pod := exec.CommandContext(t.Context(), program, "pod", "--stdin")
	pod.Dir = s.Dir
	stdin, err := pod.StdinPipe()
	must(t, err)
	stdout, err := pod.StdoutPipe()
	must(t, err)
	must(t, pod.Start())
	_, err = io.WriteString(stdin, task(solve))
	must(t, err)
	lines := bufio.NewScanner(stdout)
	lines.Scan() // The first summary comes before the solver starts.
	for stopped := false; lines.Scan(); {
		if !stopped && strings.Contains(lines.Text(), `"value"`) {
			must(t, stdin.Close())
			stopped = true
		}
	}
	if err := pod.Wait(); pod.ProcessState.ExitCode() != solverpod.ExitInterrupted {
		t.Fatalf("the interrupted solve ends with %v", err)
	}
}

// recordKill runs the report Job of a Campaign whose only pod the kernel has killed.
func recordKill(t *testing.T, s shell.Shell, release testenv.Release, solve string) {
	var list strings.Builder
	packed := gzip.NewWriter(&list)
	fmt.Fprintf(packed, `{"version": 1, "instances": [{"name": "killed"}], "rows": [{"solve": {%s},
		"summary": {"outcome": "OOMKilled", "reason": "OOMKilled", "message": "out of memory", "value": 9, "bound": 6, "seconds": 3}}]}`, solve)
	must(t, packed.Close())
	s.Write("data/solves", list.String())
	s.Run(0, "env", `NESTSOLVE_CLOSING_TASK={"out": "out", "campaign": "killed", "ledger": ["data/solves"]}`, release.Binary, "operator", "close")
}
