//go:build linux

package controllers

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/rest"
	toolscache "k8s.io/client-go/tools/cache"
	watchtools "k8s.io/client-go/tools/watch"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// BenchmarkCampaign takes a Campaign to completion with the real binary, on an API server and an
// etcd of its own. The pods are simulated: no container runs, and the benchmark stands in for the Job
// controller and the kubelet. Finished Jobs stay for the default five minutes.
func BenchmarkCampaign(b *testing.B) {
	binary := filepath.Join(b.TempDir(), "nestsolve")
	if out, err := exec.CommandContext(b.Context(), "go", "build", "-o", binary, "../cmd/nestsolve").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	var first time.Duration
	for _, solves := range []int{1000, 10000} {
		b.Run(fmt.Sprintf("simulated-pods/solves=%d", solves), func(b *testing.B) {
			for b.Loop() {
				took := benchmarkCampaign(b, binary, solves)
				if solves == 1000 {
					first = took
				} else if first > 0 {
					b.ReportMetric(float64(took)/float64(first), "x-time-of-1000")
				}
			}
		})
	}
}

func benchmarkCampaign(b *testing.B, binary string, solves int) time.Duration {
	b.StopTimer()
	defer b.StartTimer()
	plane, err := startPlane(testenv.Tool(b, "etcd"), testenv.Tool(b, "kube-apiserver"))
	if plane != nil {
		defer func() { _ = plane.stop() }()
	}
	if err != nil {
		b.Fatal(err)
	}
	env := newEnvironmentOn(b, plane)
	operator, metricsURL := env.startBinary(binary)
	defer func() { _ = operator.Process.Kill(); _ = operator.Wait() }()
	defer env.simulatePods()()

	admin, err := rest.HTTPClientFor(plane.servers.Config)
	env.must(err)
	cpu := func() (seconds [4]float64) {
		var self syscall.Rusage
		env.must(syscall.Getrusage(syscall.RUSAGE_SELF, &self))
		return [4]float64{
			testenv.Sum(env.fetch(metricsURL), "process_cpu_seconds_total"),
			testenv.Sum(env.fetchWith(admin, plane.servers.Config.Host+"metrics"), "process_cpu_seconds_total"),
			testenv.Sum(env.fetch(plane.servers.ControlPlane.Etcd.URL.String()+"/metrics"), "process_cpu_seconds_total"),
			time.Duration(self.Utime.Nano() + self.Stime.Nano()).Seconds(),
		}
	}
	before, start := cpu(), time.Now()
	b.StartTimer()
	c := env.newCampaign("bench", fmt.Sprintf(`instances: [{uri: "pmed/pmed{1..%d}.txt", facilities: ["p,p+1,p+2"]}]
methods: [cover, A1-PH, A2-PH, A3-PH]
seeds: [1, 2, 3, 4, 5]
parallelism: 200`, solves/20))
	for c.Status.CompletionTime == nil && !b.Failed() {
		time.Sleep(250 * time.Millisecond)
		env.must(env.Get(b.Context(), client.ObjectKeyFromObject(c), c))
	}
	b.StopTimer()
	took, after := time.Since(start), cpu()
	if int(c.Status.Counts.Optimal) != solves || c.Status.Phase != v1.PhaseComplete {
		b.Fatalf("%+v", c.Status)
	}

	n, metrics := float64(solves), env.fetch(metricsURL)
	b.ReportMetric(n/took.Seconds(), "solves/s")
	for k, name := range []string{"operator", "apiserver", "etcd", "simulator"} {
		b.ReportMetric(1000*(after[k]-before[k])/n, name+"-cpu-ms/solve")
	}
	reads := testenv.Sum(metrics, "rest_client_requests_total{", `method="GET"`)
	b.ReportMetric((testenv.Sum(metrics, "rest_client_requests_total{")-reads)/n, "writes/solve")
	b.ReportMetric(reads/n, "reads/solve")
	b.ReportMetric(testenv.Sum(string(env.read(fmt.Sprintf("/proc/%d/status", operator.Process.Pid))), "VmHWM:")/1024, "operator-peak-MiB")
	object, err := json.Marshal(c)
	env.must(err)
	b.ReportMetric(float64(len(object))/1024, "campaign-KiB")
	return took
}

