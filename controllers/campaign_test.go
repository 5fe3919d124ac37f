package controllers

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
)

const oneSolve = `instances: [{uri: a.tsp, facilities: ["4,5"]}]` + "\n"

func TestCampaignRunsToItsReport(t *testing.T) {
	env := newEnvironment(t)
	env.options.MetricsAddress, env.options.ProbeAddress = testenv.FreeAddress(t, "127.0.0.1"), testenv.FreeAddress(t, "127.0.0.1")
	env.operate()
	node := env.runPods(func(s v1.Solve) (int32, v1.Summary) {
		switch s.Instance.Name {
		case "hard":
			return solverpod.ExitStored, v1.Summary{Outcome: v1.TimeLimit, Value: new(10.0), Bound: new(9.0), Gap: new(0.1), Seconds: 15}
		case "broken":
			return solverpod.ExitGiveUp, v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: "broken.tsp:7: cut short"}
		}
		return allOptimal(s)
	})
	c := env.newCampaign("study", `instances: [{uri: "{easy,hard,broken}.tsp", facilities: ["4,5"]}]`+"\nseeds: [1, 2]\nparallelism: 2")
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)

	want := v1.CampaignStatus{
		ObservedGeneration: 1, Alarm: reasonSolvesFailed, Phase: v1.PhaseFailed, Results: "s3://solves/lab",
		Counts:  v1.Counts{Total: 6, Optimal: 2, TimeLimit: 2, Failed: 2},
		Display: v1.Display{Progress: "6/6", Gap: "10%", Time: "36.0s"},
		Methods: []v1.MethodSummary{{Method: "cover", Objective: v1.SumAbsoluteRegret, Total: 6, Finished: 4, Solved: 2, Failed: 2,
			MeanGap: new(0.05), MaxGap: new(0.1), ShiftedGeometricMeanSeconds: new(7.0)}},
	}
	if diff := cmp.Diff(want, c.Status, cmpopts.EquateApprox(1e-12, 0), cmpopts.IgnoreFields(want, "Conditions", "CompletionTime", "Report")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	env.contains(env.awaitCondition(c, v1.ConditionFailed, reasonSolvesFailed), "broken.tsp:7: cut short")
	env.contains(env.awaitCondition(c, v1.ConditionReported, reasonReportStored), "s3://solves/lab/campaigns/"+env.namespace+"/study/report.html")
	if node.ended() != 7 || node.peak > 2 {
		t.Errorf("%d pods, %d at once; want one for each solve and one for the report, 2 at once", node.ended(), node.peak)
	}

	var solveLists corev1.ConfigMapList
	env.must(env.List(t.Context(), &solveLists, client.InNamespace(env.namespace)))
	entries, err := campaign.ReadLedger(bytes.NewReader(solveLists.Items[0].BinaryData[solveListKey]))
	if counts, _ := campaign.Summarize(entries); err != nil || counts != want.Counts {
		t.Errorf("the report Job was given %+v: %v", counts, err)
	}
	env.contains(env.fetch("http://"+env.options.MetricsAddress+"/metrics"), `nestsolve_campaign_solves{campaign="study",campaign_namespace="`+env.namespace+`",state="TimeLimit"} 2`)
	env.contains(env.fetch("http://"+env.options.ProbeAddress+"/readyz"), "ok")

	env.edit(c, `spec: {instances: [{uri: "{easy,new}.tsp", facilities: ["4,5"]}]}`)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	if c.Status.Phase != v1.PhaseComplete || c.Status.Alarm != "" || node.pods[c.Name] != 2 {
		t.Errorf("after an edit: %+v, and %d report Jobs", c.Status, node.pods[c.Name])
	}
	node.checkEachRanOnce(env, c, 4)
}

func TestDisagreementSetsTheAlarmField(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	env.runPods(func(s v1.Solve) (int32, v1.Summary) {
		summary := optimal(float64(60 + s.Seed))
		summary.Problem = "same"
		return solverpod.ExitStored, summary
	})
	c := env.newCampaign("study", oneSolve+"seeds: [1, 2]")
	env.contains(env.awaitCondition(c, v1.ConditionDisagreement, reasonDisagreement), "(seed 2) proves a bound of 62, but cover (seed 1) has a plan of value 61")
	if c.Status.Alarm != v1.ConditionDisagreement {
		t.Errorf("the alarm is %q", c.Status.Alarm)
	}
	env.awaitEvent(c, reasonDisagreement)
	env.awaitHealth(c, "Ready=False/BoundExceedsValue Stalled=True/BoundExceedsValue")
}

