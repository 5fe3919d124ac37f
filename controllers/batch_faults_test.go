package controllers

import (
	"context"
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	clocktesting "k8s.io/utils/clock/testing"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

var unreadableLogs = map[string]any{"refused": errors.New("pods/log is forbidden"), "rotated": ""}

// stop ends a pod that has been told to stop.
func (p *batchPod) stop() {
	p.env.Helper()
	await(p.env, p.pod, func() bool { return p.pod.DeletionTimestamp != nil })
	p.end(solverpod.ExitInterrupted, midway)
	p.terminate(solverpod.ExitInterrupted, "Error")
	p.env.must(client.IgnoreNotFound(p.env.Delete(p.env.Context(), p.pod, client.GracePeriodSeconds(0))))
}

// The operator is down while the pod goes from b to c and dies, so only the pod's end says where it was.
func TestFaultThePodsEndIsChargedToOneSolve(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		end    func(*batchPod)
		phase  v1.Phase
		reason string
	}{
		"OOM kill":   {func(p *batchPod) { p.terminate(exitKilled, reasonOOMKilled) }, v1.Phase(v1.OOMKilled), reasonOOMKilled},
		"panic":      {func(p *batchPod) { p.terminate(2, "Error") }, v1.PhaseFailed, reasonCrashed},
		"no message": {func(p *batchPod) { p.env.report(p.pod, exitStatus(2, "Error", "")) }, v1.PhaseFailed, reasonCrashed},
	} {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t)
			stop := env.operate()
			_, p := env.midBatch(onePod + "retries: 0")
			stop()
			p.end(solverpod.ExitStored, optimal(61))
			c.end(p)
			env.operate()
			if s := env.wantStatus(p.solve(2), c.phase, 1, 0); s.Reason != c.reason || s.Value != nil {
				t.Errorf("the solve that ran is %+v", s)
			}
			env.wantStatus(p.solve(1), phaseOptimal, 0, 0)
			env.startBatch("d").finish()
			env.wantStatus(p.solve(3), phaseOptimal, 0, 0)
		})
	}
}

func TestFaultASharedPodsNodeIsLost(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	_, p := env.midBatch(onePod + "retries: 0")
	env.logs.Store(p.pod.Name, errors.New("no route to the node"))
	env.must(env.Delete(t.Context(), p.pod, client.GracePeriodSeconds(1)))
	env.runPods(allOptimal)
	env.wantStatus(p.solve(1), phaseOptimal, 0, 1)
	env.wantStatus(p.solve(3), phaseOptimal, 0, 0)
}

func TestFaultARestartedOperatorLeavesASharedPodAlone(t *testing.T) {
	t.Parallel()
	for name, log := range unreadableLogs {
		t.Run(name, func(t *testing.T) { restartWithLog(t, log) })
	}
}

func restartWithLog(t *testing.T, log any) {
	env := newEnvironment(t)
	stop := env.operate()
	c, p := env.midBatch(onePod)
	stop()
	env.logs.Store(p.pod.Name, log)
	var reads atomic.Int32
	env.options.openLog = func(ctx context.Context, pod *corev1.Pod, options corev1.PodLogOptions) (io.ReadCloser, error) {
		reads.Add(1)
		return env.openLog(ctx, pod, options)
	}
	env.operate()
	env.eventually(func() string { return unless(reads.Load() > 1, "no second read of the log") })
	env.wantSolves(c, 4)
	env.wantStatus(p.solve(1), v1.PhaseRunning, 0, 0)
	p.end(solverpod.ExitStored, optimal(61))
	env.wantStatus(p.solve(2), v1.PhaseRunning, 0, 0)
	if jobs := env.jobs(); len(jobs) != 1 || jobs[0].Name != jobNameOf(p.pod) {
		t.Errorf("the Jobs are %+v", jobs)
	}
}

func TestFaultSolvesThatTheLogLacksRunAlone(t *testing.T) {
	t.Parallel()
	for name, log := range unreadableLogs {
		t.Run(name, func(t *testing.T) {
			env := newEnvironment(t)
			clock := &skippingClock{}
			env.options.clock = clock
			env.operate()
			env.newCampaign("study", fourSolves+"solvesPerPod: 4\nretries: 0")
			p := env.startBatch("a b c d")
			p.unreadable = true
			env.logs.Store(p.pod.Name, log)
			p.finish()
			env.wantStatus(p.solve(3), phaseOptimal, 0, 0)
			first := p.solve(0)
			await(env, first, func() bool {
				clock.skipped.Add(int64(time.Second))
				return first.Status.Restarts > 0
			})
			for _, pod := range env.awaitPods(3) {
				alone := env.batchOf(&pod)
				alone.unreadable = true
				alone.finish()
			}
			env.wantStatus(first, phaseOptimal, 0, 1)
		})
	}
}

