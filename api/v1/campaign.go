package v1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
)

// Campaign is a study: every instance and schedule, with every objective, method and seed,
// up to 20,000 solves.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=nestsolve
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Done",type=string,JSONPath=`.status.display.progress`
// +kubebuilder:printcolumn:name="Running",type=integer,JSONPath=`.status.counts.running`
// +kubebuilder:printcolumn:name="Optimal",type=integer,JSONPath=`.status.counts.optimal`
// +kubebuilder:printcolumn:name="Failed",type=integer,JSONPath=`.status.counts.failed`
// +kubebuilder:printcolumn:name="Max-Gap",type=string,JSONPath=`.status.display.gap`
// +kubebuilder:printcolumn:name="Time",type=string,JSONPath=`.status.display.time`
// +kubebuilder:printcolumn:name="Alarm",type=string,JSONPath=`.status.alarm`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Results",type=string,JSONPath=`.status.results`,priority=1
type Campaign struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the study. All of it may be changed at any time: new solves are added, and solves
	// that it no longer names are removed. Their stored results stay.
	Spec CampaignSpec `json:"spec"`

	// Status is written by the operator.
	// +optional
	// +kubebuilder:default={observedGeneration:-1}
	Status CampaignStatus `json:"status,omitzero"`
}

// CampaignSpec is a matrix of solves and the settings under which they run.
//
// +kubebuilder:validation:XValidation:rule="self.methods.all(m, m in METHODS || has(self.solvers) && self.solvers.exists(s, s.name == m))",fieldPath=".methods",messageExpression=`"\"%s\" is not one of METHODNAMES, nor the name of one of spec.solvers".format([self.methods.filter(m, !(m in METHODS || has(self.solvers) && self.solvers.exists(s, s.name == m)))[0]])`
// +kubebuilder:validation:XValidation:rule="self.methods.exists(m, !(m in METHODS || has(self.solvers) && self.solvers.exists(s, s.name == m)) || self.objectives.exists(o, FITS(m,o) || has(self.solvers) && self.solvers.exists(s, s.name == m && (!has(s.objectives) || o in s.objectives) && (!has(s.formulation) || FITS(s.formulation,o)))))",message="no method fits an objective: the A methods solve sum-absolute-regret, the R methods max-relative-regret, and an outside solver those that it lists"
// +kubebuilder:validation:XValidation:rule="!has(self.solvers) || !self.solvers.exists(s, s.name in self.methods) || !has(self.solvesPerPod) || type(self.solvesPerPod) == int && self.solvesPerPod == 1",fieldPath=".solvesPerPod",messageExpression=`"the outside solver %s needs a pod for each solve, so run it in a Campaign without solvesPerPod".format([self.solvers.filter(s, s.name in self.methods)[0].name])`
// +kubebuilder:validation:XValidation:rule="self.methods.all(m, PROVES(m)) || !has(self.proofs) || !self.proofs",fieldPath=".proofs",messageExpression=`"method %s writes no proof: run it in a Campaign without proofs".format([self.methods.filter(m, !PROVES(m))[0]])`
// +kubebuilder:validation:XValidation:rule="self.methods.all(m, HASSTATE(m)) || !has(self.podsPerSolve) || self.podsPerSolve == 1",fieldPath=".podsPerSolve",messageExpression=`"method %s runs in one pod: run it in a Campaign without podsPerSolve".format([self.methods.filter(m, !HASSTATE(m))[0]])`
// +kubebuilder:validation:XValidation:rule="self.methods.all(m, HASSTATE(m)) || !has(self.continueFromLimit) || !self.continueFromLimit",fieldPath=".continueFromLimit",messageExpression=`"method %s cannot continue from a limit: run it in a Campaign without continueFromLimit".format([self.methods.filter(m, !HASSTATE(m))[0]])`
// +kubebuilder:validation:XValidation:rule="!has(self.podsPerSolve) || self.podsPerSolve == 1 || !has(self.solvesPerPod) || type(self.solvesPerPod) == int && self.solvesPerPod == 1",fieldPath=".solvesPerPod",message="must be 1 or left out when podsPerSolve is above 1: a solve with several pods does not share them"
type CampaignSpec struct {
	// Instances are the inputs, each with its schedules.
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=1000
	Instances []InstanceSet `json:"instances"`

	// Objectives are what to minimise: sum-absolute-regret, the sum of the periods' radii, and
	// max-relative-regret, the largest ratio by which a radius exceeds its period's own optimum.
	// +optional
	// +listType=set
	// +kubebuilder:default={sum-absolute-regret}
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=2
	Objectives []Objective `json:"objectives,omitempty"`

	// Methods are the algorithms. Each runs on the objectives that it fits: cover on both,
	// the A methods on the sum, and the R methods on the relative regret. An outside solver is named
	// by its name in solvers.
	// +optional
	// +listType=set
	// +kubebuilder:default={cover}
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=29
	Methods []Method `json:"methods,omitempty"`

	// Solvers defines outside solvers. Only those that methods names are run.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=16
	Solvers []Solver `json:"solvers,omitempty"`

	// Seeds fix the methods' random choices. Every solve is run once for each.
	// +optional
	// +listType=set
	// +kubebuilder:default={1}
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=10000
	// +kubebuilder:validation:items:Minimum=0
	// +kubebuilder:validation:items:Maximum=9007199254740991
	Seeds []int64 `json:"seeds,omitempty"`

	// Limits bound each solve. At a limit it ends normally, with its best plan and a bound.
	// The limits are part of a solve's identity, so changing them runs every solve again.
	// +optional
	// +kubebuilder:default={}
	Limits Limits `json:"limits,omitzero"`

	// Proofs stores a proof of the bounds beside each result, which nestsolve verify checks. Only cover
	// writes one. It is part of a solve's identity, so changing it runs every solve again. Left out, it is false.
	// +optional
	Proofs bool `json:"proofs,omitempty"`

	// PodsPerSolve is the number of single-core pods that share the work of each solve. The time limit stays
	// wall-clock time, and the memory limit is each pod's. Only cover can use more than one.
	// It is part of a solve's identity, so changing it runs every solve again. Left out, it is 1.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=256
	PodsPerSolve int32 `json:"podsPerSolve,omitempty"`

	// ContinueFromLimit makes each solve go on from where the same solve stopped at a shorter time limit or at a
	// gap limit, if that is in the store. The earlier time counts toward the limit. Only cover can.
	// It is part of a solve's identity, so changing it runs every solve again. Left out, it is false.
	// +optional
	ContinueFromLimit bool `json:"continueFromLimit,omitempty"`

	// Parallelism is the most pods that run at once, each with one solve at a time. Left out, it is
	// 10 on a cluster, or podsPerSolve if that is more, and the number of cores in a local run.
	// Below podsPerSolve, one solve runs at a time, with this many pods. Lowering it lets the running pods finish.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=5000
	Parallelism int32 `json:"parallelism,omitempty"`

	// SolvesPerPod is how many solves a pod makes, one after another: a number up to 1000, or auto.
	// With auto, short solves share pods, and a pod that meets a slow solve gives the others back.
	// Left out, it is 1. It does not affect an answer, nor a local run.
	// +optional
	// +kubebuilder:validation:XIntOrString
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="type(self) == int ? self >= 1 && self <= 1000 : self == 'auto'",message="must be auto, or a number from 1 to 1000 without quotes"
	SolvesPerPod *intstr.IntOrString `json:"solvesPerPod,omitempty"`

	Execution `json:",inline"`
}

// InstanceSet is an instance, or several through braces in a uri, and the schedules to solve on each.
type InstanceSet struct {
	Instance `json:",inline"`

	// Facilities lists schedules. Each is one string with the number of open sites in each period,
	// such as "4,5,6". "p,p+1,p+2" counts from the p of a pmed file.
	// +listType=set
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=1000
	Facilities []Schedule `json:"facilities"`
}

// CampaignList is a list of Campaigns.
// +kubebuilder:object:root=true
type CampaignList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Campaign `json:"items"`
}
