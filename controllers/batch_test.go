package controllers

import (
	"slices"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	fourSolves = `instances: [{uri: "{a,b,c,d}.tsp", facilities: ["4"]}]` + "\n"
	onePod     = fourSolves + "solvesPerPod: 4\nparallelism: 1\n"

	phaseOptimal = v1.Phase(v1.Optimal)
)

// midBatch applies a Campaign with one pod, in which a has ended and b runs.
func (env *testEnvironment) midBatch(spec string) (*v1.Campaign, *batchPod) {
	env.Helper()
	c := env.newCampaign("study", spec)
	p := env.startBatch("a b c d")
	p.end(solverpod.ExitStored, optimal(61))
	p.print(midway)
	env.wantStatus(p.solve(0), phaseOptimal, 0, 0)
	running := p.solve(1)
	await(env, running, func() bool { return running.Status.Phase == v1.PhaseRunning && running.Status.Value != nil })
	return c, p
}

func TestEachSolveOfAPodHasItsOwnStatus(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c, p := env.midBatch(onePod + "retries: 1")
	if s := env.wantStatus(p.solve(1), v1.PhaseRunning, 0, 0); *s.Value != *midway.Value || s.Pod != p.pod.Name || !s.StorageReached {
		t.Errorf("the running solve is %+v", s)
	}
	if s := env.wantStatus(p.solve(2), v1.PhasePending, 0, 0); s.ObservedGeneration != -1 {
		t.Errorf("a waiting solve has cost a write: %+v", s)
	}
	await(env, c, func() bool { return c.Status.Counts == v1.Counts{Total: 4, Optimal: 1, Running: 1, Pending: 2} })
	if job := env.jobs()[0]; !metav1.IsControlledBy(&job, c) || job.Labels[v1.RoleLabel] != roleSolver || *p.pod.Spec.AutomountServiceAccountToken {
		t.Errorf("the Job is %+v", job)
	}

	p.end(solverpod.ExitGiveUp, v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonInvalidInput, Message: "line 3"})
	p.end(solverpod.ExitRetry, v1.Summary{Outcome: v1.Failed, Reason: solverpod.ReasonDownloadFailed})
	p.end(solverpod.ExitStored, optimal(7))
	p.terminate(0, "Completed")
	if s := env.wantStatus(p.solve(1), v1.PhaseFailed, 1, 0); s.Message != "line 3" || s.Value != nil {
		t.Errorf("the bad solve is %+v", s)
	}
	if s := env.wantStatus(p.solve(3), phaseOptimal, 0, 0); *s.Value != 7 || s.Pod != p.pod.Name {
		t.Errorf("the last solve is %+v", s)
	}
	env.startBatch("c").finish()
	env.wantStatus(p.solve(2), phaseOptimal, 1, 0)

	env.exit(env.nextPod(), 0, v1.Summary{})
	env.awaitCondition(c, v1.ConditionFailed, reasonSolvesFailed)
	env.awaitJobs(3) // They are kept for their logs.
}

func TestAPodGivesBackWhatWaitsBehindASlowSolve(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c, p := env.midBatch(fourSolves + "solvesPerPod: auto\nparallelism: 1\nttlSecondsAfterFinished: 0")
	if spec := taskOf(p.pod).Batch; spec.SolveTime != slowSolve {
		t.Errorf("the pod gives back after %v", spec.SolveTime)
	}
	env.edit(c, "spec: {parallelism: 2}")
	env.wantSolves(c, 4)
	if jobs := env.jobs(); len(jobs) != 1 {
		t.Fatalf("%d Jobs while the first pod may still reach every solve", len(jobs))
	}
	p.giveBack()
	env.startBatch("c d").finish()
	env.wantStatus(p.solve(3), phaseOptimal, 0, 0)
	env.wantStatus(p.solve(1), v1.PhaseRunning, 0, 0)
	p.finish()
	env.wantStatus(p.solve(1), phaseOptimal, 0, 0)
	env.exit(env.nextPod(), 0, v1.Summary{})
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	env.awaitJobs(0)
}

