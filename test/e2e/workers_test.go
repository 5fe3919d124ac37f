//go:build e2e

package e2e_test

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/store"
)

// One core needs about 20 seconds to prove that the optimum of medium is mediumOptimum. Two may need only 7,
// so the status may never show a value from the log while they run.
const (
	medium        = `{generate: {points: 300}, facilities: ["10,20,30"]}`
	mediumOptimum = 4926

	twoWorkers = "podsPerSolve: 2"
)

// testDeletedWorker is part of TestCampaign.
func testDeletedWorker(t *testing.T) {
	env := newEnvironment(t)
	env.createSecret("own") // The Secret s3 is the chart's default there, and is refused for another endpoint.
	env.apply(env.manifest("study", instances(medium), twoWorkers, env.storage("own")))
	pods := env.midway()
	signal(t, pods[1], "SIGSTOP") // It must not close the problem before the other has stopped.
	env.deleteWorker(pods[0])
	if results := env.keys("results"); len(results) > 0 {
		t.Fatalf("the solve had ended when its pod was deleted: %q", results)
	}
	signal(t, pods[1], "SIGCONT")
	env.wantClosed(store.Workers{Requested: 2, Joined: 2}, 0)
}

func TestWorkers(t *testing.T) {
	install(t, twoAtOnce)
	t.Run("with a proof", func(t *testing.T) {
		env := newEnvironment(t)
		env.apply(env.manifest("study", instances(medium), twoWorkers, "proofs: true", "limits: {memory: 2Gi}"))
		env.wantClosed(store.Workers{Requested: 2, Joined: 2}, 0)
		wantText(t, env.nestsolve("verify", env.location()), "whose bound was checked, by its proof: 1\n")
	})
	t.Run("more than the node holds", func(t *testing.T) {
		var nodes corev1.NodeList
		must(t, kube.List(t.Context(), &nodes))
		pods := 2*int(nodes.Items[0].Status.Allocatable.Cpu().Value()) + 1
		env := newEnvironment(t)
		env.apply(env.manifest("study", instances(medium), fmt.Sprint("podsPerSolve: ", pods), "limits: {memory: 256Mi}"))
		var running int32
		eventually(t, "a worker runs", func() bool {
			running = env.campaign("study").Status.Workers
			return running > 0
		})
		if int(running) >= pods {
			t.Errorf("%d of %d workers run", running, pods)
		}
		env.succeed("study", allOptimal(1))
		env.wantNothingLeft()
	})
	t.Run("suspended", func(t *testing.T) {
		env := newEnvironment(t)
		env.apply(env.manifest("study", instances(medium), twoWorkers))
		env.midway()
		env.patch(`{"suspend": true}`)
		eventually(t, "the solve is suspended, and its pods have gone", func() bool {
			return env.solvesIn(v1.PhaseSuspended) == 1 && len(env.pods()) == 0
		})
		env.patch(`{"suspend": false}`)
		if result := env.wantClosed(store.Workers{Requested: 2, Joined: 2}, 1); !result.Resumed {
			t.Error("the solve did not resume")
		}
	})
	t.Run("replaced", func(t *testing.T) {
		env := newEnvironment(t)
		env.apply(env.manifest("study", instances(hard), twoWorkers, "limits: {time: 40s, memory: 2Gi}"))
		pods := env.midway()
		env.deleteWorker(pods[0])
		eventually(t, "a new pod runs beside the other", func() bool {
			live := env.livePods()
			return len(live) == 2 && slices.Contains(live, pods[1].Name) && env.solves("study")[0].Status.Workers == 2
		})
		env.succeed("study", v1.Counts{Total: 1, TimeLimit: 1})
		if solve := env.solves("study")[0]; solve.Status.Restarts != 0 || solve.Status.Seconds < 39 {
			t.Errorf("the status is %+v", solve.Status)
		}
	})
}

func testKueueAdmitsWorkersTogether(t *testing.T) {
	env := newEnvironment(t)
	env.createQueue(1)
	env.apply(env.manifest("study", instances(medium), twoWorkers, inQueue))
	eventually(t, "the Job waits for quota", func() bool {
		return strings.Contains(env.workloadConditions("QuotaReserved", "message"), "insufficient quota for cpu") && env.solvesIn(v1.PhaseQueued) == 1
	})
	if pods := env.pods(); len(pods) > 0 {
		t.Fatalf("%d pods exist with quota for one of two", len(pods))
	}
	env.setQuota(2)
	env.midway()
	env.preemptInQueue()
	env.wantClosed(store.Workers{Requested: 2, Joined: 2}, 0)
}

// midway returns the two pods of study once both have stored a state, and have then worked for a second.
func (env *testEnvironment) midway() (pods []corev1.Pod) {
	env.t.Helper()
	eventually(env.t, "two workers run and have stored their states", func() bool {
		states := slices.DeleteFunc(env.keys("checkpoints"), func(key string) bool { return path.Base(path.Dir(key)) != "workers" })
		pods = slices.DeleteFunc(env.pods(), func(pod corev1.Pod) bool { return pod.Status.Phase != corev1.PodRunning })
		return len(states) == 2 && len(pods) == 2
	})
	// The workers pause, since they could otherwise starve the operator until they have closed the problem.
	for _, pod := range pods {
		signal(env.t, pod, "SIGSTOP")
	}
	eventually(env.t, "the status counts both workers", func() bool { return env.campaign("study").Status.Workers == 2 })
	for _, pod := range pods {
		signal(env.t, pod, "SIGCONT")
	}
	time.Sleep(time.Second)
	return pods
}

// deleteWorker deletes a pod, and waits until its process has ended. The pod itself stays until the Job has replaced it or has ended.
func (env *testEnvironment) deleteWorker(pod corev1.Pod) {
	env.t.Helper()
	env.kubectl("delete", "pod", pod.Name, "--wait=false")
	eventually(env.t, "the deleted worker has stopped", func() bool { return !slices.Contains(env.livePods(), pod.Name) })
}

// wantClosed waits for the optimum of medium, and checks who found it and after how many restarts.
func (env *testEnvironment) wantClosed(workers store.Workers, restarts int32) *store.Result {
	env.t.Helper()
	env.succeed("study", allOptimal(1))
	solve := env.solves("study")[0]
	result := env.result(solve)
	env.t.Logf("closed in %.1f s, with %.1f s of CPU time", result.Seconds, result.CPUSeconds)
	if *result.Value != mediumOptimum || *solve.Status.Value != mediumOptimum || result.Workers == nil || *result.Workers != workers {
		env.t.Errorf("the value is %v, in the status %v, from the workers %+v", *result.Value, *solve.Status.Value, result.Workers)
	}
	if s := solve.Status; s.Failures != 0 || s.Restarts != restarts {
		env.t.Errorf("%d failures and %d restarts, want none and %d", s.Failures, s.Restarts, restarts)
	}
	env.wantNothingLeft()
	return result
}

func (env *testEnvironment) wantNothingLeft() {
	env.t.Helper()
	eventually(env.t, "all workers have stopped", func() bool {
		return len(env.livePods()) == 0 && env.campaign("study").Status.Workers == 0
	})
	if left := env.keys("checkpoints"); len(left) > 0 {
		env.t.Errorf("scratch objects are left: %q", left)
	}
}
