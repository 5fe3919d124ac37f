package controllers

import (
	"bytes"
	"io"
	"net/http"
	"path"
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	clientgoscheme "k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// No Kueue runs here. These tests make the writes that it makes; TestKueue in test/e2e runs the real one.

// installWorkloads gives the API server a kind with the name of Kueue's Workload, and no schema.
func (env *testEnvironment) installWorkloads() {
	crd := &apiextensionsv1.CustomResourceDefinition{}
	env.must(yaml.Unmarshal([]byte(`
metadata: {name: workloads.kueue.x-k8s.io}
spec:
  group: kueue.x-k8s.io
  names: {kind: Workload, plural: workloads}
  scope: Namespaced
  versions:
  - {name: v1beta2, served: true, storage: true, schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}`), crd))
	_, err := envtest.InstallCRDs(env.plane.servers.Config, envtest.CRDInstallOptions{CRDs: []*apiextensionsv1.CustomResourceDefinition{crd}, MaxTime: deadline})
	env.must(err)
}

func TestFaultKueueDeactivatesAWorkload(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "queueName: research")
	job := &env.awaitJobs(1)[0]
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })

	env.installWorkloads()
	workload := env.decode(`
apiVersion: kueue.x-k8s.io/v1beta2
kind: Workload
metadata: {name: job-one, labels: {kueue.x-k8s.io/job-uid: "` + string(job.UID) + `"}}
spec: {active: false}
status: {conditions: [{type: Evicted, status: "True", reason: Deactivated, message: too many requeues}]}`)
	env.must(env.Create(t.Context(), workload))
	message := env.awaitCondition(solve, v1.ConditionBlocked, reasonWorkloadInactive)
	env.contains(message, "job-one")
	env.contains(message, "too many requeues")

	env.edit(workload, "spec: {active: true}")
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })

	env.edit(workload, `status: {conditions: [{type: Finished, status: "True", reason: FailedToStart, message: conflicting labels}]}`)
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonWorkloadInactive), "conflicting labels")
	env.must(env.Delete(t.Context(), job, client.PropagationPolicy(metav1.DeletePropagationBackground)))
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseQueued })
	env.edit(job, "spec: {suspend: false}")
	env.finish(solve, 0)
}

// delegateJobs returns a connection that does to a queue's new Jobs what Kueue's webhook does for MultiKueue.
func (env *testEnvironment) delegateJobs(queue string) *rest.Config {
	return env.through(func(next http.RoundTripper, r *http.Request) (*http.Response, error) {
		if r.Method != http.MethodPost || path.Base(r.URL.Path) != "jobs" {
			return next.RoundTrip(r)
		}
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return nil, err
		}
		job := &batchv1.Job{}
		if err := runtime.DecodeInto(clientgoscheme.Codecs.UniversalDeserializer(), body, job); err != nil {
			return nil, err
		}
		if job.Labels[queueLabel] == queue {
			job.Spec.ManagedBy = new("kueue.x-k8s.io/multikueue")
		}
		if body, err = runtime.Encode(clientgoscheme.Codecs.LegacyCodec(batchv1.SchemeGroupVersion), job); err != nil {
			return nil, err
		}
		r = r.Clone(r.Context())
		r.Header.Set("Content-Type", runtime.ContentTypeJSON)
		r.Body, r.GetBody, r.ContentLength = io.NopCloser(bytes.NewReader(body)), nil, int64(len(body))
		return next.RoundTrip(r)
	})
}

// completeElsewhere gives a Job the status of a copy that has completed in another cluster.
func (env *testEnvironment) completeElsewhere(job *batchv1.Job) {
	env.Helper()
	now, before := metav1.Now(), job.DeepCopy()
	job.Status = batchv1.JobStatus{StartTime: &now, CompletionTime: &now, Succeeded: 1, Conditions: []batchv1.JobCondition{
		{Type: batchv1.JobSuccessCriteriaMet, Status: corev1.ConditionTrue}, {Type: batchv1.JobComplete, Status: corev1.ConditionTrue},
	}}
	env.must(env.Status().Patch(env.Context(), job, client.MergeFrom(before)))
}

func TestFaultMultiKueueRunsTheJobElsewhere(t *testing.T) {
	t.Parallel()
	// The solve waits, with no retry, until it is given a queue of this cluster.
	fix := func(env *testEnvironment, solve *v1.NestedSolve) {
		env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonJobDelegated), "queueName")
		env.edit(solve, "spec: {queueName: null}")
		env.finish(solve, 1)
	}
	t.Run("managedBy", func(t *testing.T) {
		env := newEnvironment(t)
		env.operateVia(env.delegateJobs("fleet"))
		solve := env.newSolve("one", "queueName: fleet")
		job := &env.awaitJobs(1)[0]
		env.edit(job, "spec: {suspend: false}")
		env.completeElsewhere(job)
		fix(env, solve)
	})
	t.Run("left suspended", func(t *testing.T) {
		env := newEnvironment(t)
		env.operate()
		solve := env.newSolve("one", "queueName: fleet")
		job := &env.awaitJobs(1)[0]
		await(env, job, func() bool { return len(job.Status.Conditions) > 0 })
		env.completeElsewhere(job)
		fix(env, solve)
	})
}
