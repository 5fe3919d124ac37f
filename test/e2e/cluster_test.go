//go:build e2e

// Package e2e_test uses nestsolve as its users do, with helm and kubectl, on a real kubelet
// and a real MinIO. It runs inside hack/cluster.sh, through `make e2e` and `make e2e-faults`.
package e2e_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

const (
	// waitTimeout bounds every wait. It is reached only when something is broken.
	waitTimeout = 5 * time.Minute
	timeout     = "--timeout=5m"

	system = "nestsolve-system"
	// clusterKubeconfig is where hack/cluster.sh keeps its own.
	clusterKubeconfig = "/run/cluster/kubeconfig"
)

var (
	nodeIP = os.Getenv("NODE_IP")
	// kube is for watching. What a user would do is done with kubectl.
	kube client.Client
)

func TestMain(m *testing.M) {
	if err := connect(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	m.Run()
}

func connect() error {
	// These tests kill processes and delete CRDs, so they accept no cluster but their own.
	if os.Getenv("KUBECONFIG") != clusterKubeconfig || nodeIP == "" {
		return fmt.Errorf("%s runs only inside hack/cluster.sh; use make e2e", os.Args[0])
	}
	config, err := clientcmd.BuildConfigFromFlags("", clusterKubeconfig)
	if err != nil {
		return err
	}
	config.QPS = -1
	kinds := runtime.NewScheme()
	builder := runtime.NewSchemeBuilder(scheme.AddToScheme, v1.AddToScheme)
	if err := builder.AddToScheme(kinds); err != nil {
		return err
	}
	log.SetLogger(log.Log.WithSink(log.NullLogSink{}))
	kube, err = client.New(config, client.Options{Scheme: kinds})
	return err
}

// try runs a program in the checkout and returns its standard output. It works in clean-ups too.
func try(t testing.TB, stdin, program string, args ...string) (string, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 2*waitTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stdin, cmd.Stderr = testenv.Root(t), strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &stderr)
	}
	return string(out), err
}

func run(t testing.TB, program string, args ...string) string {
	t.Helper()
	out, err := try(t, "", program, args...)
	must(t, err)
	return out
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(waitTimeout); !done(); time.Sleep(250 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v until %s", waitTimeout, what)
		}
	}
}

func images(t testing.TB, args ...string) {
	t.Helper()
	run(t, "ctr", append([]string{"--namespace=k8s.io", "images"}, args...)...)
}

// tagImage gives the image under test another name on the node.
func tagImage(t testing.TB, name string) {
	t.Helper()
	images(t, "tag", "--force", onNode(t, "nestsolve:dev"), name)
}

// onNode returns the full name under which the node keeps an image.
func onNode(t testing.TB, image string) string {
	t.Helper()
	for name := range strings.FieldsSeq(run(t, "ctr", "--namespace=k8s.io", "images", "list", "--quiet")) {
		if strings.HasSuffix(name, "/library/"+image) {
			return name
		}
	}
	t.Fatalf("the node has no image %s", image)
	return ""
}
