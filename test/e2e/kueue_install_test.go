//go:build e2e

package e2e_test

// This file installs Kueue from its own manifests. The node has no image of it and no kube-proxy, so
// its manager runs as a process, and its webhooks' Service is another name for the node.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/yaml"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

const (
	kueueSystem = "kueue-system"
	// kueueWebhookPort is the manager's own. The Service's usual port is the API server's on this node.
	kueueWebhookPort = int64(9443)
)

// installKueue runs Kueue until the test ends.
func installKueue(t *testing.T) {
	t.Helper()
	binary, err := filepath.EvalSymlinks(testenv.Tool(t, "kueue"))
	must(t, err)
	objects, settings := kueueManifests(t, filepath.Join(filepath.Dir(binary), "config", "default"))
	dir := t.TempDir()
	manifests, config := filepath.Join(dir, "manifests.json"), filepath.Join(dir, "config.json")
	writeJSON(t, manifests, map[string]any{"apiVersion": "v1", "kind": "List", "items": objects})
	must(t, unstructured.SetNestedField(settings, dir, "webhook", "certDir"))
	// Leader election and the API for listing pending Workloads expect to run in a pod.
	must(t, unstructured.SetNestedField(settings, false, "leaderElection", "leaderElect"))
	must(t, unstructured.SetNestedField(settings, false, "featureGates", "VisibilityOnDemand"))
	writeJSON(t, config, settings)

	t.Cleanup(func() { run(t, "kubectl", "delete", "--filename", manifests, "--ignore-not-found", timeout) })
	run(t, "kubectl", "create", "--filename", manifests)
	run(t, "kubectl", "wait", "crds", "--all", "--for=condition=Established", timeout)
	wantRunning := startKueueManager(t, binary, config)
	// Only a running manager removes the finalizers of these.
	t.Cleanup(func() {
		run(t, "kubectl", "delete", "workloads,clusterqueues,resourceflavors", "--all", "--all-namespaces", timeout)
	})

	// The manager writes its certificate to a Secret, and waits for the kubelet to mount it.
	var secret corev1.Secret
	eventually(t, "Kueue has made its certificate", func() bool {
		wantRunning()
		must(t, kube.Get(t.Context(), client.ObjectKey{Namespace: kueueSystem, Name: "kueue-webhook-server-cert"}, &secret))
		return len(secret.Data) > 0
	})
	for _, name := range []string{corev1.TLSPrivateKeyKey, corev1.TLSCertKey} {
		must(t, os.WriteFile(filepath.Join(dir, name), secret.Data[name], 0o600))
	}
	eventually(t, "Kueue's webhook suspends a Job that names a queue", func() bool {
		wantRunning()
		// The request fails until the manager listens.
		suspended, _ := try(t, urgentJob, "kubectl", "create", "--filename=-", "--dry-run=server", "--output=jsonpath={.spec.suspend}")
		return suspended == "true"
	})
}

// kueueManifests returns the objects that a manager outside a pod needs, and its default configuration.
func kueueManifests(t *testing.T, kustomization string) (objects []map[string]any, settings map[string]any) {
	t.Helper()
	decoder := yaml.NewYAMLToJSONDecoder(strings.NewReader(run(t, "kubectl", "kustomize", kustomization)))
	for {
		var object unstructured.Unstructured
		err := decoder.Decode(&object)
		if errors.Is(err, io.EOF) {
			return objects, settings
		}
		must(t, err)
		switch kind := object.GetKind(); {
		case kind == "ConfigMap":
			text, _, err := unstructured.NestedString(object.Object, "data", "controller_manager_config.yaml")
			must(t, errors.Join(err, yaml.Unmarshal([]byte(text), &settings)))
		case object.GetName() == "kueue-webhook-service":
			object.Object["spec"] = map[string]any{"type": "ExternalName", "externalName": nodeIP}
			objects = append(objects, object.Object)
		case kind == "Namespace", kind == "Secret", kind == "CustomResourceDefinition", strings.HasSuffix(kind, "WebhookConfiguration"):
			setWebhookPorts(object.Object)
			objects = append(objects, object.Object)
		}
	}
}

// setWebhookPorts changes every reference to a webhook within an object, whether for admission or conversion.
func setWebhookPorts(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			setWebhookPorts(item)
		}
	case map[string]any:
		if service, ok := value["service"].(map[string]any); ok && service["name"] == "kueue-webhook-service" {
			service["port"] = kueueWebhookPort
		}
		for _, field := range value {
			setWebhookPorts(field)
		}
	}
}

// startKueueManager returns a function that fails the test if the process has ended.
func startKueueManager(t *testing.T, binary, config string) (wantRunning func()) {
	t.Helper()
	// The manager outlives the test's context, since the clean-ups need it.
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	manager, exited := exec.CommandContext(ctx, binary, "--config", config), make(chan struct{})
	var log strings.Builder
	manager.Stderr = &log
	go func() {
		fmt.Fprintln(&log, manager.Run())
		close(exited)
	}()
	t.Cleanup(func() {
		stop()
		<-exited
		if text := log.String(); t.Failed() {
			t.Logf("the end of Kueue's log:\n%s", text[max(0, len(text)-4000):])
		}
	})
	return func() {
		select {
		case <-exited:
			t.Fatal("Kueue's manager has ended")
		default:
		}
	}
}

func writeJSON(t *testing.T, path string, value any) {
	t.Helper()
	data, err := json.Marshal(value)
	must(t, err)
	must(t, os.WriteFile(path, data, 0o600))
}
