package controllers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-logr/logr/funcr"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// deadline is how long a test waits for anything, on a machine that may be very busy.
const deadline = 2 * time.Minute

var defaultStorage = v1.Storage{Endpoint: "https://s3.example.org", Bucket: "solves", Prefix: "lab", SecretRef: &v1.NameRef{Name: "default-keys"}}

// testEnvironment is a namespace that enforces the restricted Pod Security level, with an operator's
// options. The operator's user has the generated role in this namespace only.
type testEnvironment struct {
	testing.TB
	client.Client
	plane     *controlPlane
	namespace string
	options   Options
	logs      sync.Map // what each pod has printed, or the error of reading that, by name
}

func newEnvironment(t *testing.T) *testEnvironment {
	t.Helper()
	t.Parallel()
	env := newEnvironmentOn(t, sharedPlane(t))
	var mu sync.Mutex
	var lines []string
	env.options.Logger = funcr.New(func(_, line string) {
		mu.Lock()
		defer mu.Unlock()
		lines = append(lines, line)
	}, funcr.Options{Verbosity: -1})
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if t.Failed() {
			t.Log("the operator's errors:\n" + strings.Join(lines, "\n"))
		}
	})
	return env
}

func newEnvironmentOn(t testing.TB, plane *controlPlane) *testEnvironment {
	t.Helper()
	env := &testEnvironment{TB: t, plane: plane, Client: plane.admin}
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "test-", Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"}}}
	env.must(env.Create(t.Context(), namespace))
	env.namespace = namespace.Name
	env.grant(rbacv1.RoleRef{Kind: "ClusterRole", Name: operatorName})
	env.options = Options{Image: "nestsolve:test", DefaultStorage: defaultStorage, Namespace: env.namespace, openLog: env.openLog}
	return env
}

func (env *testEnvironment) must(err error) {
	env.Helper()
	if err != nil {
		env.Fatal(err)
	}
}

func (env *testEnvironment) named(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: env.namespace, Name: name}
}

func (env *testEnvironment) grant(role rbacv1.RoleRef) {
	env.must(env.Create(env.Context(), &rbacv1.RoleBinding{ObjectMeta: env.named(role.Name), RoleRef: role, Subjects: []rbacv1.Subject{{Kind: "User", Name: operatorName}}}))
}

// operate starts an operator, and returns a function that stops it.
func (env *testEnvironment) operate() (stop func()) { return env.operateVia(env.plane.operator) }

func (env *testEnvironment) operateVia(cluster *rest.Config) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done, options := make(chan error), env.options
	go func() { done <- Run(ctx, cluster, options) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			env.Logf("the operator ended with: %v", err)
		}
	})
	env.Cleanup(stop)
	return stop
}

func (env *testEnvironment) object(kind, name, spec string) *unstructured.Unstructured {
	env.Helper()
	var fields map[string]any
	env.must(yaml.Unmarshal([]byte(spec), &fields))
	return &unstructured.Unstructured{Object: map[string]any{
		"apiVersion": v1.GroupVersion.String(), "kind": kind, "metadata": map[string]any{"name": name, "namespace": env.namespace}, "spec": fields,
	}}
}

func (env *testEnvironment) newCampaign(name, spec string) *v1.Campaign {
	env.Helper()
	env.must(env.Create(env.Context(), env.object(campaignKind, name, spec), client.FieldValidation("Strict")))
	return &v1.Campaign{ObjectMeta: env.named(name)}
}

// newSolve applies a NestedSolve by itself, with more fields if given.
func (env *testEnvironment) newSolve(name, more string) *v1.NestedSolve {
	env.Helper()
	env.must(env.Create(env.Context(), env.object(solveKind, name, "instance: {uri: a.tsp}\nfacilities: 4,5\n"+more), client.FieldValidation("Strict")))
	return &v1.NestedSolve{ObjectMeta: env.named(name)}
}

func (env *testEnvironment) edit(object client.Object, patch string) {
	env.Helper()
	data, err := yaml.YAMLToJSON([]byte(patch))
	env.must(err)
	env.must(env.Patch(env.Context(), object, client.RawPatch(types.MergePatchType, data)))
}