func TestFaultASharedPodIsSuspendedAndEdited(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c, p := env.midBatch(onePod)
	env.edit(c, "spec: {suspend: true}")
	env.awaitSolves(3, withReason(reasonSuspended))
	env.awaitJobs(0)
	// The next pod waits for this one, which is still storing its checkpoint.
	env.edit(c, "spec: {suspend: false}")
	env.wantStatus(p.solve(3), v1.PhasePending, 0, 0)
	env.wantSolves(c, 4)
	if jobs := env.jobs(); len(jobs) > 0 {
		t.Errorf("%s was made while the pod before it ran", jobs[0].Name)
	}
	p.stop()

	first := env.nextPod()
	env.edit(c, "spec: {pod: {labels: {team: red}}}")
	env.eventually(func() string {
		return unless(env.Get(t.Context(), client.ObjectKeyFromObject(first), first) != nil, "the old pod exists")
	})
	if p = env.startBatch("b c d"); p.pod.Labels["team"] != "red" {
		t.Errorf("the pod has the labels %v", p.pod.Labels)
	}

	// The pod goes on with b although c is removed, and is stopped when it reaches c.
	p.print(midway)
	env.edit(c, `spec: {instances: [{uri: "{a,b,d}.tsp", facilities: ["4"]}]}`)
	env.awaitSolves(3, func(v1.NestedSolve) bool { return true })
	p.end(solverpod.ExitStored, optimal(61))
	p.stop()
	if b := p.solve(0); env.wantPhase(b, phaseOptimal).Pod != p.pod.Name {
		t.Errorf("b is %+v", b.Status)
	}
	env.startBatch("d")
}

func TestFaultStorageGoesDownUnderSharedPods(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c, p := env.midBatch(onePod + "retries: 0")
	p.end(solverpod.ExitStorage, storageIsDown)
	p.terminate(solverpod.ExitStorage, "Error")
	env.awaitCondition(c, v1.ConditionBlocked, storageIsDown.Reason)
	env.startBatch("b").finish()
	env.wantStatus(p.solve(1), phaseOptimal, 0, 1)
	env.startBatch("c d")
	env.awaitJobs(3) // The first has the log of a.
}

// A node that rejects every pod must not get them faster than the retry policy allows.
func TestFaultAnInterruptedSolveKeepsItsSlotWhileItWaits(t *testing.T) {
	env := newEnvironment(t)
	env.options.clock = clocktesting.NewFakePassiveClock(time.Now())
	env.operate()
	c := env.newCampaign("study", onePod)
	p := env.batchOf(env.nextPod())
	env.report(p.pod, corev1.PodStatus{Phase: corev1.PodFailed, Reason: "OutOfcpu"})
	env.awaitEvent(p.solve(0), solverpod.ReasonInterrupted)
	env.awaitJobs(0)
	env.awaitPods(0)
	env.edit(c, "spec: {retries: 5}")
	env.awaitSolves(4, func(s v1.NestedSolve) bool { return *s.Spec.Retries == 5 })
	env.edit(c, "spec: {solvesPerPod: 3}")
	await(env, c, func() bool { return c.Status.ObservedGeneration == c.Generation })
	if jobs := env.jobs(); len(jobs) > 0 {
		t.Errorf("%s was made during the pause", jobs[0].Name)
	}
}

func TestFaultBlockedSharedPodsAreHeldToTen(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", thirtySolves+"\nsolvesPerPod: 2")
	// Only the solves of one more pod exist ahead, so the others follow that one.
	for _, count := range []int{10, 11} {
		for _, pod := range env.awaitPods(count) {
			env.report(&pod, unschedulableStatus(clusterFull))
		}
	}
	for _, pod := range env.awaitPods(15) {
		status := waitingStatus("ImagePullBackOff", "no such image")
		status.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionTrue}}
		env.must(client.IgnoreNotFound(env.writeStatus(t.Context(), &pod, status)))
	}
	env.awaitCondition(c, v1.ConditionBlocked, reasonImagePullFailed)
	env.awaitJobs(10)
	env.awaitPods(10)
	env.runPods(allOptimal)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
}

func TestFaultABatchJobIsRefused(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	c := env.newCampaign("study", onePod+"pod: {tolerations: [{operator: Never}]}")
	env.contains(env.awaitCondition(c, v1.ConditionBlocked, reasonPodRefused), "tolerations")
	env.edit(c, "spec: {pod: null}")
	env.startBatch("a b c d")
}

func TestFaultABatchJobIsDeleted(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	_, p := env.midBatch(onePod + "retries: 0")
	env.must(env.Delete(t.Context(), &env.jobs()[0], client.PropagationPolicy(metav1.DeletePropagationBackground)))
	p.stop()
	env.runPods(allOptimal)
	env.wantPhase(p.solve(1), phaseOptimal)
	env.wantStatus(p.solve(3), phaseOptimal, 0, 0)
}

func TestFaultStaleCachesRepeatNoBatch(t *testing.T) {
	t.Parallel()
	for _, late := range []string{"nestedsolves", "pods", "jobs"} {
		t.Run(late, func(t *testing.T) {
			env := newEnvironment(t)
			env.operateSeeingLate(late)
			node, c := env.runPods(allOptimal), env.newCampaign("study", twelveSolves+"\nsolvesPerPod: 2")
			env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
			env.awaitJobs(0)
			node.checkEachRanOnce(env, c, 12)
		})
	}
}

// skippingClock is the real time plus what a test has skipped.
type skippingClock struct{ skipped atomic.Int64 }

func (c *skippingClock) Now() time.Time                  { return time.Now().Add(time.Duration(c.skipped.Load())) }
func (c *skippingClock) Since(t time.Time) time.Duration { return c.Now().Sub(t) }
