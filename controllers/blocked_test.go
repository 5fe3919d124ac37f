package controllers

import (
	"testing"

	admissionv1 "k8s.io/api/admissionregistration/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
)

func TestFaultImageCannotBePulled(t *testing.T) {
	env := newEnvironment(t)
	stop := env.operate()
	c := env.newCampaign("study", `instances: [{uri: "{1..14}.tsp", facilities: ["4"]}]`+"\nparallelism: 100")
	for _, pod := range env.awaitPods(slowStartLimit) {
		env.report(&pod, waitingStatus("ImagePullBackOff", `Back-off pulling image "nestsolve:test"`))
	}
	await(env, c, func() bool { return c.Status.Phase == v1.PhaseBlocked && c.Status.Alarm == reasonImagePullFailed })
	env.contains(env.awaitCondition(c, v1.ConditionBlocked, reasonImagePullFailed), "nestsolve:test")
	env.awaitEvent(c, reasonImagePullFailed)
	if jobs := env.jobs(); len(jobs) != slowStartLimit {
		t.Errorf("%d Jobs are stuck, want %d", len(jobs), slowStartLimit)
	}

	stop()
	env.options.Image = "nestsolve:fixed"
	env.operate()
	env.eventually(func() string {
		for _, pod := range env.awaitPods(slowStartLimit) {
			if pod.Spec.Containers[0].Image != env.options.Image {
				return "a pod with the old image"
			}
		}
		return ""
	})
	node := env.runPods(allOptimal)
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	node.checkEachRanOnce(env, c, 14)
}

func (env *testEnvironment) quota(name corev1.ResourceName) *corev1.ResourceQuota {
	quota := &corev1.ResourceQuota{ObjectMeta: env.named("none"), Spec: corev1.ResourceQuotaSpec{Hard: corev1.ResourceList{name: resource.MustParse("0")}}}
	env.must(env.Create(env.Context(), quota))
	await(env, quota, func() bool { return len(quota.Status.Used) > 0 })
	return quota
}

func TestFaultQuotaUsedUp(t *testing.T) {
	t.Parallel()
	for _, name := range []corev1.ResourceName{corev1.ResourceRequestsCPU, "count/jobs.batch", "count/nestedsolves.nestsolve.dev", "count/configmaps"} {
		t.Run(string(name), func(t *testing.T) {
			env := newEnvironment(t)
			quota := env.quota(name)
			env.operate()
			c := env.newCampaign("study", oneSolve)
			if name == "count/configmaps" {
				env.exit(env.nextPod(), 0, optimal(61))
			}
			env.contains(env.awaitCondition(c, v1.ConditionBlocked, reasonQuotaExceeded), string(name))
			env.awaitEvent(c, reasonQuotaExceeded)
			env.must(env.Delete(t.Context(), quota))
			env.runPods(allOptimal)
			env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
		})
	}
}

// refuseJobs has a policy refuse an operation on the test's Jobs, and waits until it refuses probe.
func (env *testEnvironment) refuseJobs(operation string, probe func() error) client.Object {
	policy := &admissionv1.ValidatingAdmissionPolicy{ObjectMeta: metav1.ObjectMeta{Name: env.namespace}}
	env.must(yaml.Unmarshal([]byte(`
matchConstraints:
  namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: `+env.namespace+`}}
  resourceRules: [{apiGroups: [batch], apiVersions: [v1], operations: [`+operation+`], resources: [jobs]}]
validations: [{expression: "false", message: no Jobs today}]`), &policy.Spec))
	env.must(env.Create(env.Context(), policy))
	env.must(env.Create(env.Context(), &admissionv1.ValidatingAdmissionPolicyBinding{
		ObjectMeta: metav1.ObjectMeta{Name: policy.Name},
		Spec:       admissionv1.ValidatingAdmissionPolicyBindingSpec{PolicyName: policy.Name, ValidationActions: []admissionv1.ValidationAction{admissionv1.Deny}},
	}))
	env.eventually(func() string {
		err := probe()
		return unless(apierrors.IsInvalid(err), "no policy in force: %v", err)
	})
	return policy
}