// eventually waits until check reports no problem.
func (env *testEnvironment) eventually(check func() (problem string)) {
	env.Helper()
	for end := time.Now().Add(deadline); ; time.Sleep(100 * time.Millisecond) {
		problem := check()
		if problem == "" {
			return
		}
		if time.Now().After(end) {
			env.Fatal("still " + problem)
		}
	}
}

func unless(ok bool, format string, args ...any) string {
	if ok {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// await reads an object until ready accepts it.
func await[T any, P interface {
	*T
	client.Object
}](env *testEnvironment, object P, ready func() bool) {
	env.Helper()
	key := client.ObjectKeyFromObject(object)
	env.eventually(func() string {
		*object = *new(T)
		err := env.Get(env.Context(), key, object)
		if err == nil && ready() {
			return ""
		}
		text, _ := yaml.Marshal(object)
		_, status, _ := strings.Cut(string(text), "\nstatus:")
		return fmt.Sprintf("not as wanted: %s: %v%s", key, err, status)
	})
}

// awaitCondition waits for a condition to be true for the current spec with the given reason, and returns its message.
func (env *testEnvironment) awaitCondition(object client.Object, kind, reason string) (message string) {
	env.Helper()
	holds := func(all []metav1.Condition) bool {
		c := meta.FindStatusCondition(all, kind)
		if c == nil {
			return false
		}
		message = c.Message
		return c.Status == metav1.ConditionTrue && c.Reason == reason && c.ObservedGeneration == object.GetGeneration()
	}
	switch o := object.(type) {
	case *v1.Campaign:
		await(env, o, func() bool { return holds(o.Status.Conditions) })
	case *v1.NestedSolve:
		await(env, o, func() bool { return holds(o.Status.Conditions) })
	}
	return message
}

func (env *testEnvironment) awaitEvent(object client.Object, reason string) {
	env.Helper()
	env.eventually(func() string {
		var events corev1.EventList
		env.must(env.List(env.Context(), &events, client.InNamespace(env.namespace), client.MatchingFields{"involvedObject.name": object.GetName(), "reason": reason}))
		return unless(len(events.Items) > 0, "no event %s on %s", reason, object.GetName())
	})
}

func (env *testEnvironment) solves() []v1.NestedSolve {
	var list v1.NestedSolveList
	env.must(env.List(env.Context(), &list, client.InNamespace(env.namespace)))
	return list.Items
}

func (env *testEnvironment) jobs() []batchv1.Job {
	var list batchv1.JobList
	env.must(env.List(env.Context(), &list, client.InNamespace(env.namespace)))
	return list.Items
}

func (env *testEnvironment) awaitJobs(count int) (jobs []batchv1.Job) {
	env.Helper()
	env.eventually(func() string {
		jobs = env.jobs()
		return unless(len(jobs) == count, "%d Jobs, want %d", len(jobs), count)
	})
	return jobs
}

// awaitPods waits until exactly count pods wait to start, and returns them.
func (env *testEnvironment) awaitPods(count int) (pods []corev1.Pod) {
	env.Helper()
	env.eventually(func() string {
		var list corev1.PodList
		env.must(env.List(env.Context(), &list, client.InNamespace(env.namespace)))
		pods = slices.DeleteFunc(list.Items, func(p corev1.Pod) bool { return p.Status.Phase != corev1.PodPending || p.DeletionTimestamp != nil })
		return unless(len(pods) == count, "%d pending pods, want %d", len(pods), count)
	})
	return pods
}

func (env *testEnvironment) nextPod() *corev1.Pod {
	env.Helper()
	return &env.awaitPods(1)[0]
}

func (env *testEnvironment) contains(text, part string) {
	env.Helper()
	if !strings.Contains(text, part) {
		env.Errorf("%q does not contain %q", text, part)
	}
}

func get(ctx context.Context, via *http.Client, url string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return "", err
	}
	response, err := via.Do(request)
	if err != nil {
		return "", err
	}
	body, err := io.ReadAll(response.Body)
	return string(body), errors.Join(err, response.Body.Close())
}

func (env *testEnvironment) fetchWith(via *http.Client, url string) string {
	env.Helper()
	body, err := get(env.Context(), via, url)
	env.must(err)
	return body
}

func (env *testEnvironment) fetch(url string) string { return env.fetchWith(http.DefaultClient, url) }
