package controllers

import (
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// preemptMidBatch makes Kueue's writes to stop a pod at b and admit its Job again. It returns the new pod.
func (env *testEnvironment) preemptMidBatch() *batchPod {
	env.Helper()
	c, p := env.midBatch(onePod + "retries: 0")
	job := &batchv1.Job{ObjectMeta: env.named(jobNameOf(p.pod))}
	env.edit(job, "spec: {suspend: true}")
	p.stop()
	env.eventually(func() string {
		return unless(env.Get(env.Context(), client.ObjectKeyFromObject(p.pod), p.pod.DeepCopy()) != nil, "there: the stopped pod")
	})
	env.wantStatus(p.solve(1), v1.PhaseQueued, 0, 0)
	env.wantSolves(c, 4)
	env.edit(job, "spec: {suspend: false}")
	return env.startBatch("a b c d")
}

func TestFaultAPreemptedBatchKeepsItsJob(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	p := env.preemptMidBatch()
	p.finish()
	for k := range p.solves {
		env.wantStatus(p.solve(k), phaseOptimal, 0, 0)
	}
}

func TestFaultASolveDoesNotGetTheResultOfOneThatIsPassedAgain(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	p := env.preemptMidBatch()
	p.line.Last = true
	p.end(solverpod.ExitStored, optimal(7))
	p.terminate(0, "Completed")
	env.runPods(allOptimal)
	if s := env.wantStatus(p.solve(1), phaseOptimal, 0, 1); *s.Value != 61 {
		t.Errorf("b has the value %v", *s.Value)
	}
}
