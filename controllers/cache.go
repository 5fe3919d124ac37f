package controllers

import (
	"context"
	"errors"
	"strings"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// ownerIndex finds NestedSolves by their Campaign's UID, and Jobs and pods by [ownerKey].
const ownerIndex = "owner"

// Batch Jobs and their pods are also found by each member's name, and by the Job's name.
const (
	keyMember = "member"
	keyJob    = "job"
)

// cacheOptions watches only the operator's own Jobs and pods, and keeps only what it reads of them.
func cacheOptions(namespace string) (cache.Options, error) {
	ours, err := labels.Parse(v1.RoleLabel)
	options := cache.Options{
		ReaderFailOnMissingInformer: true,
		DefaultTransform:            cache.TransformStripManagedFields(),
		ByObject: map[client.Object]cache.ByObject{
			&batchv1.Job{}: {Label: ours, Transform: stripUnusedFields},
			&corev1.Pod{}:  {Label: ours, Transform: stripUnusedFields},
		},
	}
	if namespace != "" {
		options.DefaultNamespaces = map[string]cache.Config{namespace: {}}
	}
	return options, err
}

func stripUnusedFields(object any) (any, error) {
	switch o := object.(type) {
	case *batchv1.Job:
		stripUnusedMetadata(&o.ObjectMeta)
		o.Spec = batchv1.JobSpec{Suspend: o.Spec.Suspend, ManagedBy: o.Spec.ManagedBy, CompletionMode: o.Spec.CompletionMode, Completions: o.Spec.Completions}
	case *corev1.Pod:
		stripUnusedMetadata(&o.ObjectMeta)
		o.Spec = corev1.PodSpec{ActiveDeadlineSeconds: o.Spec.ActiveDeadlineSeconds, NodeName: o.Spec.NodeName}
		var conditions []corev1.PodCondition
		for _, c := range o.Status.Conditions {
			if c.Type == corev1.PodScheduled || c.Type == corev1.DisruptionTarget {
				conditions = append(conditions, c)
			}
		}
		containers := []corev1.ContainerStatus{{Name: containerName, State: containerState(o)}}
		if sidecar := liveSidecar(o); sidecar != nil {
			containers = append(containers, corev1.ContainerStatus{Name: sidecar.Name})
		}
		var initContainers []corev1.ContainerStatus
		if stalled := stalledInit(o); stalled != nil {
			initContainers = append(initContainers, corev1.ContainerStatus{Name: stalled.Name, State: stalled.State})
		}
		o.Status = corev1.PodStatus{
			Phase: o.Status.Phase, Reason: o.Status.Reason, Message: o.Status.Message, Conditions: conditions,
			ContainerStatuses: containers, InitContainerStatuses: initContainers,
		}
	}
	return object, nil
}

func stripUnusedMetadata(meta *metav1.ObjectMeta) {
	meta.ManagedFields, meta.OwnerReferences = nil, nil
	meta.Labels = only(meta.Labels, v1.RoleLabel, batchv1.JobNameLabel)
	meta.Annotations = only(meta.Annotations, ownerAnnotation, settingsAnnotation, membersAnnotation)
}

func only(all map[string]string, keys ...string) map[string]string {
	kept := make(map[string]string, len(keys))
	for _, key := range keys {
		if value, found := all[key]; found {
			kept[key] = value
		}
	}
	return kept
}

// ownerKey uses the name and not the UID, so that a solve which is deleted and applied again also sees
// the pods of the earlier one.
func ownerKey(role, name string) string { return role + "/" + name }

func addIndexes(ctx context.Context, indexer client.FieldIndexer) error {
	byOwner := func(o client.Object) []string {
		keys := []string{ownerKey(roleOf(o), o.GetAnnotations()[ownerAnnotation])}
		if roleOf(o) == roleBatch {
			keys = append(keys, ownerKey(keyJob, jobNameOf(o)))
			for _, m := range membersOf(o) {
				keys = append(keys, ownerKey(keyMember, m.name))
			}
		}
		return keys
	}
	return errors.Join(
		indexer.IndexField(ctx, &batchv1.Job{}, ownerIndex, byOwner),
		indexer.IndexField(ctx, &corev1.Pod{}, ownerIndex, byOwner),
		indexer.IndexField(ctx, &v1.NestedSolve{}, ownerIndex, func(o client.Object) []string {
			if owner := campaignOf(o); owner != nil {
				return []string{string(owner.UID)}
			}
			return nil
		}),
	)
}

// campaignOf returns the Campaign that controls a NestedSolve, or nil.
func campaignOf(solve client.Object) *metav1.OwnerReference {
	owner := metav1.GetControllerOfNoCopy(solve)
	if owner == nil || owner.Kind != campaignKind || owner.APIVersion != v1.GroupVersion.String() {
		return nil
	}
	return owner
}

// roleOf returns the role of a Job or pod.
func roleOf(o client.Object) string {
	if strings.TrimSpace(o.GetAnnotations()[membersAnnotation]) != "" {
		return roleBatch
	}
	return o.GetLabels()[v1.RoleLabel]
}

// jobNameOf returns the name of a Job, or of a pod's Job.
func jobNameOf(o client.Object) string {
	if _, isPod := o.(*corev1.Pod); isPod {
		return o.GetLabels()[batchv1.JobNameLabel]
	}
	return o.GetName()
}
