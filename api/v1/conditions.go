package v1

// Types of the conditions in the status of both resources. A condition that is absent is false.
const (
	// ConditionComplete is true once a NestedSolve has a stored result, or once all solves of a
	// Campaign have ended, failed ones too, and its report Job has run.
	ConditionComplete = "Complete"
	// ConditionFailed is true if a NestedSolve ended without a result, or if a Campaign is
	// refused or ended with such a solve.
	ConditionFailed = "Failed"
	// ConditionBlocked is true while something outside the solver stops progress.
	// Work continues automatically once the cause is fixed.
	ConditionBlocked = "Blocked"
	// ConditionSuspended is true while spec.suspend is.
	ConditionSuspended = "Suspended"
	// ConditionDisagreement is true if one solve's bound exceeds another's value on the same problem.
	ConditionDisagreement = "Disagreement"
	// ConditionReported is true once a Campaign's summary and report are stored beside its results.
	ConditionReported = "Reported"
	// ConditionShortSolves is true if a Campaign has one solve in each pod, and most of its solves
	// take far less time than their pods take to start.
	ConditionShortSolves = "ShortSolves"

	// ConditionReady is true once a resource is complete and not stalled. It and the next two sum
	// up the others for tools that follow kstatus, such as Flux.
	ConditionReady = "Ready"
	// ConditionReconciling is true while work is in progress or blocked, or while the operator retries
	// after an error.
	ConditionReconciling = "Reconciling"
	// ConditionStalled is true after a failure, a disagreement or a failed report.
	ConditionStalled = "Stalled"
)

// Phase is one word for the state of a resource, for people. Programs should read the conditions.
// +kubebuilder:validation:MaxLength=32
type Phase string

// The phases. A NestedSolve that has ended has its Outcome as its phase.
const (
	PhasePending   Phase = "Pending"
	PhaseQueued    Phase = "Queued"
	PhaseBlocked   Phase = "Blocked"
	PhaseRunning   Phase = "Running"
	PhaseSuspended Phase = "Suspended"
	PhaseReporting Phase = "Reporting"
	PhaseComplete  Phase = "Complete"
	PhaseFailed    Phase = "Failed"
)
