package v1

// Solver is an outside solver: a program of your own, which is handed the problem and prints plans and bounds.
// All of it is part of a solve's identity, so changing it runs that solver's solves again.
//
// +kubebuilder:validation:XValidation:rule="!has(self.formulation) || !has(self.objectives) || self.objectives.all(o, FITS(self.formulation,o))",fieldPath=".formulation",message="must fit every one of objectives: the A formulations are for sum-absolute-regret, and the R ones for max-relative-regret"
type Solver struct {
	// Name is what methods, statuses and reports call the solver.
	// +kubebuilder:validation:XValidation:rule="!METHODS.exists(m, m.lowerAscii() == self.lowerAscii())",message="is the name of a built-in method: choose another"
	Name Method `json:"name"`

	// Image holds the program. A cluster runs only the images that its administrator has allowed.
	// A local run does not use it.
	// +optional
	// +kubebuilder:validation:MaxLength=512
	// +kubebuilder:validation:Pattern=`^[a-zA-Z0-9][-_.:/@a-zA-Z0-9]*$`
	Image string `json:"image,omitempty"`

	// Command is the program and its arguments. No shell reads it. It starts in the image's working
	// directory, and in a local run in the manifest's folder.
	// $(NESTSOLVE_PROBLEM) and $(NESTSOLVE_LICENSE) are replaced by their paths.
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=4096
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || size(self[0]) > 0",message="must begin with the name of a program"
	Command []string `json:"command"`

	// Objectives are those that the solver fits. Left out, they are both, or that of its formulation.
	// +optional
	// +listType=set
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=2
	Objectives []Objective `json:"objectives,omitempty"`

	// Formulation asks for the model of one of the paper's methods, such as A2-B, as an MPS file.
	// +optional
	// +kubebuilder:validation:MaxLength=16
	// +kubebuilder:validation:XValidation:rule="self in METHODS && !HASSTATE(self)",message="must be one of the paper's methods, such as A2-B or RN"
	Formulation string `json:"formulation,omitempty"`

	// Env holds environment variables. Results record them, so keep what is secret in secretRef.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=32
	Env []Variable `json:"env,omitempty"`

	// SecretRef is a Secret in the same namespace with the key license. The solver gets that key, and no
	// other, as the file that NESTSOLVE_LICENSE names.
	// +optional
	SecretRef *NameRef `json:"secretRef,omitempty"`
}

// Variable is an environment variable.
type Variable struct {
	// Name is the name of the variable.
	// +kubebuilder:validation:MaxLength=128
	// +kubebuilder:validation:Pattern=`^[_a-zA-Z][_a-zA-Z0-9]*$`
	// +kubebuilder:validation:XValidation:rule="!self.startsWith('NESTSOLVE_')",message="names that begin with NESTSOLVE_ are set by nestsolve"
	Name string `json:"name"`

	// Value is its text, in which $(NESTSOLVE_PROBLEM) and $(NESTSOLVE_LICENSE) are replaced by their paths.
	// +optional
	// +kubebuilder:validation:MaxLength=2048
	Value string `json:"value,omitempty"`
}

// Solver returns the outside solver that the solve's method names, or nil for a built-in method.
func (s *Solve) Solver() *Solver {
	for k := range s.Solvers {
		if s.Solvers[k].Name == s.Method {
			return &s.Solvers[k]
		}
	}
	return nil
}