func TestFaultPolicyRefusesJobs(t *testing.T) {
	env := newEnvironment(t)
	policy := env.refuseJobs("CREATE", func() error {
		pod := corev1.PodSpec{RestartPolicy: corev1.RestartPolicyNever, Containers: []corev1.Container{{Name: "a", Image: "a"}}}
		return env.Create(t.Context(), &batchv1.Job{ObjectMeta: env.named("probe"), Spec: batchv1.JobSpec{Template: corev1.PodTemplateSpec{Spec: pod}}}, client.DryRunAll)
	})
	env.operate()
	solve := env.newSolve("one", "")
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonPodRefused), "no Jobs today")
	env.must(env.Delete(t.Context(), policy))
	env.finish(solve, 0)
}

func TestFaultPolicyKeepsJobs(t *testing.T) {
	t.Parallel()
	setUp := func(t *testing.T, spec string) (env *testEnvironment, solve *v1.NestedSolve, pod *corev1.Pod, policy client.Object) {
		env = newEnvironment(t)
		env.operate()
		solve = env.newSolve("one", spec)
		pod = env.start(env.nextPod())
		job := env.awaitJobs(1)[0]
		return env, solve, pod, env.refuseJobs("DELETE", func() error { return env.Delete(t.Context(), &job, client.DryRunAll) })
	}
	t.Run("running", func(t *testing.T) {
		env, solve, _, policy := setUp(t, "")
		env.edit(solve, "spec: {suspend: true}")
		env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonPodRefused), "no Jobs today")
		env.must(env.Delete(t.Context(), policy))
		env.awaitCondition(solve, v1.ConditionSuspended, reasonSuspended)
		env.awaitJobs(0)
	})
	t.Run("ended", func(t *testing.T) {
		env, solve, pod, _ := setUp(t, "ttlSecondsAfterFinished: 0")
		env.exit(pod, solverpod.ExitRetry, v1.Summary{})
		env.awaitJobs(2)
		env.runPods(allOptimal)
		env.awaitCondition(solve, v1.ConditionComplete, string(v1.Optimal))
	})
}

func TestFaultPodCannotStart(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "pod: {nodeSelector: {cpu: none}}")
	pod := env.nextPod()
	env.report(pod, corev1.PodStatus{Conditions: []corev1.PodCondition{{
		Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: corev1.PodReasonUnschedulable, Message: "0/1 nodes are available",
	}}})
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonUnschedulable), "0/1 nodes")
	env.edit(solve, "spec: {pod: null}")
	env.eventually(func() string {
		pod = env.nextPod()
		return unless(pod.Spec.NodeSelector == nil, "the old pod")
	})

	env.must(env.Create(t.Context(), &corev1.Event{
		ObjectMeta: env.named("mount"), InvolvedObject: corev1.ObjectReference{Namespace: env.namespace, Name: pod.Name, UID: pod.UID},
		Type: corev1.EventTypeWarning, Reason: "FailedMount", LastTimestamp: metav1.Now(),
		Message: `MountVolume.SetUp failed for volume "files" : configmap "towns" not found`,
	}))
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonConfigMapMissing), "towns")
	env.report(pod, waitingStatus("CreateContainerConfigError", `secret "default-keys" not found`))
	env.contains(env.awaitCondition(solve, v1.ConditionBlocked, reasonSecretMissing), "default-keys")
	env.awaitEvent(solve, reasonSecretMissing)
	env.finish(solve, 1)
}

func TestDefaultCredentialsStayWithTheDefaultEndpoint(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	const elsewhere = `storage: {endpoint: "https://other.example.org", bucket: mine, secretRef: {name: default-keys}}`
	env.awaitCondition(env.newSolve("one", elsewhere), v1.ConditionBlocked, reasonStorageRefused)
	c := env.newCampaign("study", oneSolve+elsewhere)
	env.awaitCondition(c, v1.ConditionBlocked, reasonStorageRefused)
	env.awaitJobs(0)
	env.edit(c, "spec: {storage: {secretRef: null}}")
	if variables := env.nextPod().Spec.Containers[0].Env; len(variables) != 1 {
		t.Errorf("a pod for another endpoint has credentials: %+v", variables[1:])
	}
}
