//go:build e2e

package e2e_test

import (
	"strings"
	"testing"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestRunningCampaignCanBeWatchedAndChanged(t *testing.T) {
	install(t)
	l := newLab(t)
	l.apply(l.manifest("study", instances(hard), hardLimits, "parallelism: 1", "ttlSecondsAfterFinished: 0"))
	live := l.solving()
	if row := strings.Fields(l.kubectl("get", "solve", live.Name, "--no-headers")); len(row) != 7 || !strings.HasSuffix(row[4], "%") {
		t.Errorf("kubectl get prints %q, want a live value, gap and time", row)
	}

	l.patch(`{parallelism: 2, ` + instances(hard, easy) + `}`)
	l.succeed("study", v1.Counts{Total: 2, Optimal: 1, TimeLimit: 1})
	for _, solve := range l.solves("study") {
		if solve.Status.Restarts > 0 || solve.Status.Resumed {
			t.Errorf("the change disturbed %s: %+v", solve.Name, solve.Status)
		}
	}
	eventually(t, "the finished Jobs are cleaned up", func() bool { return len(l.jobs())+len(l.pods()) == 0 })

	// A complete Campaign takes up more work, and reports again.
	l.patch(`{seeds: [1, 2], ` + instances(easy) + `}`)
	eventually(t, "the new seed is solved", func() bool { return l.campaign("study").Status.Counts == allOptimal(2) })
	l.succeed("study", allOptimal(2))
	if table := l.reportFile("study", "results.csv"); strings.Count(table, ",Optimal,") != 2 {
		t.Errorf("the report is stale:\n%s", table)
	}

	metrics := l.kubectl("get", "--raw", "/api/v1/namespaces/"+system+"/services/nestsolve-metrics:metrics/proxy/metrics")
	wantText(t, metrics, "controller_runtime_reconcile_total", "nestsolve_")
}
