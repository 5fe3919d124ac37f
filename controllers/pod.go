package controllers

// This file says what a pod gets, and which of a manifest's settings apply to it.

import (
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// newPodSpec returns a pod that passes the restricted Pod Security level and has no API token.
func newPodSpec(prog program, files mounts, storage v1.Storage, o *Options) corev1.PodSpec {
	resources := corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("1"), corev1.ResourceMemory: prog.memory}
	container := corev1.Container{
		Name:                     containerName,
		Image:                    o.Image,
		ImagePullPolicy:          o.ImagePullPolicy,
		Args:                     prog.args,
		Env:                      slices.Concat(prog.env, credentials(storage.SecretRef), proxyVariables(o)),
		Resources:                corev1.ResourceRequirements{Requests: resources, Limits: resources},
		TerminationMessagePath:   corev1.TerminationMessagePathDefault,
		TerminationMessagePolicy: corev1.TerminationMessageFallbackToLogsOnError,
		SecurityContext:          restrictedContainer(),
	}
	spec := corev1.PodSpec{
		RestartPolicy:                 corev1.RestartPolicyNever,
		AutomountServiceAccountToken:  new(false),
		EnableServiceLinks:            new(false),
		ActiveDeadlineSeconds:         new(int64(min(prog.deadline, maxDeadline) / time.Second)),
		TerminationGracePeriodSeconds: new(int64(gracePeriod / time.Second)),
		// The user is left to the image, or to a cluster that assigns one.
		SecurityContext: &corev1.PodSecurityContext{
			RunAsNonRoot:   new(true),
			SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
		},
	}
	if len(files) > 0 {
		spec.Volumes = []corev1.Volume{{Name: filesVolume, VolumeSource: corev1.VolumeSource{Projected: &corev1.ProjectedVolumeSource{Sources: files}}}}
		container.VolumeMounts = []corev1.VolumeMount{{Name: filesVolume, MountPath: filesFolder, ReadOnly: true}}
	}
	if prog.scratch {
		container.VolumeMounts = append(container.VolumeMounts, addVolume(&spec, scratchVolume, scratchFolder, corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}}))
	}
	for _, name := range o.ImagePullSecrets {
		spec.ImagePullSecrets = append(spec.ImagePullSecrets, corev1.LocalObjectReference{Name: name})
	}
	spec.Containers = []corev1.Container{container}
	if prog.solver != nil {
		addSolver(&spec, prog.solver, o)
	}
	return spec
}

func restrictedContainer() *corev1.SecurityContext {
	return &corev1.SecurityContext{
		AllowPrivilegeEscalation: new(false),
		ReadOnlyRootFilesystem:   new(true),
		Capabilities:             &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
	}
}

// addVolume returns the mount for the containers that are to have the volume.
func addVolume(spec *corev1.PodSpec, name, folder string, source corev1.VolumeSource) corev1.VolumeMount {
	spec.Volumes = append(spec.Volumes, corev1.Volume{Name: name, VolumeSource: source})
	return corev1.VolumeMount{Name: name, MountPath: folder}
}

// credentials takes three keys and no more, so that a Secret cannot set other variables.
func credentials(secret *v1.NameRef) []corev1.EnvVar {
	if secret == nil {
		return nil
	}
	var env []corev1.EnvVar
	for _, key := range []string{"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"} {
		env = append(env, corev1.EnvVar{Name: key, ValueFrom: &corev1.EnvVarSource{SecretKeyRef: &corev1.SecretKeySelector{
			LocalObjectReference: corev1.LocalObjectReference{Name: secret.Name},
			Key:                  key,
			Optional:             new(key == "AWS_SESSION_TOKEN"),
		}}})
	}
	return env
}

func applySettings(pod *corev1.PodTemplateSpec, s *v1.PodSettings) {
	for key, value := range s.Labels {
		if !reserved(key) {
			pod.Labels[key] = string(value)
		}
	}
	for key, value := range s.Annotations {
		if !reserved(key) {
			pod.Annotations[key] = string(value)
		}
	}
	pod.Spec.NodeSelector = make(map[string]string, len(s.NodeSelector))
	for key, value := range s.NodeSelector {
		pod.Spec.NodeSelector[key] = string(value)
	}
	pod.Spec.Affinity, pod.Spec.Tolerations = s.Affinity, s.Tolerations
	pod.Spec.PriorityClassName, pod.Spec.ServiceAccountName = s.PriorityClassName, s.ServiceAccountName
	for _, secret := range s.ImagePullSecrets {
		if ref := (corev1.LocalObjectReference{Name: secret.Name}); !slices.Contains(pod.Spec.ImagePullSecrets, ref) {
			pod.Spec.ImagePullSecrets = append(pod.Spec.ImagePullSecrets, ref)
		}
	}
}

// reserved reports whether a key is the operator's or the Job controller's, or could loosen
// the pod's seccomp or AppArmor profile.
func reserved(key string) bool {
	domain, _, found := strings.Cut(key, "/")
	if !found {
		return key == "job-name" || key == "controller-uid"
	}
	return domain == v1.GroupVersion.Group || domain == "batch.kubernetes.io" ||
		strings.HasSuffix(domain, "security.alpha.kubernetes.io") || strings.HasSuffix(domain, "security.beta.kubernetes.io")
}
