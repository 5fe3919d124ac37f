package v1

// Outcome is how a solve ended.
// +kubebuilder:validation:MaxLength=32
type Outcome string

// The outcomes. The first six have a stored result; the last two are failures.
const (
	// Optimal means that the plan is proven best, with no gap tolerance. For an outside solver
	// it means that its own bound equals the value.
	Optimal Outcome = "Optimal"
	// Feasible means that an outside solver ended with a plan and no proof.
	Feasible Outcome = "Feasible"
	// GapLimit means that the solver stopped because its gap was within limits.gap.
	GapLimit Outcome = "GapLimit"
	// TimeLimit means that the solver stopped at its time limit.
	TimeLimit Outcome = "TimeLimit"
	// MemoryLimit means that the solver stopped itself near its memory limit.
	MemoryLimit Outcome = "MemoryLimit"
	// Infeasible means that no plan reaches every customer.
	Infeasible Outcome = "Infeasible"
	// OOMKilled means that the kernel killed the solver. Value and bound are the last known.
	OOMKilled Outcome = "OOMKilled"
	// Failed means that the solve gave no result, for the reason in its summary.
	Failed Outcome = "Failed"
)

// HasResult reports whether a solve with this outcome left a finished result in storage.
func (o Outcome) HasResult() bool {
	return o == Optimal || o == Feasible || o == GapLimit || o == TimeLimit || o == MemoryLimit || o == Infeasible
}

// MaxMessageLength is the most characters that a Summary's message may have.
const MaxMessageLength = 1024

// Summary is the outcome and the main figures of a solve. As JSON it is the termination message of a
// solver pod, and it is part of a NestedSolve's status. The plan itself is in storage.
type Summary struct {
	// Outcome is Optimal, Feasible, GapLimit, TimeLimit, MemoryLimit, Infeasible, OOMKilled or Failed.
	// It is absent until the solve has ended.
	// +optional
	Outcome Outcome `json:"outcome,omitempty"`

	// Value is the objective value of the best plan. It is absent while there is no finite one.
	// +optional
	Value *float64 `json:"value,omitempty"`

	// ValueIsUpperBound says that the plan's true relative regret may be lower than value,
	// because a period's own optimum is not proven.
	// +optional
	ValueIsUpperBound bool `json:"valueIsUpperBound,omitempty"`

	// Bound says that no plan has a smaller value. It is proven, unless boundIsClaimed is set.
	// +optional
	Bound *float64 `json:"bound,omitempty"`

	// BoundIsClaimed says that the bound, and so the gap and an Optimal, are an outside solver's own claim.
	// +optional
	BoundIsClaimed bool `json:"boundIsClaimed,omitempty"`

	// Gap is (value - bound) / value, or 0 where they are equal.
	// +optional
	Gap *float64 `json:"gap,omitempty"`

	// Seconds is the solving time, over all attempts.
	// +optional
	Seconds float64 `json:"seconds,omitempty"`

	// Problem is a hash of the instance's content, the schedule and the objective.
	// Solves that share it have the same optimum.
	// +optional
	// +kubebuilder:validation:MaxLength=128
	Problem string `json:"problem,omitempty"`

	// Key is where the result is stored, under the storage prefix.
	// +optional
	// +kubebuilder:validation:MaxLength=1024
	Key string `json:"key,omitempty"`

	// Resumed says that the solve continued from the checkpoint of an interrupted attempt.
	// +optional
	Resumed bool `json:"resumed,omitempty"`

	// Reused says that the result was found in storage, and nothing was solved.
	// +optional
	Reused bool `json:"reused,omitempty"`

	// Reason is one word for why there is no result, such as InvalidInput, or for why an outside solver ended early.
	// +optional
	// +kubebuilder:validation:MaxLength=64
	Reason string `json:"reason,omitempty"`

	// Message is the cause in full.
	// +optional
	// +kubebuilder:validation:MaxLength=1024
	Message string `json:"message,omitempty"`
}
