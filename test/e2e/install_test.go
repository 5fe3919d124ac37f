//go:build e2e

package e2e_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testenv"
)

func TestRoles(t *testing.T) {
	install(t)
	l := newLab(t)
	l.kubectl("create", "rolebinding", "user", "--clusterrole=nestsolve-user", "--user=user")
	l.kubectl("create", "rolebinding", "viewer", "--clusterrole=nestsolve-viewer", "--user=viewer")
	l.kubectl("create", "rolebinding", "admin", "--clusterrole=admin", "--user=owner")
	const operator = "system:serviceaccount:" + system + ":nestsolve-operator"
	for question, want := range map[string]string{
		"--as=user create campaigns":                      "yes",
		"--as=user update campaigns --subresource=status": "no",
		"--as=user get pods --subresource=log":            "yes",
		"--as=user patch configmaps":                      "yes",
		"--as=user get secrets":                           "no",
		"--as=viewer list nestedsolves":                   "yes",
		"--as=viewer delete campaigns":                    "no",
		"--as=owner create campaigns":                     "yes",
		"--as=" + operator + " create jobs":               "yes",
		"--as=" + operator + " get secrets":               "no",
		"--as=" + operator + " list secrets":              "no",
		"--as=" + operator + " get secrets -n " + system:  "no",
	} {
		if got := l.canI(question); got != want {
			t.Errorf("can-i %s: %s, want %s", question, got, want)
		}
	}
}

func (l *lab) canI(question string) string {
	l.t.Helper()
	// A no is an exit code too.
	answer, _ := try(l.t, "", "kubectl", strings.Fields("auth can-i --namespace "+l.namespace+" "+question)...)
	return strings.TrimSpace(answer)
}

// TestTrial is the shortest way to a result: one namespace, the chart's MinIO, the quickstart.
func TestTrial(t *testing.T) {
	l := newLab(t)
	l.minio.Stop()
	provideVolume(l)
	settings := []string{"watchNamespace=" + l.namespace, "minio.enabled=true"}
	install(t, settings...)
	serveName(t, "nestsolve-minio")

	l.kubectl("apply", "--filename", "examples/quickstart.yaml")
	if status := l.complete("quickstart"); status.Counts != allOptimal(status.Counts.Total) || status.Alarm != "" {
		t.Errorf("the quickstart ended with %+v", status)
	}
	if l.canI("--as=system:serviceaccount:"+system+":nestsolve-operator create jobs --namespace default") != "no" {
		t.Error("the operator may create Jobs outside its namespace")
	}

	keys := func() string { return l.kubectl("get", "secret", "nestsolve-minio", "--output=jsonpath={.data}") }
	before := keys()
	helm(t, "upgrade", "charts/nestsolve", settings...)
	if keys() != before {
		t.Error("an upgrade changed the keys of MinIO")
	}
}

// provideVolume does the work of a storage class, once.
func provideVolume(l *lab) {
	l.apply(fmt.Sprintf(`
apiVersion: v1
kind: PersistentVolume
metadata: {name: %s}
spec:
  capacity: {storage: 10Gi}
  accessModes: [ReadWriteOnce]
  local: {path: %q}
  nodeAffinity:
    required:
      nodeSelectorTerms:
      - matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]
`, l.namespace, l.t.TempDir()))
}

// serveName does the work of the cluster's DNS for one headless Service of the release.
func serveName(t *testing.T, service string) {
	t.Helper()
	address := run(t, "kubectl", "get", "endpointslices", "--namespace", system,
		"--selector=kubernetes.io/service-name="+service, "--output=jsonpath={.items[0].endpoints[0].addresses[0]}")
	server := exec.CommandContext(t.Context(), "dnsmasq", "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts",
		"--listen-address="+nodeIP, "--bind-interfaces", "--local=/cluster.local/",
		"--host-record="+service+"."+system+".svc.cluster.local,"+address)
	must(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // The end of the test kills it.
}

func TestKustomize(t *testing.T) {
	overlay := t.TempDir()
	must(t, os.CopyFS(filepath.Join(overlay, "config"), os.DirFS(filepath.Join(testenv.Root(t), "config"))))
	must(t, os.WriteFile(filepath.Join(overlay, "kustomization.yaml"),
		[]byte("resources: [config/default]\nimages: [{name: nestsolve, newTag: dev}]\n"), 0o600))
	run(t, "kubectl", "apply", "--kustomize", overlay)
	t.Cleanup(func() { run(t, "kubectl", "delete", "--kustomize", overlay, timeout) })
	run(t, "kubectl", "wait", "crds", "--all", "--for=condition=Established", timeout)

	l := newLab(t)
	l.apply(l.manifest("study", instances(easy)))
	l.succeed("study", allOptimal(1))
}
