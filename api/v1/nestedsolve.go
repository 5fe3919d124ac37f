package v1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// NestedSolve is one solve: one instance, schedule, objective, method and seed.
// A Campaign makes them, and one can be applied by itself.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=solve;solves,categories=nestsolve
// +kubebuilder:selectablefield:JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Method",type=string,JSONPath=`.spec.method`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Value",type=string,JSONPath=`.status.display.value`
// +kubebuilder:printcolumn:name="Gap",type=string,JSONPath=`.status.display.gap`
// +kubebuilder:printcolumn:name="Time",type=string,JSONPath=`.status.display.time`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Facilities",type=string,JSONPath=`.spec.facilities`,priority=1
// +kubebuilder:printcolumn:name="Objective",type=string,JSONPath=`.spec.objective`,priority=1
// +kubebuilder:printcolumn:name="Seed",type=integer,JSONPath=`.spec.seed`,priority=1
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.reason`,priority=1
// +kubebuilder:printcolumn:name="Pod",type=string,JSONPath=`.status.pod`,priority=1
// +kubebuilder:printcolumn:name="Workers",type=integer,JSONPath=`.status.workers`,priority=1
type NestedSolve struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec says what to solve, which cannot be changed, and where to run it, which can.
	Spec NestedSolveSpec `json:"spec"`

	// Status is written by the operator.
	// +optional
	// +kubebuilder:default={phase: Pending, observedGeneration:-1}
	Status NestedSolveStatus `json:"status,omitzero"`
}

// NestedSolveSpec is a solve and the settings under which it runs.
//
// +kubebuilder:validation:XValidation:rule="self.instance == oldSelf.instance && self.facilities == oldSelf.facilities && self.objective == oldSelf.objective && self.method == oldSelf.method && self.seed == oldSelf.seed",message="instance, facilities, objective, method and seed cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="duration(self.limits.time) == duration(oldSelf.limits.time) && quantity(string(self.limits.memory)).compareTo(quantity(string(oldSelf.limits.memory))) == 0",message="limits cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="(has(self.limits.gap) ? double('0' + self.limits.gap.replace('%', ' ').trim()) : 0.0) == (has(oldSelf.limits.gap) ? double('0' + oldSelf.limits.gap.replace('%', ' ').trim()) : 0.0)",message="limits cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="(has(self.proofs) && self.proofs) == (has(oldSelf.proofs) && oldSelf.proofs)",message="proofs cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="(has(self.podsPerSolve) ? self.podsPerSolve : 1) == (has(oldSelf.podsPerSolve) ? oldSelf.podsPerSolve : 1)",message="podsPerSolve cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="(has(self.continueFromLimit) && self.continueFromLimit) == (has(oldSelf.continueFromLimit) && oldSelf.continueFromLimit)",message="continueFromLimit cannot be changed: make a new NestedSolve"
// +kubebuilder:validation:XValidation:rule="has(self.solvers) == has(oldSelf.solvers) && (!has(self.solvers) || self.solvers == oldSelf.solvers)",message="solvers cannot be changed: make a new NestedSolve"
type NestedSolveSpec struct {
	Solve     `json:",inline"`
	Execution `json:",inline"`
}

// NestedSolveStatus is the state of a solve. While it runs, value, bound and gap are live.
type NestedSolveStatus struct {
	// ObservedGeneration is the generation of the spec that this status describes.
	// It is -1 until the operator has written a status.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Phase is Pending, Queued, Blocked, Running or Suspended, and at the end the outcome.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	Summary `json:",inline"`

	// Pod is the pod that runs the solve, or last did. Its log is the solve's. In a pod with several
	// solves, each line has its solve's name. Of several workers it is the oldest, and at the end
	// the one that ended the solve.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	Pod string `json:"pod,omitempty"`

	// Workers is the number of running pods of a solve whose podsPerSolve is above 1, those that are stopping included.
	// +optional
	Workers int32 `json:"workers,omitempty"`

	// StorageReached is true while a pod runs that is known to have reached storage.
	// +optional
	StorageReached bool `json:"storageReached,omitempty"`

	// Display holds the figures as kubectl get prints them.
	// +optional
	Display Display `json:"display,omitzero"`

	Attempts `json:",inline"`

	// CompletionTime is when the operator saw the solve end.
	// +optional
	CompletionTime *metav1.Time `json:"completionTime,omitempty"`

	// Conditions are Complete, Failed, Blocked and Suspended, and Ready, Reconciling and Stalled.
	// +optional
	// +listType=map
	// +listMapKey=type
	// +kubebuilder:validation:MaxItems=16
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}

// Attempts counts the Jobs that ended without finishing their task. Each attempt is one Job.
// A worker that its Job replaces while the attempt goes on is not counted.
type Attempts struct {
	// Failures is the number of attempts that counted against spec.retries.
	// +optional
	Failures int32 `json:"failures,omitempty"`

	// Restarts is the number of attempts that did not: evictions, suspensions, storage outages.
	// +optional
	Restarts int32 `json:"restarts,omitempty"`

	// RetryTime is the earliest start of the next attempt.
	// +optional
	RetryTime *metav1.Time `json:"retryTime,omitempty"`
}

// Display holds rounded figures for people.
type Display struct {
	// Progress is the solves that have ended, out of all, such as 12/40.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	Progress string `json:"progress,omitempty"`

	// Value is the value of the best plan, after "<=" where it is an upper bound.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	Value string `json:"value,omitempty"`

	// Gap is the gap in percent, marked where it rests on an outside solver's claim; for a Campaign, the largest.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	Gap string `json:"gap,omitempty"`

	// Time is the solving time; for a Campaign, the sum.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	Time string `json:"time,omitempty"`
}

// NestedSolveList is a list of NestedSolves.
// +kubebuilder:object:root=true
type NestedSolveList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []NestedSolve `json:"items"`
}
