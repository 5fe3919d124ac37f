package controllers

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

func proxyOf(pod *corev1.Pod) []corev1.EnvVar {
	return slices.DeleteFunc(slices.Clone(pod.Spec.Containers[0].Env), func(v corev1.EnvVar) bool {
		return !strings.HasSuffix(strings.ToUpper(v.Name), "_PROXY")
	})
}

func TestProxyReachesWaitingSolvesAndTheReport(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	env.newCampaign("study", oneSolve)
	if variables := proxyOf(env.nextPod()); len(variables) > 0 {
		t.Errorf("with no proxy set, the pod has %v", variables)
	}
	stop()
	env.options.PodHTTPSProxy, env.options.PodNoProxy = "http://lab:a$$b@proxy.example.org:3128", ".svc"
	env.operate()
	want := []corev1.EnvVar{
		{Name: "HTTPS_PROXY", Value: "http://lab:a$$$$b@proxy.example.org:3128"}, {Name: "https_proxy", Value: "http://lab:a$$$$b@proxy.example.org:3128"},
		{Name: "NO_PROXY", Value: ".svc"}, {Name: "no_proxy", Value: ".svc"},
	}
	for _, role := range []string{roleSolver, roleReport} {
		var pod *corev1.Pod
		env.eventually(func() string {
			pod = env.nextPod()
			return cmp.Diff(role, pod.Labels[v1.RoleLabel]) + cmp.Diff(want, proxyOf(pod))
		})
		env.exit(pod, solverpod.ExitStored, optimal(61))
	}
}

// A Job whose hash differs from the operator's is made again, and loses its place in a queue.
func TestSettingsHashIsThatOfTheFirstRelease(t *testing.T) {
	if hash := settingsHash(&v1.Execution{QueueName: "research"}, defaultStorage, nil, &Options{Image: "nestsolve:test"}); hash != "9f8c865c3248" {
		t.Errorf("the hash is %s", hash)
	}
}
