// Package v1 defines the two custom resources of nestsolve: a Campaign is a whole study,
// and a NestedSolve is one of its solves.
//
// The markers on these types are the only statement of defaults and validation. The API server
// enforces the schema generated from them, and so does campaign.Load.
//
// +kubebuilder:object:generate=true
// +groupName=nestsolve.dev
package v1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

//go:generate controller-gen object crd:allowDangerousTypes=true paths=. output:crd:dir=../../config/crd
//go:generate go run ../../hack/fitrule ../../config/crd/nestsolve.dev_campaigns.yaml ../../config/crd/nestsolve.dev_nestedsolves.yaml

// GroupVersion is the API group and version of both resources.
var GroupVersion = schema.GroupVersion{Group: "nestsolve.dev", Version: "v1"}

// Labels that the operator sets. A value longer than 63 characters is shortened as
// campaign.LabelValue does.
const (
	// CampaignLabel names the Campaign of a NestedSolve, Job or pod.
	CampaignLabel = "nestsolve.dev/campaign"
	// SolveLabel names the NestedSolve of a Job or pod, unless its Campaign lets solves share pods.
	SolveLabel = "nestsolve.dev/solve"
	// RoleLabel is on every Job and pod of the operator: "solver" or "report".
	RoleLabel = "nestsolve.dev/role"
)

// AddToScheme registers both resources.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion, &Campaign{}, &CampaignList{}, &NestedSolve{}, &NestedSolveList{})
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
