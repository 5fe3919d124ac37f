package controllers

import (
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

func TestObservePod(t *testing.T) {
	now := time.Now()
	deleted := func(ago time.Duration) func(*corev1.Pod) {
		return func(p *corev1.Pod) { p.DeletionTimestamp = &metav1.Time{Time: now.Add(-ago)} }
	}
	because := func(reason string, deadline int64) func(*corev1.Pod) {
		return func(p *corev1.Pod) { p.Status.Reason, p.Spec.ActiveDeadlineSeconds = reason, &deadline }
	}
	initializing := waitingStatus("PodInitializing", "")
	withInit := func(name string, status corev1.PodStatus) func(*corev1.Pod) {
		return func(p *corev1.Pod) {
			p.Status.InitContainerStatuses = []corev1.ContainerStatus{{Name: "injected"}, {Name: name, State: status.ContainerStatuses[0].State}}
		}
	}
	result := asLine(optimal(61))
	for name, c := range map[string]struct {
		status corev1.PodStatus
		change func(*corev1.Pod)
		state  state
		reason string
	}{
		"result, then deleted":     {exitStatus(0, "", result), deleted(0), stored, ""},
		"result, then killed":      {exitStatus(137, "OOMKilled", result), nil, stored, ""},
		"success with no summary":  {exitStatus(0, "", ""), nil, crashed, reasonCrashed},
		"failed download":          {exitStatus(1, "", asLine(v1.Summary{Reason: solverpod.ReasonDownloadFailed})), nil, crashed, solverpod.ReasonDownloadFailed},
		"killed after its grace":   {exitStatus(137, "Error", ""), deleted(0), interrupted, solverpod.ReasonInterrupted},
		"killed from nowhere":      {exitStatus(137, "Error", ""), nil, crashed, reasonCrashed},
		"node under pressure":      {exitStatus(137, "Error", ""), because("Evicted", 60), interrupted, solverpod.ReasonInterrupted},
		"node restarted":           {exitStatus(255, "Unknown", ""), nil, interrupted, solverpod.ReasonInterrupted},
		"refused by the kubelet":   {corev1.PodStatus{Phase: corev1.PodFailed}, because("OutOfcpu", 60), interrupted, solverpod.ReasonInterrupted},
		"ran into its deadline":    {exitStatus(130, "", ""), because(reasonDeadlineExceeded, 60), crashed, reasonDeadlineExceeded},
		"waited out its deadline":  {exitStatus(130, "", ""), because(reasonDeadlineExceeded, 6000), interrupted, solverpod.ReasonInterrupted},
		"storing its checkpoint":   {runningStatus(), deleted(-time.Minute), running, ""},
		"on a lost node":           {runningStatus(), deleted(time.Minute), interrupted, solverpod.ReasonInterrupted},
		"creating its container":   {waitingStatus("ContainerCreating", ""), nil, pending, reasonStarting},
		"image never pulled":       {waitingStatus("ErrImageNeverPull", ""), nil, blocked, reasonImagePullFailed},
		"Secret without the key":   {waitingStatus("CreateContainerConfigError", "couldn't find key AWS_ACCESS_KEY_ID in Secret lab/s3"), nil, blocked, reasonSecretMissing},
		"image that runs as root":  {waitingStatus("CreateContainerConfigError", "container has runAsNonRoot and image will run as root"), nil, blocked, reasonPodStuck},
		"launcher is installed":    {initializing, withInit(launcherContainer, exitStatus(0, "", "")), pending, reasonStarting},
		"launcher has failed":      {initializing, withInit(launcherContainer, exitStatus(1, "", "no space")), crashed, reasonCrashed},
		"solver's image missing":   {initializing, withInit(solverContainer, waitingStatus("ImagePullBackOff", "")), blocked, reasonImagePullFailed},
		"solver's container again": {runningStatus(), withInit(solverContainer, waitingStatus("CrashLoopBackOff", "")), running, ""},
		"ended beside its sidecar": {exitStatus(0, "", result), func(p *corev1.Pod) { p.Status.Phase = corev1.PodRunning }, stored, ""},
	} {
		pod := &corev1.Pod{Status: c.status}
		if c.change != nil {
			c.change(pod)
		}
		if _, err := stripUnusedFields(pod); err != nil {
			t.Fatal(err)
		}
		if seen := observePod(pod, now); seen.state != c.state || seen.reason != c.reason {
			t.Errorf("%s: state %d and %+v, want state %d and %s", name, seen.state, seen.cause, c.state, c.reason)
		}
	}
}
