// Package campaign holds what a local run and the operator share: it reads a manifest as the
// API server would, expands a Campaign into its solves, and sums up their outcomes.
//
// Nothing here talks to a cluster or a store, so both runners give the same solves the same
// names and the same figures.
package campaign
