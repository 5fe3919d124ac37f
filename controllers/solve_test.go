package controllers

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

var midway = v1.Summary{Value: new(64.0), Bound: new(60.0), Gap: new(0.0625), Seconds: 90}

// finish ends the next pod with a result, and checks how the earlier attempts were counted.
func (env *testEnvironment) finish(solve *v1.NestedSolve, restarts int32) {
	env.Helper()
	env.exit(env.nextPod(), solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	if s := solve.Status; s.Failures != 0 || s.Restarts != restarts || len(s.Conditions) != 2 {
		env.Errorf("want no failure, %d restarts, and Complete and Ready alone: %+v", restarts, s)
	}
}

func TestPodsAreAsTheManifestSays(t *testing.T) {
	env := newEnvironment(t)
	env.options.ImagePullSecrets = []string{"ours"}
	env.operate()
	env.newSolve("one", `instance: {demand: {configMapRef: {name: files, key: d.csv}}, sites: {uri: "$(AWS_SECRET_ACCESS_KEY)"}}
limits: {time: 10m, memory: 1Gi}
pod:
  labels: {team: or, nestsolve.dev/role: other, job-name: other}
  annotations: {note: text, nestsolve.dev/owner: other, karpenter.sh/do-not-disrupt: "false"}
  nodeSelector: {cpu: epyc}
  affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: a, operator: Exists}]}]}}}
  tolerations: [{key: spot, operator: Exists}]
  serviceAccountName: solver
  imagePullSecrets: [{name: mine}]`)
	pod := env.nextPod()
	spec, container, task := pod.Spec, pod.Spec.Containers[0], taskOf(pod)
	source := spec.Volumes[0].Projected.Sources[0].ConfigMap
	annotations := map[string]string{
		"note": "text", ownerAnnotation: "one", "karpenter.sh/do-not-disrupt": "false", "cluster-autoscaler.kubernetes.io/safe-to-evict": "false",
	}
	for name, pair := range map[string][2]any{
		"labels":       {"or solver one", pod.Labels["team"] + " " + pod.Labels[v1.RoleLabel] + " " + pod.Labels[v1.SolveLabel]},
		"annotations":  {annotations, pod.Annotations},
		"placement":    {"epyc spot solver", spec.NodeSelector["cpu"] + " " + spec.Tolerations[0].Key + " " + spec.ServiceAccountName},
		"affinity":     {true, spec.Affinity.NodeAffinity != nil},
		"pull secrets": {[]corev1.LocalObjectReference{{Name: "ours"}, {Name: "mine"}}, spec.ImagePullSecrets},
		"limits":       {"1 1Gi", container.Resources.Limits.Cpu().String() + " " + container.Resources.Limits.Memory().String()},
		"requests":     {container.Resources.Limits, container.Resources.Requests},
		"deadline":     {10*time.Minute + solverpod.Overhead, time.Duration(*spec.ActiveDeadlineSeconds) * time.Second},
		"token":        {false, *spec.AutomountServiceAccountToken},
		"secret":       {"default-keys", container.Env[1].ValueFrom.SecretKeyRef.Name},
		"storage":      {&defaultStorage, task.Storage},
		"contact":      {30 * time.Second, task.ContactPatience},
		"file":         {map[string]string{"configmap://" + source.Name + "/" + source.Items[0].Key: container.VolumeMounts[0].MountPath + "/" + source.Items[0].Path}, task.Files},
		"expansion":    {false, strings.Contains(container.Env[0].Value, "$")},
	} {
		if diff := cmp.Diff(pair[0], pair[1]); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestPodsAskAutoscalersToKeepTheirNodes(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	env.newCampaign("study", oneSolve)
	for range 2 { // the solve and the report
		pod := env.nextPod()
		if a := pod.Annotations; a["karpenter.sh/do-not-disrupt"] != "true" || a["cluster-autoscaler.kubernetes.io/safe-to-evict"] != "false" {
			t.Errorf("%s has the annotations %v", pod.Name, a)
		}
		env.exit(pod, solverpod.ExitStored, optimal(61))
	}
}

func TestLiveFiguresAndCleanUp(t *testing.T) {
	env := newEnvironment(t)
	env.options.ProgressInterval = 100 * time.Millisecond
	env.operate()
	solve := env.newSolve("one", "")
	pod := env.start(env.nextPod())
	env.logs.Store(pod.Name, "a note\n"+asLine(midway)+`{"value": 1`)
	await(env, solve, func() bool {
		return solve.Status.Phase == v1.PhaseRunning && solve.Status.Display == v1.Display{Value: "64", Gap: "6.25%", Time: "1m30s"}
	})
	env.exit(pod, solverpod.ExitStored, optimal(61))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.awaitJobs(1)
	env.edit(solve, "spec: {ttlSecondsAfterFinished: 2}")
	env.awaitJobs(0)
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
}

func TestAnUpperBoundIsNotShownAsExact(t *testing.T) {
	rough := v1.Summary{Value: new(0.25), ValueIsUpperBound: true}
	solve := &v1.NestedSolve{}
	for _, step := range []struct {
		observation observation
		want        string
	}{
		{observation{state: interrupted, summary: rough}, "<=0.25"},
		{observation{state: pending}, "<=0.25"},
		{observation{state: interrupted, summary: v1.Summary{Value: new(0.2)}}, "0.2"},
	} {
		recordObservation(&solve.Status, step.observation, false, time.Now())
		if describeSolve(solve); solve.Status.Display.Value != step.want {
			t.Errorf("the value is shown as %q, want %q", solve.Status.Display.Value, step.want)
		}
	}
}

func TestFaultEvictionPreemptionAndDeletionUseNoRetry(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "retries: 0")
	evicted := env.start(env.nextPod())
	env.must(env.SubResource("eviction").Create(t.Context(), evicted, &policyv1.Eviction{ObjectMeta: env.named(evicted.Name)}))
	env.stopOnSignal(evicted, midway)

	preempted := env.start(env.nextPod())
	killed := exitStatus(137, "Error", asLine(midway))
	killed.Conditions = []corev1.PodCondition{{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue, Reason: corev1.PodReasonPreemptionByScheduler}}
	env.report(preempted, killed)

	vanished := env.start(env.nextPod())
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseRunning && solve.Status.Display.Value == "64" })
	env.must(env.Delete(t.Context(), vanished, client.GracePeriodSeconds(0)))
	env.report(vanished, corev1.PodStatus{Phase: corev1.PodFailed}) // as the pod garbage collector does
	env.finish(solve, 3)
	env.awaitEvent(solve, solverpod.ReasonInterrupted)
	env.awaitJobs(1)
}

