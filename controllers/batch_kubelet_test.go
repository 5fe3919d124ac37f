package controllers

import (
	"encoding/json"
	"strings"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
)

// batchPod stands in for the solver process of a pod with a batch. It prints what a test says.
type batchPod struct {
	env    *testEnvironment
	pod    *corev1.Pod
	solves []batch.Solve
	// line is the newest, and text all that has been printed.
	line batch.Line
	text string
	// unreadable keeps what is printed from the operator.
	unreadable bool
}

func (env *testEnvironment) batchOf(pod *corev1.Pod) *batchPod {
	task := taskOf(pod)
	p := &batchPod{env: env, pod: pod, solves: task.Batch.Solves(task.Solve)}
	p.line.Solve = p.solves[0].Name
	return p
}

// startBatch starts the one pod that waits, and checks which instances it has.
func (env *testEnvironment) startBatch(instances string) *batchPod {
	env.Helper()
	p := env.batchOf(env.start(env.nextPod()))
	var names []string
	for _, solve := range p.solves {
		names = append(names, solve.Instance.Name)
	}
	if got := strings.Join(names, " "); got != instances {
		env.Fatalf("the pod has the instances %s, want %s", got, instances)
	}
	return p
}

func (p *batchPod) solve(k int) *v1.NestedSolve {
	return &v1.NestedSolve{ObjectMeta: p.env.named(p.solves[k].Name)}
}

func (p *batchPod) message() string {
	text, _ := json.Marshal(p.line)
	return string(text) + "\n"
}

func (p *batchPod) print(s v1.Summary) {
	p.line.Summary = s
	p.text += p.message()
	if !p.unreadable {
		p.env.logs.Store(p.pod.Name, p.text)
	}
}

// end ends the current solve, and begins the next if one follows. It reports whether one does.
func (p *batchPod) end(exit int, s v1.Summary) bool {
	next := p.line.Index + 1
	p.line.Exit, p.line.Last = &exit, p.line.Last || next == len(p.solves) || exit == solverpod.ExitStorage || exit == solverpod.ExitInterrupted
	if p.print(s); p.line.Last {
		return false
	}
	p.line = batch.Line{Solve: p.solves[next].Name, Index: next}
	p.print(v1.Summary{})
	return true
}

func (p *batchPod) giveBack() {
	p.line.Last = true
	p.print(p.line.Summary)
}

// terminate ends the container, with the newest line as its termination message.
func (p *batchPod) terminate(code int32, reason string) {
	p.env.Helper()
	p.env.report(p.pod, exitStatus(code, reason, p.message()))
}

// finish solves all that the pod has left, and exits.
func (p *batchPod) finish() {
	p.env.Helper()
	for p.end(solverpod.ExitStored, optimal(61)) {
		continue
	}
	p.terminate(0, "Completed")
}

func (env *testEnvironment) wantPhase(solve *v1.NestedSolve, phase v1.Phase) v1.NestedSolveStatus {
	env.Helper()
	await(env, solve, func() bool { return solve.Status.Phase == phase })
	return solve.Status
}

// wantStatus waits until a solve is in a phase, and checks its counts of attempts.
func (env *testEnvironment) wantStatus(solve *v1.NestedSolve, phase v1.Phase, failures, restarts int32) v1.NestedSolveStatus {
	env.Helper()
	s := env.wantPhase(solve, phase)
	if s.Failures != failures || s.Restarts != restarts {
		env.Errorf("%s has %d failures and %d restarts, want %d and %d", solve.Name, s.Failures, s.Restarts, failures, restarts)
	}
	return s
}
