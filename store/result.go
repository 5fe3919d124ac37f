package store

import (
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/pcenter"
)

// SchemaVersion is the version of the result format that this release writes.
const SchemaVersion = 1

// Status says how a solve ended.
type Status string

// The statuses. The first six are those of a finished result.
const (
	// Optimal means that the plan is proven best, with no gap tolerance. For an outside solver it means that
	// its own bound equals the value.
	Optimal Status = "Optimal"
	// Feasible means that an outside solver ended with a plan and no proof.
	Feasible Status = "Feasible"
	// GapLimit means that the solver stopped because its gap was within [Limits.Gap].
	GapLimit Status = "GapLimit"
	// TimeLimit means that the solver stopped at its time limit.
	TimeLimit Status = "TimeLimit"
	// MemoryLimit means that the solver stopped itself near its memory limit.
	MemoryLimit Status = "MemoryLimit"
	// Infeasible means that no plan has a finite value.
	Infeasible Status = "Infeasible"
	// Interrupted is the status of a checkpoint.
	Interrupted Status = "Interrupted"
	// OOMKilled means that the kernel killed the solver. Value and bound are the last known.
	OOMKilled Status = "OOMKilled"
	// Failed means that the solve gave no result, for the record's reason.
	Failed Status = "Failed"
)

// Finished reports whether the status is that of a final result, which is never solved again.
func (s Status) Finished() bool { return v1.Outcome(s).HasResult() }

// Result is the stored record of one solve: a finished result, a checkpoint, or the record
// of a failure. JSON has no infinity, so a figure that is infinite or unknown is nil.
type Result struct {
	SchemaVersion int    `json:"schemaVersion"`
	Status        Status `json:"status"`
	// Reason is one word for why a solve failed, such as InvalidInput, or why an outside solver ended early.
	Reason string `json:"reason,omitempty"`
	// Message says why a solve failed or is infeasible, that a limit cut its first plan short, or what
	// went wrong with an outside solver.
	Message string `json:"message,omitempty"`

	Objective pcenter.Objective `json:"objective"`
	Method    string            `json:"method"`
	// Solver is the outside solver that Method names, as the manifest defined it. It is nil for a built-in method.
	Solver *v1.Solver `json:"solver,omitempty"`
	// Log is the key of the end of an outside solver's output.
	Log string `json:"log,omitempty"`
	// Facilities is the schedule, such as "4,5,6". Only a failure's may still hold a p.
	Facilities string `json:"facilities"`
	Seed       int64  `json:"seed"`

	// Value is the sum of the radii, or the largest relative regret.
	Value *float64 `json:"value,omitempty"`
	// ValueIsUpperBound says that Value was computed against lower bounds on the periods' own
	// optima, so that the plan's true relative regret may be lower.
	ValueIsUpperBound bool `json:"valueIsUpperBound,omitempty"`
	// Bound says that no plan has a lower value. It is proven, unless BoundIsClaimed is set.
	Bound *float64 `json:"bound,omitempty"`
	// BoundIsClaimed says that Bound, and so Gap and an Optimal, are an outside solver's own claim.
	BoundIsClaimed bool `json:"boundIsClaimed,omitempty"`
	// Gap is (Value - Bound) / Value, or 0 where they are equal. It is nil without a Value.
	Gap *float64 `json:"gap,omitempty"`
	// Regret is what nesting costs: the sum of the periods' regrets, or the largest relative
	// one. It is nil unless every period's own optimum is proven.
	Regret *float64 `json:"regret,omitempty"`
	// Periods follows the schedule's order. A failure has none.
	Periods []Period `json:"periods,omitempty"`
	// Unreachable holds the ids of the first 1,000 customers that no site can serve.
	Unreachable []string `json:"unreachable,omitempty"`
	// Proof is nil unless a proof was asked for. A checkpoint and a failure have none.
	Proof *Proof `json:"proof,omitempty"`

	Instance Instance `json:"instance"`
	// Problem is a hash of the instance's hash, the schedule and the objective. Results that
	// share it have the same optimum. It is empty if the instance could not be read.
	Problem string `json:"problem,omitempty"`
	Limits  Limits `json:"limits"`

	// Seconds is the wall-clock time of solving, over all attempts, without loading or waiting.
	Seconds float64 `json:"seconds"`
	// CPUSeconds is the processor time of the solver's processes, loading included. For an outside solver, it
	// and PeakMemoryBytes cover only its command and that one's children.
	CPUSeconds float64 `json:"cpuSeconds"`
	// PeakMemoryBytes is the largest resident memory of any attempt.
	PeakMemoryBytes int64 `json:"peakMemoryBytes"`
	// Resumed says that the solve continued from a checkpoint.
	Resumed bool `json:"resumed"`
	// Attempts is the number of processes whose work the result holds.
	Attempts int `json:"attempts,omitempty"`
	// Workers is nil unless several workers were asked to share the solve. CPUSeconds is then their total.
	Workers *Workers `json:"workers,omitempty"`
	// ContinuedFromSeconds is the part of Seconds that was taken over from a solve that had ended, such as one
	// with a shorter time limit.
	ContinuedFromSeconds float64 `json:"continuedFromSeconds,omitempty"`
	Stats                Stats   `json:"stats"`

	// Versions maps "nestsolve", "go" and each native library that was used to its version.
	Versions map[string]string `json:"versions,omitempty"`
	Machine  Machine           `json:"machine,omitzero"`
	// Written is when the record was made.
	Written time.Time `json:"written,omitzero"`

	// History holds the value and bound as they improved, in at most 512 entries.
	History []Improvement `json:"history,omitempty"`
	// Map is nil for an instance without coordinates.
	Map *Map `json:"map,omitempty"`

	// Checkpoint is nil in a result and a failure, and in a checkpoint of a release that wrote no checksum.
	Checkpoint *Checkpoint `json:"checkpoint,omitempty"`

	// Key is where a [Store] read the record. It is not part of the format.
	Key string `json:"-"`
}