func (env *testEnvironment) startBinary(binary string) (operator *exec.Cmd, metricsURL string) {
	kubeconfig, address := filepath.Join(env.TempDir(), "kubeconfig"), testenv.FreeAddress(env, "127.0.0.1")
	env.must(os.WriteFile(kubeconfig, env.plane.operatorKubeconfig, 0o600))
	storage, err := json.Marshal(defaultStorage)
	env.must(err)
	operator = exec.CommandContext(env.Context(), binary, "operator", "--kubeconfig", kubeconfig, "--namespace", env.namespace,
		"--image", env.options.Image, "--default-storage", string(storage), "--log-level", "error",
		"--metrics-bind-address", address, "--health-probe-bind-address", "0")
	operator.Stderr = os.Stderr
	env.must(operator.Start())
	metricsURL = "http://" + address + "/metrics"
	env.eventually(func() string {
		text, err := get(env.Context(), http.DefaultClient, metricsURL)
		return unless(strings.Contains(text, `controller="nestedsolve"`), "no running operator: %v", err)
	})
	return operator, metricsURL
}

// simulatePods gives each Job a pod that runs for half a second, and deletes it with its Job.
func (env *testEnvironment) simulatePods() (stop func()) {
	ctx, cancel := context.WithCancel(env.Context())
	cluster := rest.CopyConfig(env.plane.servers.Config)
	cluster.ContentType = "application/vnd.kubernetes.protobuf"
	clients, err := kubernetes.NewForConfig(cluster)
	env.must(err)
	jobs, pods := clients.BatchV1().Jobs(env.namespace), clients.CoreV1().Pods(env.namespace)
	none, err := jobs.List(ctx, metav1.ListOptions{})
	env.must(err)
	watcher, err := watchtools.NewRetryWatcherWithContext(ctx, none.ResourceVersion, &toolscache.ListWatch{WatchFuncWithContext: jobs.Watch})
	env.must(err)

	run := func(job *batchv1.Job) error {
		pod := &corev1.Pod{ObjectMeta: job.Spec.Template.ObjectMeta, Spec: job.Spec.Template.Spec}
		pod.Name = job.Name
		pod, err := pods.Create(ctx, pod, metav1.CreateOptions{})
		summary := optimal(61)
		summary.Problem = shortHash(taskOf(&corev1.Pod{Spec: job.Spec.Template.Spec}).Solve.Instance)
		summary.Key = "results/pmed1/p-p-1-p-2_sum_cover_seed1_" + shortHash(job.Name) + shortHash(job.UID) + ".json"
		for _, status := range []corev1.PodStatus{runningStatus(), exitStatus(0, "Completed", asLine(summary))} {
			if err != nil {
				break
			}
			time.Sleep(500 * time.Millisecond)
			pod.Status.Phase, pod.Status.ContainerStatuses = status.Phase, status.ContainerStatuses
			pod, err = pods.UpdateStatus(ctx, pod, metav1.UpdateOptions{})
		}
		return err
	}
	var group sync.WaitGroup
	group.Go(func() {
		for event := range watcher.ResultChan() {
			group.Go(func() {
				var err error
				if job, _ := event.Object.(*batchv1.Job); event.Type == watch.Added {
					err = run(job)
				} else if event.Type == watch.Deleted {
					err = pods.Delete(ctx, job.Name, metav1.DeleteOptions{})
				}
				if err != nil && ctx.Err() == nil {
					env.Error(err)
				}
			})
		}
	})
	return func() { cancel(); group.Wait() }
}
