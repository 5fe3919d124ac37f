package controllers

import (
	"context"
	"encoding/json"
	"io"
	"strings"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/types"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

// This file stands in for the kubelet: no container runs, and a pod's status is what a test says.

func asLine(s v1.Summary) string {
	line, _ := json.Marshal(s)
	return string(line) + "\n"
}

func optimal(value float64) v1.Summary {
	return v1.Summary{Outcome: v1.Optimal, Value: &value, Bound: &value, Gap: new(0.0), Seconds: 3, Key: "results/a.json"}
}

func withContainer(phase corev1.PodPhase, state corev1.ContainerState) corev1.PodStatus {
	return corev1.PodStatus{Phase: phase, ContainerStatuses: []corev1.ContainerStatus{{Name: containerName, State: state}}}
}

func runningStatus() corev1.PodStatus {
	return withContainer(corev1.PodRunning, corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: metav1.Now()}})
}

func waitingStatus(reason, message string) corev1.PodStatus {
	return withContainer(corev1.PodPending, corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: reason, Message: message}})
}

func exitStatus(code int32, reason, message string) corev1.PodStatus {
	phase := corev1.PodFailed
	if code == 0 {
		phase = corev1.PodSucceeded
	}
	return withContainer(phase, corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{
		ExitCode: code, Reason: reason, Message: message, StartedAt: metav1.NewTime(time.Now().Add(-time.Minute)), FinishedAt: metav1.Now(),
	}})
}

func (env *testEnvironment) writeStatus(ctx context.Context, pod *corev1.Pod, status corev1.PodStatus) error {
	data, err := json.Marshal(map[string]any{"status": status})
	if err != nil {
		return err
	}
	return env.Status().Patch(ctx, &corev1.Pod{ObjectMeta: env.named(pod.Name)}, client.RawPatch(types.MergePatchType, data))
}

func (env *testEnvironment) report(pod *corev1.Pod, status corev1.PodStatus) {
	env.Helper()
	env.must(env.writeStatus(env.Context(), pod, status))
}

// start puts a pod on the test's node, where deleting it takes a grace period, and runs it.
func (env *testEnvironment) start(pod *corev1.Pod) *corev1.Pod {
	env.Helper()
	env.must(env.SubResource("binding").Create(env.Context(), pod, &corev1.Binding{ObjectMeta: env.named(pod.Name), Target: corev1.ObjectReference{Name: env.namespace}}))
	env.report(pod, runningStatus())
	return pod
}

func (env *testEnvironment) exit(pod *corev1.Pod, code int32, s v1.Summary) {
	env.Helper()
	env.report(pod, exitStatus(code, "", asLine(s)))
}

// stopOnSignal waits for a pod's deletion, and then ends it as a solver does.
func (env *testEnvironment) stopOnSignal(pod *corev1.Pod, s v1.Summary) {
	env.Helper()
	await(env, pod, func() bool { return pod.DeletionTimestamp != nil })
	env.exit(pod, solverpod.ExitInterrupted, s)
	env.must(client.IgnoreNotFound(env.Delete(env.Context(), pod, client.GracePeriodSeconds(0))))
}

// openLog gives a pod's whole log, whichever part is asked for, so the operator sees every line again.
func (env *testEnvironment) openLog(_ context.Context, pod *corev1.Pod, options corev1.PodLogOptions) (io.ReadCloser, error) {
	log, _ := env.logs.Load(pod.Name)
	if err, failed := log.(error); failed {
		return nil, err
	}
	text, _ := log.(string)
	var out strings.Builder
	for line := range strings.Lines(text) {
		if options.Timestamps {
			out.WriteString("2030-01-01T12:00:00.5Z ")
		}
		out.WriteString(line)
	}
	return io.NopCloser(strings.NewReader(out.String())), nil
}

func taskOf(pod *corev1.Pod) (task solverpod.Task) {
	_ = json.Unmarshal([]byte(pod.Spec.Containers[0].Env[0].Value), &task) // a report Job's gives an empty solve
	return task
}

// node ends every pod of the test's namespace soon after it appears, and keeps count.
type node struct {
	mu           sync.Mutex
	pods         map[string]int // by the name of the solve or Campaign
	active, peak int
}

func (env *testEnvironment) runPods(end func(v1.Solve) (int32, v1.Summary)) *node {
	n := &node{pods: map[string]int{}}
	ctx := env.Context()
	core, err := corev1client.NewForConfig(env.plane.servers.Config)
	env.must(err)
	var busy sync.WaitGroup
	env.Cleanup(busy.Wait)
	run := func(object any) {
		pod := object.(*corev1.Pod)
		if pod.Status.Phase != corev1.PodPending || pod.DeletionTimestamp != nil {
			return
		}
		owners := []string{pod.Annotations[ownerAnnotation]}
		if roleOf(pod) == roleBatch {
			owners = nil
			for _, m := range membersOf(pod) {
				owners = append(owners, m.name)
			}
		}
		n.add(owners, 1)
		busy.Go(func() {
			time.Sleep(100 * time.Millisecond)
			status := exitStatus(0, "", "")
			switch roleOf(pod) {
			case roleBatch:
				p := env.batchOf(pod)
				for more := true; more; {
					code, summary := end(p.solves[p.line.Index].Solve)
					more = p.end(int(code), summary)
					status = exitStatus(code, "", p.message())
				}
			case roleSolver:
				code, summary := end(taskOf(pod).Solve)
				status = exitStatus(code, "", asLine(summary))
			}
			n.add(nil, -1)
			if err := env.writeStatus(ctx, pod, status); client.IgnoreNotFound(err) != nil && ctx.Err() == nil {
				env.Error(err)
			}
		})
	}
	// The API server may end a watch at any time, even before its first event. An informer starts it again.
	_, informer := toolscache.NewInformerWithOptions(toolscache.InformerOptions{
		ListerWatcher: toolscache.NewListWatchFromClient(core.RESTClient(), "pods", env.namespace, fields.Everything()),
		ObjectType:    &corev1.Pod{},
		Handler:       toolscache.ResourceEventHandlerFuncs{AddFunc: run},
	})
	busy.Go(func() { informer.RunWithContext(ctx) })
	return n
}

func (n *node) add(owners []string, change int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.active += change
	for _, owner := range owners {
		n.pods[owner]++
	}
	n.peak = max(n.peak, n.active)
}

func (n *node) ended() (count int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, pods := range n.pods {
		count += pods
	}
	return count - n.active
}

func allOptimal(v1.Solve) (int32, v1.Summary) { return solverpod.ExitStored, optimal(61) }

// checkEachRanOnce checks that a Campaign's solves had one pod each, and no more at once than it allows.
func (n *node) checkEachRanOnce(env *testEnvironment, c *v1.Campaign, solves int) {
	env.Helper()
	n.mu.Lock()
	defer n.mu.Unlock()
	all := env.solves()
	for _, solve := range all {
		if n.pods[solve.Name] != 1 || solve.Status.Outcome != v1.Optimal {
			env.Errorf("%s had %d pods and is %s", solve.Name, n.pods[solve.Name], solve.Status.Phase)
		}
	}
	if len(all) != solves || int(c.Status.Counts.Optimal) != solves || n.peak > int(c.Spec.Parallelism) {
		env.Errorf("%d NestedSolves, want %d; counts %+v; %d pods at once, want at most %d", len(all), solves, c.Status.Counts, n.peak, c.Spec.Parallelism)
	}
}