// Checkpoint holds what only a checkpoint has.
type Checkpoint struct {
	// SearchState is the folder of the store that holds the search state, for a method that has one. A solve
	// then resumes from that state, and takes only the plan from the record.
	SearchState string `json:"searchState,omitempty"`
	// Earlier is the checkpoint without a search state from which the state's first attempt resumed, if there
	// was one. The state does not cover its time.
	Earlier *Result `json:"earlier,omitempty"`
	// SHA256 is the hash of the stored record, with zeros in place of these digits.
	SHA256 string `json:"sha256"`
}

// Workers counts the single-core workers of one solve.
type Workers struct {
	// Requested is podsPerSolve, and Joined the number whose work the result holds.
	Requested int `json:"requested"`
	Joined    int `json:"joined"`
}

// Period is one period of a plan. Sites and customers are named by the input's own ids.
type Period struct {
	// Facilities is the number of open sites.
	Facilities int `json:"facilities"`
	// Radius is the plan's radius. It is nil without a plan.
	Radius *float64 `json:"radius,omitempty"`
	// Optimum is the period's own p-center optimum. It is nil where it was not proven.
	Optimum *float64 `json:"optimum,omitempty"`
	// Open lists all open sites, those that stay open longest first.
	Open []string `json:"open,omitempty"`
	// Worst is a customer at the radius.
	Worst string `json:"worst,omitempty"`
	// Own is the period solved by itself, without nesting.
	Own Own `json:"own,omitzero"`
}

// Own is the best that is known of a period's own p-center problem. It is optimal where the
// period has an Optimum.
type Own struct {
	Radius *float64 `json:"radius,omitempty"`
	Bound  *float64 `json:"bound,omitempty"`
	Open   []string `json:"open,omitempty"`
}

// Instance says which instance was solved, and how to load it again.
type Instance struct {
	Name string `json:"name"`
	// Hash identifies the bytes of the files and the settings with which they were read.
	Hash      string `json:"hash,omitempty"`
	Customers int    `json:"customers,omitempty"`
	Sites     int    `json:"sites,omitempty"`
	// Existing lists the sites that were open from the start.
	Existing []string `json:"existing,omitempty"`
	// Unit is that of the distances before any weight, such as "m" or "min", if it is known.
	Unit string `json:"unit,omitempty"`
	// Skipped lists the customers that were left out, on request, because no site reaches them.
	// Customers does not count them.
	Skipped []string `json:"skipped,omitempty"`
	// Source is the instance as a manifest would give it, with the SHA-256 of each file.
	// It may be nil.
	Source *v1.Instance `json:"source,omitempty"`
	// Base is the folder or s3:// address from which the relative uris of Source were read.
	Base string `json:"base,omitempty"`
}

// Limits holds the limits under which a solve ran. 0 means none.
type Limits struct {
	Seconds     float64 `json:"seconds,omitempty"`
	MemoryBytes int64   `json:"memoryBytes,omitempty"`
	// Gap is a fraction, as [Result.Gap] is.
	Gap float64 `json:"gap,omitempty"`
}

// Stats counts a method's work, over all attempts.
type Stats struct {
	// PreprocessingSeconds is the time before the nested search began.
	PreprocessingSeconds float64 `json:"preprocessingSeconds"`
	// RootBound is the bound before the nested search branched.
	RootBound *float64 `json:"rootBound,omitempty"`
	Nodes     int64    `json:"nodes"`
	Cuts      int64    `json:"cuts"`
}

// Machine describes where the last attempt ran.
type Machine struct {
	// CPU is the processor's model, where the system reports it.
	CPU string `json:"cpu,omitempty"`
	// Platform is the operating system and architecture, such as linux/amd64.
	Platform string `json:"platform,omitempty"`
}

// Improvement is the value and bound at one moment of a solve.
type Improvement struct {
	Seconds float64  `json:"seconds"`
	Value   *float64 `json:"value,omitempty"`
	Bound   *float64 `json:"bound,omitempty"`
}

// Summary returns a summary of the record. A checkpoint's has no outcome.
func (r *Result) Summary() v1.Summary {
	summary := v1.Summary{
		Value: r.Value, ValueIsUpperBound: r.ValueIsUpperBound, Bound: r.Bound, BoundIsClaimed: r.BoundIsClaimed, Gap: r.Gap,
		Seconds: r.Seconds, Problem: r.Problem, Resumed: r.Resumed, Reason: r.Reason, Message: r.Message,
	}
	if r.Status != Interrupted {
		summary.Outcome = v1.Outcome(r.Status)
	}
	if r.Status.Finished() {
		summary.Key = r.Key
	}
	return summary
}