func TestParallelismCountsPods(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", `instances: [{uri: "{1..20}.tsp", facilities: ["4"]}]`+"\nsolvesPerPod: 3\nparallelism: 4")
	running := env.start(&env.awaitPods(4)[0])
	env.wantSolves(c, 15)
	env.wantStatus(env.batchOf(running).solve(0), v1.PhaseRunning, 0, 0)
	env.edit(c, "spec: {parallelism: 1}")
	if job := env.awaitJobs(1)[0]; job.Name != jobNameOf(running) {
		t.Errorf("%s was kept in place of the Job that runs", job.Name)
	}
	env.awaitPods(0)
	env.batchOf(running).finish()

	// The solves that were made for shared pods get one each, and later ones make their own.
	env.edit(c, "spec: {solvesPerPod: 1, parallelism: 20}")
	await(env, c, func() bool { return c.Status.ObservedGeneration == c.Generation })
	env.runPods(allOptimal)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	env.awaitSolves(20, func(s v1.NestedSolve) bool { return s.Status.Outcome == v1.Optimal && s.Status.Restarts == 0 })
	if !slices.ContainsFunc(env.jobs(), func(job batchv1.Job) bool { return job.Labels[v1.SolveLabel] != "" }) {
		t.Error("no solve had a Job of its own")
	}
}

func TestABatchHasEachInstanceAndConfigMapOnce(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	env.newCampaign("study", `instances: [{uri: a.tsp, facilities: ["4", "5"]}, {configMapRef: {name: data, key: b.tsp}, facilities: ["4", "5"]}]
solvesPerPod: 4
limits: {time: 1h}`)
	p := env.startBatch("a a b b")
	task, spec := taskOf(p.pod), p.pod.Spec
	if task.Batch.Next[0].Instance.Name != "" || task.Batch.Scratch != spec.Containers[0].VolumeMounts[1].MountPath || spec.Volumes[1].EmptyDir == nil {
		t.Errorf("the task is %+v, with the volumes %+v", task.Batch, spec.Volumes)
	}
	if sources := spec.Volumes[0].Projected.Sources; len(sources) != 1 || !*sources[0].ConfigMap.Optional {
		t.Errorf("the pod mounts %+v", sources)
	}
	if deadline := time.Duration(*spec.ActiveDeadlineSeconds) * time.Second; deadline < 4*time.Hour+solverpod.Overhead {
		t.Errorf("four solves of an hour have %v", deadline)
	}

	p.end(solverpod.ExitStored, optimal(61))
	p.end(solverpod.ExitStored, optimal(61))
	p.end(solverpod.ExitRetry, v1.Summary{Outcome: v1.Failed, Reason: reasonConfigMapMissing})
	alone := env.nextPod()
	if mounted := alone.Spec.Volumes[0].Projected.Sources[0].ConfigMap; *mounted.Optional || env.batchOf(alone).solves[0].Name != p.solves[2].Name {
		t.Errorf("the next pod would not wait for the ConfigMap: %+v", alone.Spec)
	}
	env.wantStatus(p.solve(2), v1.PhasePending, 0, 1)
}

func TestOrphansWaitForTheirCampaign(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c, p := env.midBatch(onePod)
	env.must(env.Delete(t.Context(), c, client.PropagationPolicy(metav1.DeletePropagationOrphan)))
	env.awaitCondition(p.solve(3), v1.ConditionBlocked, reasonNoCampaign)
	p.giveBack()
	p.finish()
	env.wantStatus(p.solve(1), phaseOptimal, 0, 0)
	env.eventually(func() string {
		return unless(env.Get(t.Context(), client.ObjectKeyFromObject(c), c) != nil, "the Campaign exists")
	})
	env.newCampaign("study", onePod)
	env.startBatch("c d")
}

func TestShortSolvesAreMentionedOnce(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	c := env.newCampaign("study", twelveSolves)
	env.runPods(func(v1.Solve) (int32, v1.Summary) {
		summary := optimal(61)
		summary.Seconds = 0.001
		time.Sleep(time.Second) // Times are stored to the second.
		return solverpod.ExitStored, summary
	})
	env.contains(env.awaitCondition(c, v1.ConditionShortSolves, reasonPodsStartSlowly), "solvesPerPod: auto")
	env.awaitEvent(c, reasonPodsStartSlowly)
	stop()
	env.operate()
	env.edit(c, "spec: {seeds: [1, 2]}")
	await(env, c, func() bool { return c.Status.Counts.Optimal == 24 && c.Status.CompletionTime != nil })
	var events corev1.EventList
	env.must(env.List(t.Context(), &events, client.InNamespace(env.namespace), client.MatchingFields{"reason": reasonPodsStartSlowly}))
	if len(events.Items) != 1 || slices.ContainsFunc(events.Items, func(e corev1.Event) bool { return e.Series != nil || e.Type != corev1.EventTypeNormal }) {
		t.Errorf("the events are %+v", events.Items)
	}
	env.edit(c, "spec: {solvesPerPod: auto}")
	await(env, c, func() bool { return meta.FindStatusCondition(c.Status.Conditions, v1.ConditionShortSolves) == nil })
}
