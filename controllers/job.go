package controllers

import (
	"maps"
	"math"
	"path"
	"strconv"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/longenv"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	campaignKind = "Campaign"
	solveKind    = "NestedSolve"

	roleSolver = "solver"
	roleReport = "report"
	// roleBatch is the role of a solver Job or pod that has members. Its label says solver.
	roleBatch = "batch"

	// ownerAnnotation holds the full name of the NestedSolve or Campaign, which may be too long for a label.
	ownerAnnotation = "nestsolve.dev/owner"
	// settingsAnnotation holds the settingsHash with which a Job was made.
	settingsAnnotation = "nestsolve.dev/settings"

	containerName = "nestsolve"
	filesVolume   = "files"
	filesFolder   = "/etc/nestsolve"
	scratchVolume = "scratch"
	scratchFolder = "/var/cache/nestsolve"
	// maxDeadline is the longest activeDeadlineSeconds that the API server accepts.
	maxDeadline = math.MaxInt32 * time.Second
	// gracePeriod lets an interrupted solver store its checkpoint.
	gracePeriod = time.Minute
	// storageContactTimeout is how long a new pod tries to reach storage. It covers a network policy
	// or a sidecar that is not ready when the container starts.
	storageContactTimeout = 30 * time.Second
)

// noEvictionAnnotations holds the annotations that ask Karpenter and cluster-autoscaler not to evict a pod in
// order to remove its node. A manifest's own annotations override them.
var noEvictionAnnotations = map[string]string{"karpenter.sh/do-not-disrupt": "true", "cluster-autoscaler.kubernetes.io/safe-to-evict": "false"}

// program is what a Job's main container runs.
type program struct {
	args     []string
	env      []corev1.EnvVar
	memory   resource.Quantity
	deadline time.Duration
	// scratch asks for a folder that it can write to, at scratchFolder.
	scratch bool
	// solver is the outside solver that it runs in a further container, or nil.
	solver *v1.Solver
}

// taskVariables returns the variables that hold an encoded task.
func taskVariables(name, text string) (env []corev1.EnvVar) {
	for name, value := range longenv.Split(name, text) {
		env = append(env, corev1.EnvVar{Name: name, Value: value})
	}
	return env
}

// mounts collects the ConfigMap keys that a pod gets as files.
type mounts []corev1.VolumeProjection

// add returns the path at which the pod finds a key. The pod starts without one that is optional.
func (m *mounts) add(ref v1.KeyRef, optional bool) string {
	name := strconv.Itoa(len(*m))
	*m = append(*m, corev1.VolumeProjection{ConfigMap: &corev1.ConfigMapProjection{
		Optional:             &optional,
		LocalObjectReference: corev1.LocalObjectReference{Name: ref.Name},
		Items:                []corev1.KeyToPath{{Key: ref.Key, Path: name}},
	}})
	return path.Join(filesFolder, name)
}

// settingsHash covers the settings that can be edited, but cannot be changed in an existing Job.
func settingsHash(e *v1.Execution, storage v1.Storage, solver *v1.Solver, o *Options) string {
	settings := []any{e.QueueName, e.Pod, storage, o.Image, o.ImagePullPolicy, o.ImagePullSecrets}
	// Without a proxy the hash is that of v0.1.0, whose waiting Jobs are then kept.
	if proxy := proxyVariables(o); proxy != nil {
		settings = append(settings, proxy)
	}
	if solver != nil {
		settings = append(settings, o.SolverUser)
	}
	return shortHash(settings...)
}

// newJob returns the Job of a task's current attempt. The Job itself retries no failure, and has no
// time to live: the operator must first read how its pod ended.
func newJob(t *task, storage v1.Storage, o *Options) (*batchv1.Job, error) {
	var files mounts
	place := solverpod.Place{Storage: &storage, ContactPatience: storageContactTimeout}
	if storage.CARef != nil {
		place.CAFile = files.add(*storage.CARef, false)
	}
	prog, err := t.program(place, &files)
	if err != nil {
		return nil, err
	}
	pod := corev1.PodTemplateSpec{
		ObjectMeta: metav1.ObjectMeta{Labels: maps.Clone(t.labels), Annotations: maps.Clone(noEvictionAnnotations)},
		Spec:       newPodSpec(prog, files, storage, o),
	}
	pod.Annotations[ownerAnnotation] = t.owner.GetName()
	pod.Labels[v1.RoleLabel] = t.role
	pod.Labels["app.kubernetes.io/managed-by"] = operatorName
	if settings := t.execution.Pod; settings != nil {
		applySettings(&pod, settings)
	}
	job := &batchv1.Job{
		ObjectMeta: metav1.ObjectMeta{
			Name:            t.jobName(),
			Namespace:       t.owner.GetNamespace(),
			Labels:          maps.Clone(pod.Labels),
			Annotations:     map[string]string{ownerAnnotation: t.owner.GetName(), settingsAnnotation: settingsHash(t.execution, storage, t.solver, o)},
			OwnerReferences: []metav1.OwnerReference{*metav1.NewControllerRef(t.owner, v1.GroupVersion.WithKind(t.kind()))},
		},
		Spec: batchv1.JobSpec{BackoffLimit: new(int32(0)), PodReplacementPolicy: new(batchv1.Failed), Template: pod},
	}
	if t.workers > 0 {
		setWorkers(&job.Spec, t.workers)
	}
	if len(t.members) > 0 {
		list := formatMembers(t.members)
		job.Annotations[membersAnnotation], job.Spec.Template.Annotations[membersAnnotation] = list, list
	}
	if name := t.execution.QueueName; name != "" {
		job.Labels[queueLabel], job.Spec.Suspend = name, new(true)
	}
	return job, nil
}