func TestTurningProofsOnRunsEverySolveAgain(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	env.runPods(func(s v1.Solve) (int32, v1.Summary) {
		if s.Proofs {
			return solverpod.ExitStored, optimal(2)
		}
		return solverpod.ExitStored, optimal(1)
	})
	c := env.newCampaign("study", oneSolve)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	env.edit(c, "spec: {proofs: true}")
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	solves := slices.DeleteFunc(env.solves(), func(s v1.NestedSolve) bool { return !s.Spec.Proofs })
	if len(solves) != 1 || *solves[0].Status.Value != 2 {
		t.Errorf("the solves with proofs are %+v", solves)
	}
}

func TestSuspendAndParallelism(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", oneSolve+"seeds: [1, 2, 3]\nparallelism: 1")
	first := env.start(env.nextPod())
	env.edit(c, "spec: {parallelism: 2}")
	second := env.start(env.nextPod())
	await(env, c, func() bool { return c.Status.Counts.Running == 2 })

	env.edit(c, "spec: {suspend: true}")
	env.stopOnSignal(first, v1.Summary{})
	env.stopOnSignal(second, v1.Summary{})
	env.awaitCondition(c, v1.ConditionSuspended, reasonSuspended)
	env.awaitJobs(0)

	env.edit(c, "spec: {suspend: false, parallelism: 1}")
	node := env.runPods(allOptimal)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	node.checkEachRanOnce(env, c, 3)
	for _, solve := range env.solves() {
		if solve.Status.Failures != 0 {
			t.Errorf("%s has a failure counted for its suspension", solve.Name)
		}
	}
}

func TestAnInvalidEditKeepsExistingSolves(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", oneSolve+"parallelism: 1")
	pod := env.start(env.nextPod())
	env.edit(c, `spec: {instances: [{uri: "a{1..9999999}.tsp", facilities: ["4,5"]}]}`)
	env.contains(env.awaitCondition(c, v1.ConditionFailed, reasonInvalidSpec), "more than the 20000")
	env.edit(c, `spec: {instances: [{uri: a.tsp, facilities: ["4,5"]}]}`)
	env.exit(pod, solverpod.ExitStored, optimal(61))
	await(env, c, func() bool { return c.Status.Phase == v1.PhaseReporting && c.Status.Counts.Optimal == 1 })
	if meta.FindStatusCondition(c.Status.Conditions, v1.ConditionFailed) != nil {
		t.Errorf("still failed: %+v", c.Status.Conditions)
	}
}

func TestReportJobWaitsForStorageAndGivesUpOnCrashes(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", oneSolve+"retries: 0")
	env.exit(env.nextPod(), solverpod.ExitStored, optimal(61))
	env.exit(env.nextPod(), solverpod.ExitStorage, v1.Summary{Message: "connection refused"})
	env.contains(env.awaitCondition(c, v1.ConditionBlocked, solverpod.ReasonStorageUnavailable), "connection refused")
	env.exit(env.nextPod(), solverpod.ExitRetry, v1.Summary{Message: "no such plot"})
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	if reported := meta.FindStatusCondition(c.Status.Conditions, v1.ConditionReported); reported.Status != metav1.ConditionFalse ||
		!strings.Contains(reported.Message, "no such plot") || c.Status.Alarm != reasonReportFailed {
		t.Errorf("%+v, alarm %q", reported, c.Status.Alarm)
	}
	env.edit(c, "spec: {retries: 1}")
	env.report(env.nextPod(), exitStatus(0, "", ""))
	env.awaitCondition(c, v1.ConditionReported, reasonReportStored)
}

func TestFaultCampaignDeletedAndAppliedAgain(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	name, spec := strings.Repeat("very.long-", 24)+"name", `instances: [{uri: "../Ünï $(HOME) `+strings.Repeat("x", 150)+`{1,2}.tsp", facilities: ["4"]}]`+"\nparallelism: 2"
	c := env.newCampaign(name, spec)
	env.awaitPods(2)
	stop()
	env.must(env.Delete(t.Context(), c))
	env.awaitJobs(0)
	env.awaitPods(0)
	if left := env.solves(); len(left) > 0 {
		t.Fatalf("%d NestedSolves outlived their Campaign", len(left))
	}

	env.operate()
	node := env.runPods(allOptimal)
	c = env.newCampaign(name, spec)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	env.must(env.Delete(t.Context(), c, client.PropagationPolicy(metav1.DeletePropagationOrphan)))
	env.eventually(func() string {
		return unless(env.Get(t.Context(), client.ObjectKeyFromObject(c), c) != nil, "there: the deleted Campaign")
	})
	c = env.newCampaign(name, spec)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	node.checkEachRanOnce(env, c, 2)
}
