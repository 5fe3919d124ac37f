package controllers

import (
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// besideSidecar returns the status of a pod whose solver has ended while an injected container runs on.
func besideSidecar(code int32, s v1.Summary) corev1.PodStatus {
	status := exitStatus(code, "", asLine(s))
	status.Phase = corev1.PodRunning
	status.ContainerStatuses = append(status.ContainerStatuses, corev1.ContainerStatus{Name: "proxy", State: runningStatus().ContainerStatuses[0].State})
	return status
}

func TestFaultSidecarKeepsThePodRunning(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "ttlSecondsAfterFinished: 3600")
	env.report(env.nextPod(), besideSidecar(solverpod.ExitRetry, v1.Summary{}))
	env.report(env.nextPod(), besideSidecar(solverpod.ExitStored, optimal(61)))
	env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	env.awaitJobs(0)
}

func TestOnlyASidecarCutsTheTimeToLiveShort(t *testing.T) {
	// The kubelet reports the container's end a moment before the pod's.
	ending := exitStatus(0, "", asLine(optimal(61)))
	ending.Phase = corev1.PodRunning
	native := *ending.DeepCopy()
	native.InitContainerStatuses = besideSidecar(0, optimal(61)).ContainerStatuses[1:]
	stopped := besideSidecar(0, optimal(61))
	stopped.ContainerStatuses[1].State = corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{}}
	for name, c := range map[string]struct {
		status corev1.PodStatus
		kept   bool
	}{
		"no sidecar":      {ending, true},
		"native sidecar":  {native, true},
		"stopped sidecar": {stopped, true},
		"running sidecar": {besideSidecar(0, optimal(61)), false},
		"unstored result": {besideSidecar(solverpod.ExitStorage, v1.Summary{Problem: "hash"}), true},
	} {
		pod := &corev1.Pod{Status: c.status}
		if _, err := stripUnusedFields(pod); err != nil {
			t.Fatal(err)
		}
		execution := &v1.Execution{TTLSecondsAfterFinished: new(int32(time.Hour / time.Second))}
		if left := timeToLive(execution, pod, false, false, time.Now()); left > 0 != c.kept {
			t.Errorf("%s: the Job has %v to live", name, left)
		}
	}
}
