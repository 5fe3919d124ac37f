// Package crd embeds the generated CustomResourceDefinitions, so that a manifest is checked
// against the same schema with and without a cluster.
package crd

import _ "embed" // for the go:embed directives

var (
	// Campaign is the definition of Campaigns, as YAML.
	//go:embed nestsolve.dev_campaigns.yaml
	Campaign []byte

	// NestedSolve is the definition of NestedSolves, as YAML.
	//go:embed nestsolve.dev_nestedsolves.yaml
	NestedSolve []byte
)
