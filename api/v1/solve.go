package v1

import (
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Solve is everything that affects the answer of one solve.
//
// +kubebuilder:validation:XValidation:rule="self.method in METHODS || has(self.solvers) && self.solvers.exists(s, s.name == self.method)",fieldPath=".method",messageExpression=`"\"%s\" is not one of METHODNAMES, nor the name of one of spec.solvers".format([self.method])`
// +kubebuilder:validation:XValidation:rule="!(self.method in METHODS || has(self.solvers) && self.solvers.exists(s, s.name == self.method)) || FITS(self.method,self.objective) || has(self.solvers) && self.solvers.exists(s, s.name == self.method && (!has(s.objectives) || self.objective in s.objectives) && (!has(s.formulation) || FITS(s.formulation,self.objective)))",message="the A methods solve sum-absolute-regret, the R methods max-relative-regret, and an outside solver the objectives that it lists"
// +kubebuilder:validation:XValidation:rule="PROVES(self.method) || !has(self.proofs) || !self.proofs",fieldPath=".proofs",messageExpression=`"method " + self.method + " writes no proof: use cover, or leave out proofs"`
// +kubebuilder:validation:XValidation:rule="HASSTATE(self.method) || !has(self.podsPerSolve) || self.podsPerSolve == 1",fieldPath=".podsPerSolve",messageExpression=`"method " + self.method + " runs in one pod: use cover, or leave out podsPerSolve"`
// +kubebuilder:validation:XValidation:rule="HASSTATE(self.method) || !has(self.continueFromLimit) || !self.continueFromLimit",fieldPath=".continueFromLimit",messageExpression=`"method " + self.method + " cannot continue from a limit: use cover, or leave out continueFromLimit"`
type Solve struct {
	// Instance is the input. Braces in its uri are ordinary characters.
	Instance Instance `json:"instance"`

	// Facilities is the number of open sites in each period, such as "4,5,6".
	// "p,p+1,p+2" counts from the p of a pmed file.
	Facilities Schedule `json:"facilities"`

	// Objective is what to minimise: the sum of the periods' radii, or the largest ratio by which
	// a period's radius exceeds that period's own optimum.
	// +optional
	// +kubebuilder:default=sum-absolute-regret
	Objective Objective `json:"objective,omitempty"`

	// Method is the algorithm. cover solves both objectives, the A methods the sum,
	// and the R methods the relative regret. An outside solver is named by its name in solvers.
	// +optional
	// +kubebuilder:default=cover
	Method Method `json:"method,omitempty"`

	// Solvers defines outside solvers. Only the one that method names is run.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=16
	Solvers []Solver `json:"solvers,omitempty"`

	// Seed fixes the method's random choices.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	Seed int64 `json:"seed"`

	// Limits bound the solve. At a limit it ends normally, with its best plan and a bound.
	// +optional
	// +kubebuilder:default={}
	Limits Limits `json:"limits,omitzero"`

	// Proofs stores a proof of the bounds beside the result, which nestsolve verify checks.
	// Only cover writes one. Left out, it is false.
	// +optional
	Proofs bool `json:"proofs,omitempty"`

	// PodsPerSolve is the number of single-core pods that share the work of the solve. The time limit stays
	// wall-clock time, and the memory limit is each pod's. Only cover can use more than one. Left out, it is 1.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=256
	PodsPerSolve int32 `json:"podsPerSolve,omitempty"`

	// ContinueFromLimit makes the solve go on from where the same solve stopped at a shorter time limit or at a
	// gap limit, if that is in the store. The earlier time counts toward the limit. Only cover can. Left out, it is false.
	// +optional
	ContinueFromLimit bool `json:"continueFromLimit,omitempty"`
}

// Schedule is the number of open sites in each period, separated by commas.
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=512
type Schedule string

// Objective is what a solve minimises.
// +kubebuilder:validation:Enum=sum-absolute-regret;max-relative-regret
// +kubebuilder:validation:MaxLength=32
type Objective string

// The objectives.
const (
	SumAbsoluteRegret Objective = "sum-absolute-regret"
	MaxRelativeRegret Objective = "max-relative-regret"
)

// Method is the name of a built-in algorithm or of an outside solver.
// +kubebuilder:validation:MaxLength=32
// +kubebuilder:validation:Pattern=`^[a-zA-Z]([-a-zA-Z0-9]*[a-zA-Z0-9])?$`
type Method string

// Limits bound one solve.
type Limits struct {
	// Time is the longest a solve may take, such as 90s, 10m or 1h30m, up to 720h.
	// Time spent waiting for a node does not count.
	// +optional
	// +kubebuilder:default="1h"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,7}([.][0-9]{1,9})?(ms|s|m|h))+$') && duration(self) >= duration('1ms') && duration(self) <= duration('720h')",message="must be a duration such as 90s, 10m or 1h30m, from 1ms to 720h"
	Time metav1.Duration `json:"time,omitzero"`

	// Memory is the most that a solve may use, such as 512Mi or 8Gi, from 32Mi to 16Ti.
	// On a cluster it is the pod's request and limit.
	// +optional
	// +kubebuilder:default="8Gi"
	// +kubebuilder:validation:XIntOrString
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="type(self) == int ? self >= 33554432 && self <= 17592186044416 : self.matches('^[0-9]+([.][0-9]+)?([KMGT]i|[kMGTm])?$') && !quantity(self).isLessThan(quantity('32Mi')) && !quantity(self).isGreaterThan(quantity('16Ti'))",message="must be an amount such as 512Mi or 8Gi, from 32Mi to 16Ti"
	Memory resource.Quantity `json:"memory,omitzero"`

	// Gap stops a solve, as GapLimit, once (value - bound) / value is at most this percentage, such as
	// "1%" or "0.05%". Left out, or at "0%", a solve goes on until its plan is proven optimal.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^(0?|([0-9]{1,2}|[0-9]{0,2}[.][0-9]{1,9}) ?%)$')",message="must be a percentage with its sign, such as 1% or 0.05%, from 0% to below 100%"
	Gap string `json:"gap,omitempty"`
}
