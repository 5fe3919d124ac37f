//go:build e2e

package e2e_test

import (
	"context"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

const (
	localImages = "image.tag=dev,minio.image=minio:dev"
	// twoAtOnce leaves both cores of a small node to solver pods. Long solves may then
	// starve the operator.
	twoAtOnce = "resources.requests.cpu=0"
)

// restrictedNamespace creates, if needed, a namespace that admits only pods of the restricted level.
func restrictedNamespace(t testing.TB, name string) {
	t.Helper()
	_, err := try(t, `{"apiVersion": "v1", "kind": "Namespace", "metadata": {"name": "`+name+`",
		"labels": {"pod-security.kubernetes.io/enforce": "restricted"}}}`, "kubectl", "apply", "--filename=-")
	must(t, err)
}

// install installs the chart until the test ends.
func install(t testing.TB, settings ...string) {
	t.Helper()
	installChart(t, "charts/nestsolve", settings...)
}

func installChart(t testing.TB, chart string, settings ...string) {
	t.Helper()
	restrictedNamespace(t, system)
	t.Cleanup(func() {
		if t.Failed() {
			show(t, "--namespace", system, "get", "pods,events")
			show(t, "--namespace", system, "logs", "deployment/nestsolve-operator", "--tail=40")
		}
		uninstall(t)
	})
	helm(t, "install", chart, settings...)
}

func helm(t testing.TB, verb, chart string, settings ...string) {
	t.Helper()
	run(t, "helm", verb, "nestsolve", chart, "--namespace", system, "--wait", timeout,
		"--set", localImages, "--set", strings.Join(settings, ","))
}

func uninstall(t testing.TB) {
	t.Helper()
	run(t, "helm", "uninstall", "nestsolve", "--namespace", system, "--ignore-not-found")
	eventually(t, "the release's pods have gone", func() bool {
		var pods corev1.PodList
		must(t, kube.List(context.WithoutCancel(t.Context()), &pods, client.InNamespace(system)))
		return len(pods.Items) == 0
	})
}

// show logs what kubectl prints, to explain a failure.
func show(t testing.TB, args ...string) {
	t.Helper()
	out, err := try(t, "", "kubectl", args...)
	if err != nil {
		out = err.Error()
	}
	t.Logf("$ kubectl %s\n%s", strings.Join(args, " "), out)
}
