package controllers

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

func TestSchedule(t *testing.T) {
	// Each letter is one solve of the Campaign. "." has no NestedSolve, and "u" one that the cache has not seen.
	now := time.Now()
	blockedBy := func(reason, message string) v1.NestedSolveStatus {
		return v1.NestedSolveStatus{Phase: v1.PhaseBlocked, Summary: v1.Summary{Reason: reason, Message: message}}
	}
	endedAt := func(at time.Time, s v1.Summary) v1.NestedSolveStatus {
		return v1.NestedSolveStatus{Summary: s, CompletionTime: &metav1.Time{Time: at}}
	}
	statuses := map[rune]v1.NestedSolveStatus{
		'p': {Phase: v1.PhasePending},
		'q': {Phase: v1.PhaseQueued},
		's': {Phase: v1.PhaseSuspended},
		'c': {Phase: v1.PhaseRunning}, // still connecting to storage
		'r': {Phase: v1.PhaseRunning, StorageReached: true},
		'w': {Phase: v1.PhaseBlocked, StorageReached: true, Summary: storageIsDown}, // waits to store its result
		'b': blockedBy(reasonQuotaExceeded, ""),
		'd': blockedBy(storageIsDown.Reason, ""),
		'f': blockedBy(reasonUnschedulable, clusterFull),
		'n': blockedBy(reasonUnschedulable, "0/3 nodes are available: 3 node(s) didn't match Pod's node affinity/selector."),
		'o': endedAt(now, optimal(61)),
		'e': {Summary: optimal(61), Workers: 1}, // its other workers are stopping
		'y': endedAt(now.Add(-24*time.Hour), optimal(61)),
		'i': endedAt(now, v1.Summary{Outcome: v1.Failed, Reason: reasonInvalidSettings}),
	}
	times := strings.Repeat
	many := times(".", 60)
	for _, c := range []struct {
		name, solves string
		parallelism  int32
		execution    v1.Execution
		want         string
	}{
		{"fills the free slots", "orpu....", 5, v1.Execution{}, "create 2, suspend 0, resume 0, remove 0"},
		{"waits for the workers of a solve that has ended", "oer....", 3, v1.Execution{}, "create 1, suspend 0, resume 0, remove 0"},
		{"starts with ten", many, 50, v1.Execution{}, "create 10, suspend 0, resume 0, remove 0"},
		{"grows as pods start, once one has reached storage", "rccccccccc" + many, 50, v1.Execution{}, "create 20, suspend 0, resume 0, remove 0"},
		{"grows on a result", "occccppppp" + many, 50, v1.Execution{}, "create 10, suspend 0, resume 0, remove 0"},
		{"holds while no pod has reached storage", "cccccccccc" + many, 50, v1.Execution{}, "create 0, suspend 0, resume 0, remove 0"},
		{"holds while those pods fill the cluster", "ccffffqqqq" + many, 50, v1.Execution{}, "create 0, suspend 0, resume 0, remove 0"},
		{"takes no old result or failure as evidence", "yyyyiicc" + many, 50, v1.Execution{}, "create 8, suspend 0, resume 0, remove 0"},
		{"counts started pods as waiting while storage is down", "orccd" + many, 50, v1.Execution{}, "create 6, suspend 0, resume 0, remove 0"},
		{"creates all when all are queued", "qqqqqqqqqq" + many, 50, v1.Execution{}, "create 40, suspend 0, resume 0, remove 0"},
		{"creates all on a full cluster", "ffffffffff" + many, 50, v1.Execution{}, "create 40, suspend 0, resume 0, remove 0"},
		{"creates all on a cluster that its pods have filled", "rcpfffffff" + many, 50, v1.Execution{}, "create 40, suspend 0, resume 0, remove 0"},
		{"holds while no node suits", "nnnnnnnnnn" + many, 50, v1.Execution{}, "create 0, suspend 0, resume 0, remove 0"},
		{"holds on a full cluster while one is blocked", "rdffffffff" + many, 50, v1.Execution{}, "create 0, suspend 0, resume 0, remove 0"},
		{"leaves ten blocked on nodes", times("d", 14) + "fq" + many, 50, v1.Execution{}, "create 0, suspend 4, resume 0, remove 0"},
		{"suspends no pod that holds a result", "dd" + times("w", 12) + many, 50, v1.Execution{}, "create 0, suspend 2, resume 0, remove 0"},
		{"leaves Jobs that wait for quota", times("b", 14) + many, 50, v1.Execution{}, "create 0, suspend 0, resume 0, remove 0"},
		{"resumes with slow start", times("s", 30) + many, 50, v1.Execution{}, "create 0, suspend 0, resume 10, remove 0"},
		{"shrinks while one is blocked", "oooorrrrbp" + many, 50, v1.Execution{}, "create 8, suspend 0, resume 0, remove 0"},
		{"lets running solves finish", "prrr.", 2, v1.Execution{}, "create 0, suspend 1, resume 0, remove 0"},
		{"resumes no more than fit", "sss.", 2, v1.Execution{}, "create 0, suspend 0, resume 2, remove 0"},
		{"suspends all", "orp.", 9, v1.Execution{Suspend: true}, "create 0, suspend 2, resume 0, remove 0"},
		{"moves with its storage", "or", 9, v1.Execution{Storage: &v1.Storage{Prefix: "new"}}, "create 0, suspend 0, resume 0, remove 2"},
		{"keeps results under a new Secret", "o", 9, v1.Execution{Storage: &v1.Storage{SecretRef: &v1.NameRef{Name: "new"}}}, "create 0, suspend 0, resume 0, remove 0"},
		{"tries corrected pod settings", "oi", 9, v1.Execution{Pod: &v1.PodSettings{PriorityClassName: "low"}}, "create 0, suspend 0, resume 0, remove 1"},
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
		todo := schedule(spec, newSolveSet(spec, cells, children, func(name string) bool { return name[0] == 'u' }, nil), now)
		changed := map[bool]int{}
		for _, u := range todo.update {
			changed[u.execution.Suspend]++
		}
		if got := fmt.Sprintf("create %d, suspend %d, resume %d, remove %d", len(todo.create), changed[true], changed[false], len(todo.remove)); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}
