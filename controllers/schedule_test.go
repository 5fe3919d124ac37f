package controllers

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

func TestSchedule(t *testing.T) {
	// Each letter is one solve of the Campaign. "." has no NestedSolve, and "u" one that the cache has not seen.
	statuses := map[rune]v1.NestedSolveStatus{
		'p': {Phase: v1.PhasePending}, 'q': {Phase: v1.PhaseQueued}, 'b': {Phase: v1.PhaseBlocked},
		'r': {Phase: v1.PhaseRunning}, 's': {Phase: v1.PhaseSuspended}, 'o': {Summary: v1.Summary{Outcome: v1.Optimal}},
		'i': {Summary: v1.Summary{Outcome: v1.Failed, Reason: reasonInvalidSettings}},
	}
	many := strings.Repeat(".", 60)
	for _, c := range []struct {
		name, solves string
		parallelism  int32
		execution    v1.Execution
		want         string
	}{
		{"fills the free slots", "orpu....", 5, v1.Execution{}, "create 2, suspend 0, resume 0, remove 0"},
		{"probes before it floods", many, 50, v1.Execution{}, "create 10, suspend 0, resume 0, remove 0"},
		{"widens as pods start or queue", "rrrrrqqqqq" + many, 50, v1.Execution{}, "create 20, suspend 0, resume 0, remove 0"},
		{"narrows while one is blocked", "oooorrrrbp" + many, 50, v1.Execution{}, "create 8, suspend 0, resume 0, remove 0"},
		{"lets running solves finish", "prrr.", 2, v1.Execution{}, "create 0, suspend 1, resume 0, remove 0"},
		{"resumes no more than fit", "sss.", 2, v1.Execution{}, "create 0, suspend 0, resume 2, remove 0"},
		{"suspends all", "orp.", 9, v1.Execution{Suspend: true}, "create 0, suspend 2, resume 0, remove 0"},
		{"moves with its storage", "or", 9, v1.Execution{Storage: &v1.Storage{Prefix: "new"}}, "create 0, suspend 0, resume 0, remove 2"},
		{"keeps results under a new Secret", "o", 9, v1.Execution{Storage: &v1.Storage{SecretRef: &v1.NameRef{Name: "new"}}}, "create 0, suspend 0, resume 0, remove 0"},
		{"tries mended pod settings", "oi", 9, v1.Execution{Pod: &v1.PodSettings{PriorityClassName: "low"}}, "create 0, suspend 0, resume 0, remove 1"},
	} {
		var cells []campaign.Cell
		var children []v1.NestedSolve
		for k, letter := range c.solves {
			name := string(letter) + strconv.Itoa(k)
			cells = append(cells, campaign.Cell{Name: name})
			if status, exists := statuses[letter]; exists {
				child := v1.NestedSolve{ObjectMeta: metav1.ObjectMeta{Name: name}, Status: status}
				child.Spec.Suspend = letter == 's'
				children = append(children, child)
			}
		}
		spec := &v1.CampaignSpec{Parallelism: c.parallelism, Execution: c.execution}
		todo := schedule(spec, newRoster(spec, cells, children, func(name string) bool { return name[0] == 'u' }, nil))
		changed := map[bool]int{}
		for _, u := range todo.update {
			changed[u.execution.Suspend]++
		}
		if got := fmt.Sprintf("create %d, suspend %d, resume %d, remove %d", len(todo.create), changed[true], changed[false], len(todo.remove)); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}
