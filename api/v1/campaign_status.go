package v1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// CampaignStatus holds counts and bounded summaries. Each solve's own state is in its NestedSolve.
type CampaignStatus struct {
	// ObservedGeneration is the generation of the spec that this status describes.
	// It is -1 until the operator has written a status.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Alarm is Disagreement when solves contradict each other, or else the reason why the
	// Campaign is blocked or has failed. The conditions say more.
	// +optional
	// +kubebuilder:validation:MaxLength=64
	Alarm string `json:"alarm,omitempty"`

	// Phase is Running, Blocked, Suspended, Reporting, Complete or Failed.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	// Counts are the solves by state and outcome.
	// +optional
	Counts Counts `json:"counts,omitzero"`

	// Workers is the number of running pods where podsPerSolve is above 1. Parallelism limits it.
	// +optional
	Workers int32 `json:"workers,omitempty"`

	// Methods summarises the solves of each method and objective.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=64
	Methods []MethodSummary `json:"methods,omitempty"`

	// Display holds the figures as kubectl get prints them.
	// +optional
	Display Display `json:"display,omitzero"`

	// Results is where the results are stored: s3://BUCKET/PREFIX.
	// +optional
	// +kubebuilder:validation:MaxLength=1024
	Results string `json:"results,omitempty"`

	// Report is the state of the report Job, which writes the summary and the report.
	// +optional
	Report ReportStatus `json:"report,omitzero"`

	// CompletionTime is when the Campaign became complete.
	// +optional
	CompletionTime *metav1.Time `json:"completionTime,omitempty"`

	// Conditions are Complete, Failed, Blocked, Suspended, Disagreement, Reported and ShortSolves,
	// and Ready, Reconciling and Stalled.
	// +optional
	// +listType=map
	// +listMapKey=type
	// +kubebuilder:validation:MaxItems=16
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}

// Counts divides the solves of a Campaign. The other fields add up to total.
type Counts struct {
	// Total is the number of solves.
	Total int32 `json:"total"`
	// Pending solves have no running pod yet.
	Pending int32 `json:"pending"`
	// Running solves have a running pod.
	Running int32 `json:"running"`
	// Optimal solves have a plan that is proven best.
	Optimal int32 `json:"optimal"`
	// Feasible solves are those of an outside solver that ended with a plan and no proof. It is absent where there are none.
	// +optional
	Feasible int32 `json:"feasible,omitempty"`
	// GapLimit solves stopped within limits.gap. It is absent where there are none.
	// +optional
	GapLimit int32 `json:"gapLimit,omitempty"`
	// TimeLimit solves stopped at the time limit.
	TimeLimit int32 `json:"timeLimit"`
	// MemoryLimit solves stopped themselves near the memory limit.
	MemoryLimit int32 `json:"memoryLimit"`
	// Infeasible solves have no plan that reaches every customer.
	Infeasible int32 `json:"infeasible"`
	// Failed solves ended without a result. This includes those that were OOMKilled.
	Failed int32 `json:"failed"`
}

// Ended returns the number of solves that have an outcome.
func (c Counts) Ended() int32 { return c.Total - c.Pending - c.Running }

// MethodSummary sums up the solves of one method on one objective.
type MethodSummary struct {
	// Method is the algorithm.
	Method Method `json:"method"`
	// Objective is what it minimised.
	Objective Objective `json:"objective"`
	// Total is the number of its solves.
	Total int32 `json:"total"`
	// Finished is the number that have a result. The figures below are taken over these.
	Finished int32 `json:"finished"`
	// Solved is the number that are Optimal or proven Infeasible.
	Solved int32 `json:"solved"`
	// GapLimit is the number that stopped within limits.gap. It is absent where there are none.
	// +optional
	GapLimit int32 `json:"gapLimit,omitempty"`
	// Failed is the number that ended without a result.
	Failed int32 `json:"failed"`
	// BoundIsClaimed says that solved and the gaps rest on an outside solver's own claims.
	// +optional
	BoundIsClaimed bool `json:"boundIsClaimed,omitempty"`

	// MeanGap is the mean gap, as a fraction. A solve that reached a limit with no plan counts as 1.
	// +optional
	MeanGap *float64 `json:"meanGap,omitempty"`
	// MaxGap is the largest gap.
	// +optional
	MaxGap *float64 `json:"maxGap,omitempty"`
	// ShiftedGeometricMeanSeconds is the geometric mean of the times, shifted by 1 s.
	// +optional
	ShiftedGeometricMeanSeconds *float64 `json:"shiftedGeometricMeanSeconds,omitempty"`
}

// ReportStatus is the state of a Campaign's report Job.
type ReportStatus struct {
	// Revision identifies the solves and outcomes that the report covers. When they change,
	// the report is written again.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	Revision string `json:"revision,omitempty"`

	Attempts `json:",inline"`
}
