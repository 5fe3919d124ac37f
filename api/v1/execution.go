package v1

import corev1 "k8s.io/api/core/v1"

// Execution holds the settings that say where and how solves run. None affects an answer.
// A change reaches every solve whose pod has not started.
type Execution struct {
	// Suspend stops the running pods, which save their best plans, and starts no others.
	// When it is set back to false, the solves resume from those plans.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// Retries is how often a solve is tried again after a crash or a failed download.
	// Evictions, preemptions, lost nodes and storage outages do not count against it.
	// A bad instance and a pod killed for exceeding its memory limit are never retried.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	Retries *int32 `json:"retries,omitempty"`

	// TTLSecondsAfterFinished is how long a finished Job and its pod are kept, for their logs.
	// The NestedSolve and the stored result stay.
	// +optional
	// +kubebuilder:default=300
	// +kubebuilder:validation:Maximum=2147483647
	// +kubebuilder:validation:Minimum=0
	TTLSecondsAfterFinished *int32 `json:"ttlSecondsAfterFinished,omitempty"`

	// QueueName is the Kueue LocalQueue that admits the Jobs. They are created suspended,
	// and only Kueue resumes them.
	// +optional
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	QueueName string `json:"queueName,omitempty"`

	// Storage is the S3 bucket that holds instances and results. Left out, it is the operator's
	// default on a cluster, and --out in a local run.
	// +optional
	Storage *Storage `json:"storage,omitempty"`

	// Pod holds the fields that are copied to every pod.
	// +optional
	Pod *PodSettings `json:"pod,omitempty"`
}

// Storage is a place in an S3-compatible store. Without an endpoint, each field that is left out
// comes from the operator's default. With an endpoint of your own none does, so the default
// credentials never go there.
//
// +kubebuilder:validation:XValidation:rule="!has(self.endpoint) || has(self.bucket)",message="an endpoint needs a bucket"
// +kubebuilder:validation:XValidation:rule="!(has(self.secretRef) && has(self.workloadIdentity) && self.workloadIdentity)",message="give secretRef or workloadIdentity, not both"
type Storage struct {
	// Endpoint is the address of the store, such as https://s3.eu-west-1.amazonaws.com or
	// http://minio.lab:9000, with no path.
	// +optional
	// +kubebuilder:validation:MaxLength=300
	// +kubebuilder:validation:XValidation:rule="self.matches('^https?://[^/@?# ]+/?$')",message="must be https://HOST[:PORT] or http://HOST[:PORT], with no path and no credentials"
	Endpoint string `json:"endpoint,omitempty"`

	// Bucket is the name of a bucket that exists.
	// +optional
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9][-a-z0-9.]+[a-z0-9]$`
	Bucket string `json:"bucket,omitempty"`

	// Prefix is the folder in the bucket under which everything is written.
	// +optional
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:XValidation:rule="!self.matches('^/|//|(^|/)[.][.]?(/|$)')",message="must be a relative path with no empty, . or .. part"
	Prefix string `json:"prefix,omitempty"`

	// Region is the bucket's region. Left out, the store is asked.
	// +optional
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[-_a-zA-Z0-9]+$`
	Region string `json:"region,omitempty"`

	// Addressing puts the bucket in the path of a request (path) or in its host name (host).
	// Left out, it is chosen from the endpoint.
	// +optional
	// +kubebuilder:validation:Enum=path;host
	Addressing string `json:"addressing,omitempty"`

	// SecretRef is a Secret in the same namespace with the keys AWS_ACCESS_KEY_ID and
	// AWS_SECRET_ACCESS_KEY, and optionally AWS_SESSION_TOKEN. Only the pods read it.
	// +optional
	SecretRef *NameRef `json:"secretRef,omitempty"`

	// CARef is a key of a ConfigMap with the PEM certificates of a private certificate authority.
	// +optional
	CARef *KeyRef `json:"caRef,omitempty"`

	// WorkloadIdentity takes credentials from the cloud identity of the pod's service account.
	// Unless it is true, no identity or metadata service is ever asked.
	// +optional
	WorkloadIdentity bool `json:"workloadIdentity,omitempty"`
}

// NameRef names an object in the same namespace.
type NameRef struct {
	// Name is the name of the object.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	Name string `json:"name"`
}

// PodSettings are the fields of a pod that a manifest may choose. The volumes and the security
// context are the operator's, and so are the image and the command of all but an outside solver's container.
type PodSettings struct {
	// Labels are added to the Jobs and their pods. Keys under nestsolve.dev/ and
	// batch.kubernetes.io/ are the operator's and are not copied.
	// +optional
	// +kubebuilder:validation:MaxProperties=32
	Labels map[string]LabelValue `json:"labels,omitempty"`

	// Annotations are added to the pods.
	// +optional
	// +kubebuilder:validation:MaxProperties=32
	Annotations map[string]AnnotationValue `json:"annotations,omitempty"`

	// NodeSelector keeps the pods on nodes with these labels. Solving times are comparable only on one
	// kind of CPU.
	// +optional
	// +kubebuilder:validation:MaxProperties=32
	NodeSelector map[string]LabelValue `json:"nodeSelector,omitempty"`

	// Affinity is the pods' affinity, as in a Pod.
	// ---
	// Before Kubernetes 1.36 only these rules keep a weight within an int32. One object that
	// the operator cannot decode would stop it from listing any.
	// +optional
	// +kubebuilder:validation:XValidation:rule="!has(self.nodeAffinity) || !has(self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution) || self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t, t.weight >= 1 && t.weight <= 100)",message="a weight of nodeAffinity must be from 1 to 100"
	// +kubebuilder:validation:XValidation:rule="!has(self.podAffinity) || !has(self.podAffinity.preferredDuringSchedulingIgnoredDuringExecution) || self.podAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t, t.weight >= 1 && t.weight <= 100)",message="a weight of podAffinity must be from 1 to 100"
	// +kubebuilder:validation:XValidation:rule="!has(self.podAntiAffinity) || !has(self.podAntiAffinity.preferredDuringSchedulingIgnoredDuringExecution) || self.podAntiAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t, t.weight >= 1 && t.weight <= 100)",message="a weight of podAntiAffinity must be from 1 to 100"
	Affinity *corev1.Affinity `json:"affinity,omitempty"`

	// Tolerations are the pods' tolerations, as in a Pod.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=32
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// PriorityClassName is the pods' priority class. The system- classes are refused.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:XValidation:rule="!self.startsWith('system-')",message="the system- priority classes are not for solves"
	PriorityClassName string `json:"priorityClassName,omitempty"`

	// ServiceAccountName is the pods' service account. Its API token is never mounted.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	ServiceAccountName string `json:"serviceAccountName,omitempty"`

	// ImagePullSecrets are Secrets with which to pull the pods' images.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=8
	ImagePullSecrets []NameRef `json:"imagePullSecrets,omitempty"`
}

// LabelValue is the value of a Kubernetes label.
// +kubebuilder:validation:MaxLength=63
// +kubebuilder:validation:Pattern=`^([A-Za-z0-9]([-_.A-Za-z0-9]*[A-Za-z0-9])?)?$`
type LabelValue string

// AnnotationValue is the value of a Kubernetes annotation.
// +kubebuilder:validation:MaxLength=2048
type AnnotationValue string
