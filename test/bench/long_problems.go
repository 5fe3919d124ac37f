package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// longProblems holds the problems of two suites. One core needs about 10 s or more for those of resume, and
// 30 s or more for those of workers.
var longProblems = map[string][]string{
	"resume":  {"pr1002 5,10,15 sum", "pcb442 10,20,30 relative", "eil101 1,2,3,4,5,6,7,8,9,10 sum", "pcb3038 22 sum"},
	"workers": {"lin318 10,20,30,40 sum", "pr1002 10,20,30 relative", "eil101 1,2,3,4,5,6,7,8,9,10,11 sum", "pcb3038 24 sum"},
}

// longLimit is a wall-clock limit that none of them should reach.
const longLimit = 30 * time.Minute

// longTasks returns a task for each selected problem of a suite and each seed.
func (b *benchmark) longTasks(suite string) (tasks []task, err error) {
	names := longProblems[suite]
	if len(b.problems) > 0 {
		names = b.problems
	}
	for _, name := range names {
		p, err := parseProblem(name)
		if err != nil {
			return nil, err
		}
		for _, seed := range b.seeds {
			if t := b.task(p, solver.DefaultMethod, longLimit); b.selects(p) {
				t.Seed = seed
				tasks = append(tasks, t)
			}
		}
	}
	return tasks, nil
}

// parseProblem reads what [problem.String] writes, for a pmed or TSPLIB file.
func parseProblem(name string) (problem, error) {
	if words := strings.Fields(name); len(words) == 3 {
		schedule, err := pcenter.ParseSchedule(words[1], 0)
		for _, objective := range pcenter.Objectives() {
			if p := (problem{Instance: words[0], Schedule: schedule, Objective: objective}); err == nil && strings.HasSuffix(p.String(), " "+words[2]) {
				return p, nil
			}
		}
	}
	return problem{}, fmt.Errorf("%q is not a problem such as \"a280 10,20,30 sum\" or \"pmed1 5,6 relative\"", name)
}

func parseSeeds(list string) (seeds []int64, err error) {
	for word := range strings.SplitSeq(list, ",") {
		seed, err := strconv.ParseInt(word, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a list of seeds such as 1,2,3", list)
		}
		seeds = append(seeds, seed)
	}
	return seeds, nil
}