func TestFaultNodeLoss(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	env.must(env.Create(t.Context(), &corev1.Node{
		ObjectMeta: metav1.ObjectMeta{Name: env.namespace},
		Spec:       corev1.NodeSpec{Taints: []corev1.Taint{{Key: corev1.TaintNodeUnreachable, Effect: corev1.TaintEffectNoExecute}}},
	}))
	solve := env.newSolve("one", `retries: 0
pod: {tolerations: [{key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 1}]}`)
	pod := env.start(env.nextPod())
	await(env, pod, func() bool { return pod.DeletionTimestamp != nil })
	// No kubelet ever confirms the deletion. A shorter grace period only spares the test a minute.
	env.must(env.Delete(t.Context(), pod, client.GracePeriodSeconds(1)))
	env.finish(solve, 1)
	await(env, pod, func() bool { return pod.Status.Phase == corev1.PodRunning })
}

func TestFaultNodeLossWithoutEviction(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "retries: 0\npod: {tolerations: [{operator: Exists}]}")
	pod := env.start(env.nextPod())
	// The node's last status update, so long ago that the pod is overdue in a few seconds.
	status := runningStatus()
	age := time.Duration(*pod.Spec.ActiveDeadlineSeconds)*time.Second + overdueAfter - 3*time.Second
	status.ContainerStatuses[0].State.Running.StartedAt.Time = time.Now().Add(-age)
	env.report(pod, status)
	env.awaitEvent(solve, solverpod.ReasonInterrupted)
	await(env, pod, func() bool { return pod.DeletionTimestamp != nil })
	env.must(env.Delete(t.Context(), pod, client.GracePeriodSeconds(1)))
	env.finish(solve, 1)
}

func TestFaultPodGoneWhileTheOperatorWasDown(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	solve := env.newSolve("one", "retries: 0")
	pod := env.nextPod()
	stop()
	env.exit(pod, solverpod.ExitStored, optimal(61))
	env.eventually(func() string { return unless(jobFinished(&env.jobs()[0]), "no end of the Job") })
	env.must(env.Delete(t.Context(), pod))
	env.operate()
	env.finish(solve, 1)
}

