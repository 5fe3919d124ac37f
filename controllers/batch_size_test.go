package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"k8s.io/apimachinery/pkg/util/intstr"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
)

func TestAutoPacking(t *testing.T) {
	ended := func(count int, seconds float64) []*v1.NestedSolveStatus {
		return slices.Repeat([]*v1.NestedSolveStatus{{Summary: v1.Summary{Outcome: v1.Optimal, Seconds: seconds}}}, count)
	}
	var killed []*v1.NestedSolveStatus
	for k := range manyPods {
		killed = append(killed, &v1.NestedSolveStatus{Pod: fmt.Sprint(k), Summary: v1.Summary{Outcome: v1.OOMKilled}})
	}
	for _, c := range []struct {
		name                         string
		outcomes                     []*v1.NestedSolveStatus
		remaining, parallelism, free int
		size                         int
		solveTime                    time.Duration
	}{
		{"uses every slot at first", nil, 180, 10, 10, 18, slowSolve},
		{"gives few solves a pod each", nil, 8, 10, 10, 1, slowSolve},
		{"starts small", nil, 20000, 2, 2, firstSize, slowSolve},
		{"leaves no small remainder", nil, 440, 2, 2, 110, slowSolve},
		{"grows with short solves", ended(50, 0.001), 1200, 2, 1, maxAutoSize, 5425 * time.Millisecond},
		{"shrinks toward the end", ended(50, 0.001), 500, 2, 1, 250, slowSolve},
		{"makes no pod for less than its start", ended(50, 0.001), 100, 10, 1, 100, slowSolve},
		{"spreads what was given back over the free slots", ended(50, 0.001), 6, 10, 8, 1, slowSolve},
		{"waits for slow solves while no slot will be free", ended(50, 3600), 1000, 2, 1, 14, maxPodWork},
		{"stays small while pods end early", killed, 600, 2, 1, maxGrowth, 4470 * time.Millisecond},
		{"forgets the slow solves of earlier instances", slices.Concat(ended(1000, 3600), ended(recentSolves, 0.001)), 500, 2, 1, 250, slowSolve},
	} {
		spec := &v1.CampaignSpec{SolvesPerPod: new(intstr.FromString("auto")), Parallelism: int32(c.parallelism)}
		if p := choosePacking(spec, c.outcomes, c.remaining, c.free); p.size != c.size || p.solveTime != c.solveTime || p.podTime > 2*maxPodWork {
			t.Errorf("%s: %+v, want %d solves and %v for each", c.name, p, c.size, c.solveTime)
		}
	}
}

func TestTheLongestBatchHasAValidDeadline(t *testing.T) {
	spec := &v1.CampaignSpec{SolvesPerPod: new(intstr.FromInt32(1000))}
	spec.Limits.Time.Duration = 720 * time.Hour
	p := choosePacking(spec, nil, 1000, 1)
	if seconds := *newPodSpec(program{deadline: p.podTime + spec.Limits.Time.Duration}, nil, v1.Storage{}, &Options{}).ActiveDeadlineSeconds; seconds != 1<<31-1 {
		t.Errorf("the deadline is %d s", seconds)
	}
}

func TestABatchFitsInAJob(t *testing.T) {
	solves := func(instance func(k int) v1.Source) (all []*v1.NestedSolve) {
		for k := range 200 {
			solve := &v1.NestedSolve{}
			solve.Spec.Instance.Source = instance(k)
			all = append(all, solve)
		}
		return all
	}
	for want, instance := range map[int]func(int) v1.Source{
		200:            func(int) v1.Source { return v1.Source{Inline: strings.Repeat("x", 60<<10)} },
		4:              func(k int) v1.Source { return v1.Source{Inline: fmt.Sprint(k, strings.Repeat("x", 60<<10))} },
		1:              func(k int) v1.Source { return v1.Source{Inline: fmt.Sprint(k, strings.Repeat("x", 2*maxBatchBytes))} },
		maxBatchMounts: func(k int) v1.Source { return v1.Source{ConfigMapRef: &v1.KeyRef{Name: fmt.Sprint(k)}} },
	} {
		if got := fitting(solves(instance)); got != want {
			t.Errorf("%d solves fit, want %d", got, want)
		}
	}
}

func TestOnlyAMembersOwnLinesCount(t *testing.T) {
	const stamp, optimum = "2030-01-01T12:00:00.5Z ", `"outcome":"Optimal","exit":0}` + "\n"
	text := stamp + `{"solve":"a",` + optimum +
		stamp + `{"solve":"b","index":1,"last":true}` + "\n" +
		stamp + `{"solve":"b","index":1}` + "\n" + // It came again.
		stamp + `b: {"solve":"b","index":1,` + optimum +
		stamp + `{"solve":"a","index":1,` + optimum +
		stamp + `{"solve":"b","index":2,` + optimum +
		stamp + `{"solve":"b","index":-1,` + optimum +
		strings.Repeat("x", maxLineBytes) + stamp + `{"solve":"b","index":1,` + optimum +
		stamp + `{"solve":"b","index":1,` + strings.TrimSpace(optimum)
	log := batchLog{ended: map[int]batch.Line{}}
	err := eachLine(iotest.HalfReader(strings.NewReader(text)), func(line string) { log.add(line, []member{{name: "a"}, {name: "b"}}, time.Now()) })
	if err != nil || len(log.ended) != 1 || log.newest != (batch.Line{Solve: "b", Index: 1, Last: true}) {
		t.Errorf("%v: the log is %+v", err, log)
	}
}