func TestFaultFailuresThatAreFinal(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	killed := env.newSolve("killed", "")
	env.report(env.nextPod(), exitStatus(137, "OOMKilled", asLine(midway)))
	env.awaitCondition(killed, v1.ConditionFailed, reasonOOMKilled)
	if s := killed.Status; s.Outcome != v1.OOMKilled || *s.Value != 64 || *s.Bound != 60 {
		t.Errorf("%+v", s)
	}

	bad := env.newSolve("bad", "")
	env.exit(env.nextPod(), solverpod.ExitGiveUp, v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: "a.tsp:3: NaN"})
	env.contains(env.awaitCondition(bad, v1.ConditionFailed, solverpod.ReasonInvalidInput), "a.tsp:3: NaN")
	env.awaitEvent(bad, solverpod.ReasonInvalidInput)

	crashing := env.newSolve("crashing", "retries: 1")
	for range 2 {
		env.report(env.nextPod(), exitStatus(2, "Error", strings.Repeat("pänic ", 500)+"the end"))
	}
	env.contains(env.awaitCondition(crashing, v1.ConditionFailed, reasonCrashed), "the end")

	env.contains(env.awaitCondition(env.newSolve("turning", "facilities: 1,3,2"), v1.ConditionFailed, reasonInvalidSpec), "the counts turn")
	env.contains(env.awaitCondition(env.newSolve("label", `pod: {labels: {"a b": c}}`), v1.ConditionFailed, reasonInvalidSettings), `"a b"`)
	env.awaitJobs(4)

	var failed v1.NestedSolveList
	env.must(env.List(t.Context(), &failed, client.InNamespace(env.namespace), client.MatchingFields{"status.phase": string(v1.Failed)}))
	if len(failed.Items) != 4 {
		t.Errorf("%d solves are selected as Failed, want all but the killed one", len(failed.Items))
	}
}

func TestFaultAnUnexplainedKillSuggestsMoreMemory(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "retries: 0")
	env.report(env.nextPod(), exitStatus(137, "Error", asLine(midway)))
	env.contains(env.awaitCondition(solve, v1.ConditionFailed, reasonCrashed), "limits.memory")
}

func TestFaultStorageDown(t *testing.T) {
	env := newEnvironment(t)
	env.options.ProgressInterval = 100 * time.Millisecond
	env.operate()
	solve := env.newSolve("one", "retries: 0")
	down := v1.Summary{Reason: solverpod.ReasonStorageUnavailable, Message: "connection refused"}
	env.exit(env.nextPod(), solverpod.ExitStorage, down)
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, down.Reason), down.Message)
	env.awaitEvent(solve, down.Reason)

	pod := env.start(env.nextPod())
	env.logs.Store(pod.Name, asLine(midway))
	await(env, solve, func() bool {
		return solve.Status.Phase == v1.PhaseRunning && meta.FindStatusCondition(solve.Status.Conditions, v1.ConditionBlocked) == nil
	})
	env.logs.Store(pod.Name, asLine(down))
	env.awaitCondition(solve, v1.ConditionBlocked, down.Reason)
	env.exit(pod, solverpod.ExitStorage, down)
	env.finish(solve, 2)
}

func TestFaultAnUnstoredResultKeepsItsLog(t *testing.T) {
	env := newEnvironment(t)
	env.options.ProgressInterval = 100 * time.Millisecond
	env.operate()
	solve := env.newSolve("one", "ttlSecondsAfterFinished: 0")
	unstored := midway
	unstored.Problem, unstored.Reason, unstored.Message = "hash", solverpod.ReasonStorageUnavailable, "the result waits to be stored"
	first := env.start(env.nextPod())
	env.logs.Store(first.Name, asLine(unstored))
	env.awaitCondition(solve, v1.ConditionBlocked, unstored.Reason)
	env.exit(first, solverpod.ExitStorage, unstored)

	// Attempts that solved nothing leave no Job behind.
	env.exit(env.nextPod(), solverpod.ExitStorage, v1.Summary{Reason: unstored.Reason})
	last := env.nextPod()
	if jobs := env.jobs(); len(jobs) != 2 || jobs[0].Name != first.OwnerReferences[0].Name {
		t.Fatalf("%d Jobs, want that of %s and the current one", len(jobs), first.Name)
	}
	env.awaitEvent(solve, reasonResultNotStored)
	env.exit(last, solverpod.ExitStored, optimal(61))
	env.awaitJobs(0)
}

// The test acts as Kueue does: it resumes the Job to admit it, and suspends it to evict it.
// The operator sees the Job's second admission before it sees that the first pod has gone.
func TestFaultKueueAdmitsAndEvicts(t *testing.T) {
	env := newEnvironment(t)
	env.operateSeeingLate("pods")
	solve := env.newSolve("one", "queueName: research\nretries: 0")
	job := &env.awaitJobs(1)[0]
	if job.Labels[queueLabel] != "research" || !*job.Spec.Suspend {
		t.Fatalf("labels %v, suspend %v", job.Labels, *job.Spec.Suspend)
	}
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })
	env.edit(job, "spec: {suspend: false}")
	pod := env.start(env.nextPod())
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseRunning })
	env.edit(job, "spec: {suspend: true}")
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })
	env.stopOnSignal(pod, midway)
	env.eventually(func() string {
		return unless(env.Get(t.Context(), client.ObjectKeyFromObject(pod), pod.DeepCopy()) != nil, "there: the stopped pod")
	})
	env.edit(job, "spec: {suspend: false}")
	env.finish(solve, 0)
}
